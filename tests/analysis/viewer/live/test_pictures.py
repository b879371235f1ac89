import numpy as np

from analysis.viewer.live.layouts import layout_of
from analysis.viewer.live.pictures import Layer, Painter, layers_of
from particles.lattice import Square
from particles.simulation import Snapshots
from tests.support.build import small
from tests.support.live import experiment


def test_each_species_and_the_signal_can_be_shown():
    species = [{"name": "ants", "share": 0.25}, {"name": "bees"}]
    live = experiment(small(species=species, signal={"deposit": 2, "decay": 0.1}))
    live.simulation.advance(1)
    pictures = {
        layer.name: Painter(layout_of(live.setup.lattice), layer).paint(live.simulation.snapshots())
        for layer in layers_of(live.setup)
    }
    totals = {name: [round(field.sum()) for field in one.fields] for name, one in pictures.items()}
    expected = {"ants": 5000, "bees": 15_000, "all species": 20_000, "signal": 40_000}
    assert totals == {name: [total] * 2 for name, total in expected.items()}
    bees = live.simulation.to_run().tracks.query("species == 'bees' and tick == 1")
    assert pictures["bees"].followed[:, -1].tolist() == (8 * bees.y + bees.x).tolist()


def test_the_scale_stands_still_while_a_group_fades_and_then_follows():
    painter = Painter(layout_of(Square((3,), (True,))), Layer("density"))

    def scale(*values):
        now = Snapshots(np.zeros(1), np.array([[values]]), np.zeros((1, 0)), np.zeros((1, 0)))
        return painter.paint([now]).scale

    assert scale(0, 5, 980) == scale(1, 5, 300) == (0, 1000)
    assert scale(1, 5, 90) == (0, 90)
    assert scale(990, 1000, 1010) == (990, 1010)
    assert np.isfinite(scale(-1e308, np.nan, np.inf)).all()
