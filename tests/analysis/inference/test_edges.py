"""Lattices, and edges that wrap, are recognised from the steps."""

import numpy as np
import pandas as pd
import pytest

from analysis.inference.lattice.walks import Timeline
from analysis.inference.positions import tracks_of
from tests.analysis.inference.datasets import (
    gliders,
    lattice_run,
    social,
)
from tests.analysis.inference.lattice.stages import walks_at


def test_wrapping_can_be_overruled():
    tracks = lattice_run(3, ticks=100).tracks
    assert walks_at(tracks).lattice.periodic == (True, True)
    assert walks_at(tracks, periodic="x").lattice.periodic == (False, True)
    assert Timeline([walks_at(tracks, periodic=False)]).skipped == pytest.approx(1 / 8, abs=0.03)


def test_a_jump_across_is_no_wrap_among_other_long_steps():
    tracks = pd.DataFrame({"agent": 0, "frame": range(5), "x": [0, 9, 8, 5, 4]})
    assert tracks_of(tracks).largest.periodic == (False,)


def test_free_animals_are_seen_to_wrap_along_the_axes_that_they_cross():
    tracks = gliders(0, frames=1000)
    assert tracks_of(tracks).largest.periodic == (False, False)
    wrapped = tracks_of(tracks.assign(x=tracks.x % 20))
    assert wrapped.largest.periodic == (False, True)
    assert wrapped.largest.period.tolist() == pytest.approx([np.inf, 20], abs=0.02)
    assert "periodic along x" in wrapped.notes[-1]


def test_swaps_and_strays_are_no_wraps():
    tracks = gliders(0, frames=1000)
    swapped = tracks.assign(agent=(tracks.agent + tracks.frame // 50) % 30)
    strays = tracks.assign(x=tracks.x.mask(tracks.index % 997 == 0, 5000))
    assert tracks_of(swapped).largest.periodic == tracks_of(strays).largest.periodic == (False,) * 2


def test_agents_are_told_from_animals_in_whole_pixels_however_seldom_recorded():
    agents, beetles = social(0, ticks=200), gliders(0, frames=200)
    assert tracks_of(agents[agents.tick % 10 == 0]).are_lattice_agents
    assert not tracks_of(
        beetles.assign(x=beetles.x * 10 // 1, y=beetles.y * 10 // 1)
    ).are_lattice_agents
