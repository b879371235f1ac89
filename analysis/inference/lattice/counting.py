"""Trials and moves of real tracks, counted by the simulator's own tally."""

import numpy as np
import pandas as pd

from analysis.fitting.trials import Trials
from analysis.inference.lattice.walks import NO_TRIAL, STAYED, Timeline
from particles.array_types import Integers
from particles.kernels import Sums, Surroundings, add_trials, new_bins, occupied
from particles.runs import transitions_table

_ROWS_AT_ONCE, _MOST_SITES_AT_ONCE = 2**15, 2**20


class Counter:
    """Many frames are tallied at once, as one lattice made of that many separate copies."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.z, self._width = timeline, timeline.z, len(timeline.neighbours)
        fullest = int(timeline.present.max())
        wanted = min(_ROWS_AT_ONCE // fullest, timeline.frames)
        self._copies = max(1, min(wanted, _MOST_SITES_AT_ONCE // self._width))
        firsts = np.arange(self._copies)[:, None, None] * self._width
        self._neighbours = (firsts + timeline.neighbours).reshape(-1, self.z).astype(np.uint32)
        self._first_site = timeline.time % self._copies * self._width
        self._bins = new_bins(float(fullest))
        # Kept between calls, so that a sparse group costs nothing for its empty cells.
        self._counts = np.zeros(len(self._neighbours))
        self._numbers = np.empty(len(self._neighbours), np.int64)

    def count(self, offsets: Integers, start: int, stop: int) -> tuple[Integers, Sums]:
        """The places and contents of the bins, for the frames from `start` up to `stop`."""
        first_rows = self.timeline.first_rows
        while start < stop:
            end = min(stop, (start // self._copies + 1) * self._copies)
            self._add(offsets, slice(first_rows[start], first_rows[end]))
            start = end
        slots, sums, _ = occupied(self._bins)
        self._bins.sums.ravel()[slots] = 0
        return slots, sums

    def sums(self, offsets: Integers) -> Sums:
        return self.count(offsets, 0, self.timeline.frames)[1]

    def table(self) -> pd.DataFrame:
        return transitions_table([{0: self.sums(self.timeline.unshifted)}], [""], self.z)

    def _add(self, offsets: Integers, rows: slice) -> None:
        spot, outcome = self.timeline.rows(offsets, rows)
        site, S, numbers = self._first_site[rows] + spot, self._counts, self._numbers
        np.add.at(S, site, 1.0)
        sites = np.flatnonzero(S > 0) if S.size < 16 * site.size else _distinct(site)
        numbers[sites] = np.arange(sites.size)

        others = np.flatnonzero(outcome != STAYED)
        number, edge = numbers.take(site.take(others)), outcome.take(others)
        is_move = edge != NO_TRIAL
        agents, moves = S.take(sites), np.zeros((sites.size, self.z))
        np.subtract.at(agents, number[~is_move], 1.0)
        np.add.at(moves.reshape(-1), (number * self.z + edge)[is_move], 1.0)
        around, cells = Surroundings(self._neighbours, S, S), sites.astype(np.uint32)
        add_trials(self._bins, around, cells, agents, moves)
        S[sites] = 0.0


def _distinct(values: Integers) -> Integers:
    """As `np.unique`, which hashes and is several times slower."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-1) > 0]


def trials_in(sums: Sums) -> Trials:
    trials = sums["trials"].astype(np.float64)
    return Trials(sums["c_i"] / trials, sums["c_j"] / trials, trials, sums["moves"] * 1.0)
