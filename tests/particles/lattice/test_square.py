import itertools

import numpy as np
import pytest

from particles.lattice.square import Square


@pytest.mark.parametrize("periodic", list(itertools.product([True, False], repeat=3)))
def test_square_neighbours_are_one_step_along_one_axis(periodic):
    shape = (3, 1, 2)
    lattice = Square(shape, periodic)
    for cell, place in enumerate(np.ndindex(shape)):
        expected = []
        for axis, step in itertools.product(range(3), (-1, 1)):
            target = list(place)
            target[axis] += step
            expected.append(
                np.ravel_multi_index(target, shape, "wrap" if periodic[axis] else "clip")
            )
        assert lattice.neighbours[cell].tolist() == expected
