import numpy as np
import pytest

import analysis
import particles
from tests.support.build import field, saved, simulate

STILL = {"ticks": 1}


def sizes(values, lattice=None, **options):
    run = simulate(field(values), STILL, lattice=lattice or {}, engine="counts")
    return analysis.group_sizes(run, **options).tolist()


CORNERS = [[1, 0, 0, 2], [0, 0, 16, 0], [0, 0, 0, 0], [4, 0, 0, 8]]


@pytest.mark.parametrize(
    ("boundary", "expected"),
    [
        ("periodic", [16, 15]),
        ("reflecting", [16, 8, 4, 2, 1]),
        (["periodic", "reflecting"], [16, 10, 5]),
        (["reflecting", "periodic"], [16, 12, 3]),
    ],
)
def test_groups_join_across_periodic_edges_and_never_across_corners(boundary, expected):
    assert sizes(CORNERS, {"boundary": boundary}) == expected


def test_on_a_line_in_a_cube_and_on_hexagons():
    assert sizes([3, 0, 1, 1, 0, 4]) == [7, 2]
    cube = np.zeros((4, 3, 3))
    cube[0, 0, 0], cube[3, 0, 0], cube[1, 1, 1], cube[2, 1, 1] = 1, 2, 4, 8
    assert sizes(cube) == [12, 3]
    # Odd rows are shifted right, so (1, 2) touches (0, 3), but not (2, 1).
    rows = [[0, 0, 0, 1], [0, 0, 2, 0], [0, 4, 0, 0], [0, 0, 0, 0]]
    assert sizes(rows, {"geometry": "hexagonal", "boundary": "reflecting"}) == [4, 3]


def test_on_a_network():
    edges = saved("source,target\n0,1\n1,2\n2,3\n3,0\n3,4\n")
    assert sizes([1, 0, 2, 0, 4], {"geometry": "network", "edges": edges}) == [4, 2, 1]
    assert sizes([1, 8, 2, 0, 4], {"geometry": "network", "edges": edges}) == [11, 4]


def test_a_wall_parts_groups():
    lattice = {"mask": saved([[1, 0, 1, 1]] * 2), "boundary": "reflecting"}
    assert sizes(np.ones((2, 4)), lattice) == [4, 2]


def test_a_thin_background_can_be_left_out():
    assert sizes([1, 5, 1, 7, 2, 1]) == [17]
    assert sizes([1, 5, 1, 7, 2, 1], above=1) == [9, 5]
    assert sizes([1, 5, 1, 7, 2, 1], above=7) == []
    smooth = simulate(field([0.1, 2.5, 0.1, 0.75]), STILL, engine="meanfield")
    assert analysis.group_sizes(smooth, above=0.5).tolist() == [2.5, 0.75]


def test_species_count_together_or_alone():
    ants = {"name": "ants", "initial": field([1, 0, 2, 0, 0])}
    bees = {"name": "bees", "initial": field([0, 4, 0, 0, 0])}
    run = simulate(None, STILL, species=[ants, bees])
    assert analysis.group_sizes(run).tolist() == [7]
    assert analysis.group_sizes(run, species="ants").tolist() == [2, 1]
    with pytest.raises(particles.InputError, match="Did you mean 'ants'"):
        analysis.group_sizes(run, species="ant")


def test_any_frame_can_be_asked_for_and_no_other_tick():
    start = {"kind": "point", "value": 30}
    run = simulate(start, {"ticks": 40, "D": 0.25}, shape=[30, 30], record={"every": 20})
    assert analysis.group_sizes(run, 0).tolist() == [30]
    last = analysis.group_sizes(run)
    assert (last.sum(), last.size > 5) == (30, True)
    assert np.array_equal(analysis.group_sizes(run, run.density[-1].tick), last)
    with pytest.raises(particles.InputError, match="no frame at tick 25; the nearest is at 20"):
        analysis.group_sizes(run, 25)
    with pytest.raises(particles.InputError, match="above should be"):
        analysis.group_sizes(run, above=-1)
