"""The default cell and step."""

import numpy as np

from analysis.inference.lattice.scales import choose_cell, choose_step
from analysis.inference.positions import tracks_of
from tests.analysis.inference.datasets import (
    gliders,
)
from tests.analysis.inference.lattice.stages import counter_at


def test_default_scales_skip_little_and_ignore_the_unit_and_who_is_near_whom():
    tracks = gliders(7)
    apart = tracks.assign(frame=np.where(tracks.agent % 2, tracks.frame, 2999 - tracks.frame))
    chosen = []
    for table in (tracks, apart, tracks.assign(x=tracks.x * 1000 + 5e6, y=tracks.y * 1000)):
        positions = tracks_of(table).largest
        cell = choose_cell(positions, None, 1)
        chosen.append((cell, choose_step(positions, cell)))
    cell, step = chosen[0]
    assert chosen[1:] == [(cell, step), (1000 * cell, step)]
    assert 0 < counter_at(tracks, cell, step).timeline.skipped < 0.06
