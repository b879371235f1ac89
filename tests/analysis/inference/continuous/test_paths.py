"""Looking along a track."""

import numpy as np
import pandas as pd
import pytest

from analysis.inference.continuous.paths import Paths
from analysis.inference.positions import tracks_of
from tests.analysis.inference.datasets import gliders, in_fragments


@pytest.mark.parametrize("lag", [-70, -3, 0, 1, 5, 70])
def test_shifts_pass_over_gaps_and_stop_at_a_tracks_end(lag):
    positions = tracks_of(in_fragments(gliders(0, agents=4, frames=80), 0, missing=0.2)).largest
    x = pd.Series(positions.place[1], [positions.agent, positions.frame])
    later = x.reindex(pd.MultiIndex.from_arrays([positions.agent, positions.frame + lag]))
    found = Paths(positions).shift(np.arange(x.size), lag)[1]
    np.testing.assert_array_equal(found, later.to_numpy() - x.to_numpy())


def test_shifts_cross_a_periodic_edge_the_short_way():
    tracks = gliders(0, agents=10, frames=400)
    free, wrapped = (
        Paths(tracks_of(one).largest).shift(np.arange(300), 50)
        for one in (tracks, tracks.assign(x=tracks.x % 12))
    )
    assert wrapped == pytest.approx(free, abs=0.1)
