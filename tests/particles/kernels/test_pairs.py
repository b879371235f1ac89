from unittest import mock

import numpy as np
import pytest

import particles
from particles.simulation.engines import base
from particles.simulation.senses import Senses
from tests.support.build import assert_same_run, every_thread, field, scenario


@pytest.mark.slow
@pytest.mark.parametrize("agents", [400, 3000, 30_000])
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_the_table_of_pairs_gives_the_bins_of_the_tally(agents, threads, engine):
    """The peak of the group is far above the table's last row, and the arena has walls."""
    peaked = {"kind": "gaussian", "sigma": 1, "background": 4, "agents": agents}
    law = {"ticks": 300, "D": 0.05, "gamma": 0.1}
    loaded = scenario(peaked, law, lattice={"shape": [40, 40], "disc": 19}, engine=engine)
    with every_thread():
        with_table = particles.simulate(loaded, threads=threads)
    with mock.patch.object(Senses, "usual_whole_value", return_value=None):
        assert_same_run(with_table, particles.simulate(loaded))


@pytest.mark.slow
@pytest.mark.parametrize("agents", [900, 4000])
@pytest.mark.parametrize("geometry", ["square", "hexagonal"])
def test_the_law_looked_up_is_the_law_worked_out(agents, geometry):
    """Among some million draws a hundred are ties, and clumps outgrow the table."""
    law = {"ticks": 400, "D": 0.03, "gamma": 0.2, "exponent": 0.5, "threshold": 0.4, "delay": 1}
    lattice = {"geometry": geometry, "shape": [36, 36], "boundary": "reflecting"}
    peaked = {"kind": "gaussian", "sigma": 1, "background": 20, "agents": agents}
    loaded = scenario(peaked, law, lattice=lattice, record={"tracks": agents})
    with every_thread(), mock.patch.object(base, "law_by_pairs", wraps=base.law_by_pairs) as table:
        looked_up = particles.simulate(loaded, threads=3)
    assert table.called
    assert looked_up.density.max() > table.call_args.args[0].side
    with mock.patch.object(Senses, "usual_whole_value", return_value=None):
        assert_same_run(looked_up, particles.simulate(loaded))


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_one_pair_can_have_more_trials_than_its_word_holds(engine):
    """All cells hold 100, and nobody moves, in two phases that take turns."""
    still = {"ticks": 7, "gamma": 0.1}
    keys = {"engine": engine, "repeat": 700, "record": {"every": 9800}}
    loaded = scenario(field(np.full((50, 50), 100)), still, still, **keys)
    table = particles.simulate(loaded, threads=1).transitions
    assert table["trials"].tolist() == [250_000 * 4 * 4900] * 2
    assert table["trials"].min() > 2**32
    assert not table["moves"].any()
