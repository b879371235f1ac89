import numpy as np
import pytest

from analysis.viewer.live.layouts import Curve, Graph, layout_of
from particles.lattice import Hexagonal, Network, Square


def grid(*shape, kind=Square, **keys):
    return kind(shape, (False,) * len(shape), **keys)


@pytest.mark.parametrize(
    "lattice", [grid(5, 9), grid(3, 5, 9), grid(5, 1, 9), grid(6, 7, kind=Hexagonal)]
)
def test_a_click_on_a_cell_s_pixel_finds_that_cell(lattice):
    layout = layout_of(lattice)
    image, (left, right, bottom, top) = layout.drawn(np.arange(lattice.cells)), layout.bounds
    seen = np.flatnonzero(np.isfinite(layout.y))
    assert set(image[np.isfinite(image)]) == set(seen)
    for cell in seen:
        x, y = layout.x[cell], layout.y[cell]
        row, column = (
            np.array([(y - bottom) / (top - bottom), (x - left) / (right - left)]) * image.shape
        )
        assert image[int(row), int(column)] == cell == layout.around(x + 0.3, y - 0.3).argmax()
    assert layout.y[seen[0]] > layout.y[seen[-1]]  # Row 0 is at the top.


def test_a_cube_shows_the_chosen_slice():
    field = np.arange(3.0).repeat(20)
    assert [layout_of(grid(3, 4, 5), z).drawn(field).mean() for z in (None, 0, 99)] == [1, 0, 2]


def test_walls_are_blank_and_take_no_agents():
    lattice = grid(60, 60, disc=25)
    layout = layout_of(lattice)
    assert np.isnan(layout.drawn(np.ones(3600))).sum() == (~lattice.is_open).sum()
    assert not layout.around(0, 0).any()
    assert not layout.around(np.nan, 0).any()
    heap = layout.around(6, -30)
    assert heap.any()
    assert not heap[~lattice.is_open].any()


@pytest.mark.parametrize("shape", [(4000,), (800, 10)])
def test_a_large_lattice_shrinks_and_loses_no_clump(shape):
    field = np.zeros(shape).ravel()
    field[1011] = 20
    drawn = layout_of(grid(*shape)).drawn(field)
    assert max(drawn.shape) == 400
    assert drawn.mean() == pytest.approx(field.mean())


def test_lines_and_networks():
    line = layout_of(grid(1, 30))
    assert isinstance(line, Curve)
    assert line.around(7.2, 1e6).argmax() == 7
    graph = layout_of(Network(list("abc"), np.array([[0, 1], [1, 2]])))
    assert isinstance(graph, Graph)
    assert graph.around(graph.x[2] + 0.1, graph.y[2]).tolist() == [0, 0, 1]
