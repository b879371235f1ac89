import numpy as np
import pytest

from particles.lattice.hexagonal import Hexagonal
from particles.lattice.square import Square


def test_walls_close_edges_but_leave_z_alone():
    lattice = Square((4,), (True,), mask=np.array([True, True, False, True]))
    assert lattice.z == 2
    assert lattice.neighbours.tolist() == [[3, 1], [0, 1], [2, 2], [3, 0]]
    assert Square((5, 5), (False, False), disc=1.5).is_open.reshape(5, 5)[1:4, 1:4].sum() == 9


@pytest.mark.parametrize("geometry", [Square, Hexagonal])
def test_blur_is_a_gaussian_of_the_distance(geometry):
    lattice, point = geometry((20, 22), (True, True)), np.zeros(440)
    point[0] = 1
    gaussian = np.exp(-lattice.squared_distance([0, 0]).ravel() / (2 * 1.5**2))
    assert np.allclose(lattice.blur(point, 1.5), gaussian / gaussian.sum(), atol=1e-5)


@pytest.mark.parametrize("geometry", [Square, Hexagonal])
def test_blur_makes_no_gradient_at_a_wall(geometry):
    lattice = geometry((9, 9), (False, False), disc=4.2)
    assert np.allclose(lattice.blur(7.0 * lattice.is_open, 2)[lattice.is_open], 7)
