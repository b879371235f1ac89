"""Whether shifting tracks in time is a fair control.

A social group's clumps come and go more slowly than its control's, so a plain test of
stationarity would refuse just the groups of interest. These checks ask for a large change.
"""

import itertools

import numpy as np

from analysis.inference.lattice.walks import STAYED, Timeline, Walks
from analysis.inference.positions import spread_over
from particles.array_types import Floats, Integers

_THIRDS = 3
_SHIFTS = 19
_SAMPLED_ROWS = 500_000
_ZONES_ALONG_AN_AXIS = {1: 8, 2: 4, 3: 3}
_MOST_HEAD_COUNT_RATIO = 2.0
# The share of the group that may change zone, beyond the most that any shifted control shows.
_MOST_DRIFT = 0.15
_FEWEST_MOVES_IN_A_TRACK = 3


def objection(timeline: Timeline, rng: np.random.Generator) -> str | None:
    """Why the control would prove nothing, if so."""
    for walks in timeline.trials:
        if walks.frames < _THIRDS:
            continue
        alone = timeline if len(timeline.trials) == 1 else Timeline([walks])
        if reason := _changing_number(walks) or _drifting(alone, rng) or _short_tracks(walks):
            return f"Trial {walks.trial}: {reason}" if walks.trial else reason
    return None


def _changing_number(walks: Walks) -> str | None:
    present = [third.mean() for third in np.array_split(walks.present, _THIRDS)]
    if max(present) <= _MOST_HEAD_COUNT_RATIO * min(present):
        return None
    return (
        "The group is not stationary: the number of animals in view is {:,.0f}, {:,.0f} and "
        "{:,.0f} in the three thirds of the recording."
    ).format(*present)


def _drifting(timeline: Timeline, rng: np.random.Generator) -> str | None:
    (walks,) = timeline.trials
    zones = _zones(walks)
    rows = spread_over(timeline.time.size, _SAMPLED_ROWS)
    # By its own clock a crowd that passes through drifts, however steady the stream.
    clocks = {
        "the recording": timeline.time[rows] * _THIRDS // walks.frames,
        "their own tracks": timeline.ages()[rows] * _THIRDS // walks.lengths[timeline.agent[rows]],
    }

    def drifts(offsets: Integers) -> list[float]:
        zone = zones.take(timeline.rows(offsets, rows)[0])
        return [_drift(zone, third) for third in clocks.values()]

    chance = np.max([drifts(timeline.random_offsets(rng)) for _ in range(_SHIFTS)], axis=0)
    for clock, seen, most in zip(clocks, drifts(timeline.unshifted), chance, strict=True):
        if seen > most + _MOST_DRIFT:
            return (
                f"The group is not stationary: between two thirds of {clock}, {seen:.0%} of the "
                f"animals' time moves to other parts of the arena, where shifted tracks give at "
                f"most {most:.0%}."
            )
    return None


def _zones(walks: Walks) -> Integers:
    """A zone for each visited cell. Each axis is cut into stretches of about equal use."""
    visited = np.flatnonzero(walks.visits)
    shape, visits = walks.lattice.shape, walks.visits[visited]
    count, zones = _ZONES_ALONG_AN_AXIS[len(shape)], np.zeros(visits.size, np.int64)
    for index in np.unravel_index(visited, shape):
        use = np.bincount(index, visits) / visits.sum()
        zones = zones * count + (count * (np.cumsum(use) - use / 2)).astype(np.int64)[index]
    return zones


def _drift(zone: Integers, third: Integers) -> float:
    """The largest total variation distance between the occupancies of two thirds."""
    counts = np.bincount(zone * _THIRDS + third, minlength=(zone.max() + 1) * _THIRDS)
    shares: list[Floats] = [one / one.sum() for one in counts.reshape(-1, _THIRDS).T if one.any()]
    pairs = itertools.combinations(shares, 2)
    return max((float(np.abs(a - b).sum()) / 2 for a, b in pairs), default=0.0)


def _short_tracks(walks: Walks) -> str | None:
    moves = np.bincount(walks.agent, walks.outcome < STAYED)
    typical = np.average(moves, weights=walks.lengths)
    if typical >= _FEWEST_MOVES_IN_A_TRACK:
        return None
    return (
        f"Too few frames in a track: a typical one holds {typical:.1f} move(s), so a shift in "
        f"time changes little. At least {_FEWEST_MOVES_IN_A_TRACK} are needed."
    )
