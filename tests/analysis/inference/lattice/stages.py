"""The stages of the lattice fit on their own, for tests that need not pay for its controls."""

from analysis.inference.lattice.counting import Counter
from analysis.inference.lattice.walks import Timeline, walks_of
from analysis.inference.positions import tracks_of


def walks_at(tracks, cell=1.0, step=1, periodic=None):
    return walks_of(tracks_of(tracks, periodic).largest, cell, step)


def counter_at(tracks, cell=1.0, step=1, every=1):
    trials = tracks_of(tracks).trials
    return Counter(Timeline([walks_of(trial, cell, step, every) for trial in trials]))
