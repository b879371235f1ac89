"""Where the animal of any row was, some frames earlier or later."""

import numpy as np

from analysis.inference.positions import Positions
from particles.array_types import Floats, Integers


class Paths:
    def __init__(self, positions: Positions) -> None:
        self.positions, self.frames = positions, positions.frames
        self._unwrapped = [
            np.unwrap(along, period=period) if period < np.inf else along
            for along, period in zip(positions.place, positions.period, strict=True)
        ]
        self._key = positions.agent * self.frames
        self._key += positions.frame

    def rows_of_every(self, stride: int) -> tuple[Integers, Integers]:
        """The rows of every so many frames, in order of time, and their frames counted from 0."""
        frame, rows = self.positions.frame, self.positions.rows_of_every(stride)
        rows = rows[np.argsort(frame[rows], kind="stable")]
        return rows, np.cumsum(np.diff(frame[rows], prepend=-1) > 0) - 1

    def shift(self, rows: Integers, lag: int) -> Floats:
        """The place `lag` frames later less the place now, by [axis, row]. NaN if unseen then."""
        key, agent, last = self._key, self.positions.agent, self._key.size - 1
        wanted, found = key[rows] + lag, np.clip(rows + lag, 0, last)
        past_a_gap = np.flatnonzero(key[found] != wanted)
        found[past_a_gap] = np.minimum(np.searchsorted(key, wanted[past_a_gap]), last)
        shift = np.array([along[found] - along[rows] for along in self._unwrapped])
        shift[:, (key[found] != wanted) | (agent[found] != agent[rows])] = np.nan
        return shift


def mean_of_the_rest(values: Floats, frame: Integers) -> Floats:
    """For each row, the mean over the other rows of its frame that are known; 0 if none is."""
    known, values = np.isfinite(values[0]), np.nan_to_num(values)
    others = np.maximum(np.bincount(frame, known)[frame] - known, 1)
    return np.array([(np.bincount(frame, along)[frame] - along) / others for along in values])
