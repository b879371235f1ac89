import numpy as np
from hypothesis import given

from particles.scenario.setup import setup_of
from tests.support.build import scenario
from tests.support.strategies import lattices


@given(lattices(longest=6))
def test_being_neighbours_is_mutual(drawn):
    lattice = setup_of(scenario({"kind": "uniform"}, {"ticks": 1}, lattice=drawn[0])).lattice
    sources = np.repeat(np.arange(lattice.cells), lattice.z)
    targets, opposite = lattice.neighbours.ravel(), lattice.incoming.ravel()
    assert lattice.z == drawn[2]
    assert (targets[opposite] == sources).all()
    assert (opposite[opposite] == np.arange(opposite.size)).all()
