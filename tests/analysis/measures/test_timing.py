import math
from dataclasses import replace

import pytest

import analysis
import particles
from tests.support.build import field, simulate


def draining(every=1):
    """The first cell holds 50 + 50 × 0.8^t, which is below 60 from tick 8."""
    keys = {"engine": "meanfield", "lattice": {"boundary": "reflecting"}}
    return simulate(field([100, 0]), {"ticks": 22, "D": 0.1}, record={"every": every}, **keys)


@pytest.mark.parametrize(("every", "tick"), [(1, 8), (5, 10), (100, 22)])
def test_it_is_the_first_frame_at_which_the_condition_holds(every, tick):
    assert analysis.first_tick(draining(every), lambda frame: frame[0] < 60) == tick


def test_at_once_never_and_by_the_frames_own_tick():
    run = draining()
    assert analysis.first_tick(run, lambda frame: frame.max() > 60) == 0
    assert analysis.first_tick(run, lambda frame: frame[0] < 50) == math.inf
    assert (
        analysis.first_tick(run, lambda f: len(analysis.group_sizes(run, f.tick, above=60)) == 0)
        == 8
    )
    with pytest.raises(particles.InputError, match="stopped early"):
        analysis.first_tick(replace(run, complete=False), lambda frame: False)


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        (lambda frame: frame > 60, r"gave an array of shape \(2,\)"),
        (lambda frame: frame.max(), "gave 100.0"),
        (lambda frame: None, "gave None"),
        (True, "a function of one frame"),
    ],
)
def test_a_condition_must_say_yes_or_no(condition, message):
    with pytest.raises(particles.InputError, match=message):
        analysis.first_tick(draining(), condition)
