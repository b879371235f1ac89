"""No time-shift control where it would be unfair."""

import numpy as np
import pytest

from analysis.inference.lattice.stationarity import objection
from tests.analysis.inference.datasets import (
    gliders,
    in_fragments,
    social,
)
from tests.analysis.inference.lattice.stages import counter_at


def draining():
    tracks = gliders(0)
    return tracks[tracks.frame < 100 * (tracks.agent + 1)]


def passing_through():
    tracks = gliders(0, agents=200, frames=200)
    stream = tracks.assign(x=tracks.x + tracks.frame / 2, frame=tracks.frame + 10 * tracks.agent)
    return stream[stream.frame.between(200, 2000)]


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (draining, "number of animals in view"),
        (lambda: gliders(0, centre=lambda share: 30 * share), "thirds of the recording"),
        (passing_through, "thirds of their own tracks"),
        (lambda: in_fragments(gliders(0), 0, length=10), "Too few frames in a track"),
    ],
)
def test_an_unfair_control_is_refused(make, reason):
    timeline = counter_at(make(), cell=8.0, step=2).timeline
    assert reason in objection(timeline, np.random.default_rng(0))


@pytest.mark.slow
def test_stationary_groups_are_not_refused():
    """Even at a refusal rate of 1%, three of 20 would come up once in 1,000."""
    rng = np.random.default_rng(0)
    sets = (social(seed, agents=60, lattice={"boundary": "reflecting"}) for seed in range(20))
    assert sum(bool(objection(counter_at(tracks).timeline, rng)) for tracks in sets) < 3
