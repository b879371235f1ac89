import itertools

import numpy as np
import pytest

from particles.lattice.hexagonal import Hexagonal


@pytest.mark.parametrize("periodic", list(itertools.product([True, False], repeat=2)))
def test_hexagonal_neighbours_are_the_cells_at_distance_one(periodic):
    lattice = Hexagonal((4, 5), periodic)
    centres = np.broadcast_arrays(*lattice.centres(lattice.places()))
    for cell in range(lattice.cells):
        squared = lattice.squared_distance([axis.flat[cell] for axis in centres])
        assert set(lattice.neighbours[cell]) - {cell} == set(np.flatnonzero(np.isclose(squared, 1)))
