from unittest import mock

import pytest

import particles
from particles.simulation.senses import Senses
from tests.support.build import assert_same_run, every_thread, scenario


@pytest.mark.parametrize("agents", [400, 30_000])
@pytest.mark.parametrize("threads", [1, 3])
def test_the_table_of_pairs_gives_the_bins_of_the_tally(agents, threads):
    """The peak of the group is far above the table's last row, and the arena has walls."""
    peaked = {"kind": "gaussian", "sigma": 1, "background": 4, "agents": agents}
    law = {"ticks": 20, "D": 0.05, "gamma": 0.1}
    loaded = scenario(peaked, law, lattice={"shape": [40, 40], "disc": 19})
    with every_thread():
        with_table = particles.simulate(loaded, threads=threads)
    with mock.patch.object(Senses, "usual_whole_value", return_value=None):
        assert_same_run(with_table, particles.simulate(loaded))
