"""The cells laid over the positions, and the walls among them."""

import numpy as np
import pandas as pd
import pytest

import analysis
from tests.analysis.inference import animals
from tests.analysis.inference.datasets import (
    lattice_run,
    table_of,
)
from tests.analysis.inference.lattice.stages import counter_at, walks_at


@pytest.mark.parametrize("cell", [1.0, 2.0, 3.0])
@pytest.mark.parametrize("width", [8, 9])
def test_whole_numbers_are_never_on_a_border(cell, width):
    walks = walks_at(
        pd.DataFrame({"agent": 0, "frame": range(width), "x": np.arange(width) - 3}), cell
    )
    assert walks.mesh.origin % 1 == 0.5
    assert walks.visits.max() == cell
    assert walks.visits.min() > 0


def test_a_round_arena_has_no_corners_and_an_unvisited_cell_is_no_wall():
    places = np.random.default_rng(5).uniform(-5, 5, (400, 2))
    is_missed = (np.floor(places) == [1, 1]).all(axis=1)
    places = places[(np.hypot(*places.T) < 5) & ~is_missed]
    walks = walks_at(table_of(np.stack([places, places])))
    is_open, visits = walks.lattice.is_open.reshape(10, 10), walks.visits.reshape(10, 10)
    assert not is_open[::9, ::9].any()
    assert visits[6, 6] == 0
    assert is_open[2:8, 2:8].all()


def test_an_island_that_is_always_avoided_is_a_wall(tmp_path):
    mask = np.ones((7, 7))
    mask[3, 2:5] = 0
    np.save(tmp_path / "mask.npy", mask)
    run = lattice_run(6, ticks=400, lattice={"shape": [7, 7], "mask": tmp_path / "mask.npy"})
    pd.testing.assert_frame_equal(counter_at(run.tracks).table(), run.transitions)


@pytest.mark.slow
def test_a_round_wall_is_no_response_unless_the_cells_that_it_cuts_are_counted(monkeypatch):
    """γ's standard error is about 1.5% of D, and the wall adds about 7%."""
    tracks = animals.walkers(0, frames=30_000)

    def strength():
        table = counter_at(tracks, cell=9.0, step=2).table()
        fit = analysis.fit_weber(table, shape="uphill", allow_negative=True)
        return fit.gamma.value / fit.D.value

    assert abs(strength()) < 0.04
    monkeypatch.setattr("analysis.inference.lattice.walks.FEWEST_MOVES", np.inf)
    assert strength() > 0.04
