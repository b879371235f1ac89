"""Putting one trial's frame numbers or times on a clock on which consecutive frames differ by 1.

The rows come sorted by individual and time, and stay so.
"""

import numpy as np
import pandas as pd

from analysis.readers.cleaning.time_step import count_rounded, find_step
from analysis.readers.observations import Observations
from analysis.readers.request import Request
from particles.array_types import Flags, Floats, Integers

# How far a time may lie from its frame, and an interval from one step, as a share of the step.
_TOLERANCE = 0.35
_SAMPLING_TOLERANCE = 0.25
_MOST_FRAMES = 2**53
# The rows on each side from which an individual's clock is told.
_NEIGHBOURS = 8
_STRAY_STEPS = 50
_MERGED = "Merged the individuals' own clocks, so one frame's rows may be up to a step apart."


def put_on_clock(seen: Observations, request: Request) -> float:
    """Replace `seen.time` by frame numbers, and return the step in the file's own unit."""
    instants = _drop_strays(seen, np.sort(pd.unique(seen.time)))
    if request.interval is not None:
        step = request.interval
        _resample(seen, step)
    elif seen.counts_frames and (instants == np.rint(instants)).all():
        _refuse_huge(seen, request)
        _drop_short_ending(seen, instants)
        step = _renumber(seen)
    elif len(intervals := _intervals(seen)):
        step = _count_frames(seen, instants, intervals, request)
    else:
        step, seen.time = np.nan, np.zeros_like(seen.time)
    _refuse_huge(seen, request)
    return step


def _drop_strays(seen: Observations, instants: Floats) -> Floats:
    """Leave out lone times far before or after all the rest, and return the other instants."""
    if len(instants) < 5:
        return instants
    gaps, tenth = np.diff(instants), -(-len(instants) // 10)
    most_of_it = instants[-1 - tenth] - instants[tenth]
    far = gaps > max(_STRAY_STEPS * np.median(gaps), most_of_it / 2)
    first, last = np.flatnonzero(~far)[[0, -1]] + (0, 1)
    if last - first + 1 < len(instants):
        outside = (seen.time < instants[first]) | (seen.time > instants[last])
        seen.drop(
            outside, f"whose {seen.columns['frame']!r} is far from all others, as if mistyped"
        )
    return instants[first : last + 1]


def _refuse_huge(seen: Observations, request: Request) -> None:
    if max(seen.time.max(initial=0), -seen.time.min(initial=0)) >= _MOST_FRAMES:
        raise request.refusal(
            f"{seen.columns['frame']!r} gives frame numbers too large to be exact. "
            "Choose another column, or a longer interval."
        )


def _intervals(seen: Observations) -> Floats:
    """The times between an individual's rows; or, if each has one row, between any rows."""
    intervals = np.diff(seen.time)
    intervals = intervals[seen.same_agent() & (intervals > 0)]
    return intervals if len(intervals) else np.diff(np.unique(seen.time))


def _drop_short_ending(seen: Observations, instants: Floats) -> None:
    """A run records its last tick even when that falls between two regular frames."""
    intervals = np.diff(instants)
    enough = 2 if seen.columns["frame"].lower() == "tick" else 4
    if len(intervals) >= enough and intervals[-1] < intervals[0] and np.ptp(intervals[:-1]) == 0:
        reason = f"of the last frame, which comes after {intervals[-1]:g}, not {intervals[0]:g}"
        seen.drop(seen.time == instants[-1], reason)


def _renumber(seen: Observations) -> int:
    intervals = _intervals(seen)
    if not len(intervals) or intervals.min() == 1:
        return 1
    step = int(np.gcd.reduce(intervals.astype(np.int64)))
    if step > 1:
        seen.notes.append(
            f"{seen.columns['frame']!r} steps by {step}, which is taken as one frame."
        )
        phases, counts = np.unique(seen.time % step, return_counts=True)
        if len(phases) > 1:
            seen.notes.append(f"Merged {len(phases)} staggered clocks, each to the nearest frame.")
        seen.time = (seen.time - phases[counts.argmax()] + step // 2) // step
    return step


def _count_frames(
    seen: Observations, instants: Floats, intervals: Floats, request: Request
) -> float:
    rounded = count_rounded(instants, intervals)
    step = rounded[0] if rounded else find_step(intervals, seen, request)
    seen.notes.append(f"One frame is {step:.6g} in {seen.columns['frame']!r}.")
    if rounded:
        seen.time = rounded[1][np.searchsorted(instants, seen.time)]
        return step
    seen.time = (seen.time - instants[0]) / step
    if not _number_instants(seen, (instants - instants[0]) / step):
        _take(seen, *_on_own_clocks(seen, seen.time), _TOLERANCE)
        seen.notes.append(_MERGED)
        seen.time -= seen.time.min()
    return step


def _number_instants(seen: Observations, times: Floats) -> bool:
    """Where the times bunch into instants, count those: a clock that drifts then does no harm."""
    breaks = np.diff(times) > 0.5
    first, last = times[np.r_[True, breaks]], times[np.r_[breaks, True]]
    spread = float((last - first).max())
    apart = np.diff(first + last) / 2
    uneven = (np.abs(apart - 1) > _TOLERANCE) & (apart < 1.5)
    if spread >= 0.5 or (spread > 0.1 and uneven.any()):
        return False
    if uneven.any():
        seen.notes.append(f"{uneven.sum():,} interval(s) far from one frame are taken as gaps.")
    frames = np.r_[0, np.cumsum(np.where(uneven, 2, np.rint(apart)))]
    bunch = np.searchsorted(first, seen.time, side="right") - 1
    if spread > 1e-3:
        seen.notes.append(f"Merged clocks that differ by up to {spread:.2g} of a frame.")
        typical = np.bincount(bunch, seen.time) / np.bincount(bunch)
        _take(seen, frames[bunch], np.abs(seen.time - typical[bunch]), 0.5)
    else:
        seen.time = frames[bunch]
    return True


def _on_own_clocks(seen: Observations, time: Floats) -> tuple[Floats, Floats]:
    """Each row's frame, and how far it lies from it, where each individual keeps its own time.

    A collar's phase is taken from the fixes nearby, so it may drift or be reset.
    """
    starts = np.r_[True, ~seen.same_agent()]
    first = np.flatnonzero(starts)
    own, rows = np.cumsum(starts) - 1, np.arange(len(time))
    low = np.maximum(rows - _NEIGHBOURS, first[own])
    high = np.minimum(rows + _NEIGHBOURS + 1, np.r_[first[1:], len(time)][own])
    turns = np.r_[0, np.cumsum(np.exp(2j * np.pi * time))]
    phase = np.unwrap(np.angle(turns[high] - turns[low]) / (2 * np.pi), period=1)
    # Frames part in the widest gap between the individuals' phases.
    usual = np.sort(np.angle(np.diff(turns[np.r_[first, len(time)]])) / (2 * np.pi))
    gaps = np.diff(np.r_[usual, usual[0] + 1])
    offset = phase - (usual[gaps.argmax()] + gaps.max() / 2 - 0.5)
    # A phase that hovers at the parting stays on one side until it is well over.
    settled = starts | (np.abs(offset - np.rint(offset)) < _TOLERANCE)
    whole = np.rint(offset)[np.maximum.accumulate(np.where(settled, rows, 0))]
    exact = time - phase + whole
    return np.rint(exact), np.abs(exact - np.rint(exact))


def _resample(seen: Observations, interval: float) -> None:
    seen.notes.append(f"One frame is {interval:g} in {seen.columns['frame']!r}, as asked.")
    time = (seen.time - seen.time.min()) / interval
    frame, off = np.rint(time), np.abs(time - np.rint(time))
    intervals = _intervals(seen)
    fixes = max(round(interval / np.median(intervals)), 1) if len(intervals) else 0
    # With few fixes in an interval, a collar's own minute may never be near a common one.
    if 1 <= fixes <= 4:
        own, own_off = _on_own_clocks(seen, time * fixes)
        own -= own.min()
        is_regular = np.mean(own_off <= _SAMPLING_TOLERANCE) >= 0.75
        own_off[own % fixes != _best_turns(seen, own, fixes)[seen.agent]] = np.inf
        kept = _nearest(seen, own, own_off, _TOLERANCE).sum()
        if is_regular and kept > _nearest(seen, frame, off, _SAMPLING_TOLERANCE).sum():
            seen.notes.append(_MERGED)
            _take(seen, own // fixes, own_off, _TOLERANCE)
            return
    _take(seen, frame, off, _SAMPLING_TOLERANCE)


def _best_turns(seen: Observations, fix: Floats, fixes: int) -> Integers:
    """Which of every few fixes each individual gives: the first, unless it mostly lacks that."""
    turn = seen.agent * fixes + (fix % fixes).astype(np.int64)
    counts = np.bincount(turn, minlength=len(seen.names) * fixes).reshape(-1, fixes)
    counts[:, 0] *= 2
    return np.asarray(counts.argmax(axis=1))


def _nearest(seen: Observations, frame: Floats, off: Floats, tolerance: float) -> Flags:
    """The rows at the time that is nearest to each of an individual's frames, if near enough."""
    starts = np.r_[True, ~seen.same_agent() | (np.diff(frame) != 0)]
    group = np.cumsum(starts) - 1
    is_best = off == np.minimum.reduceat(off, np.flatnonzero(starts))[group]
    best_time = np.minimum.reduceat(np.where(is_best, seen.time, np.inf), np.flatnonzero(starts))
    return np.asarray((seen.time == best_time[group]) & (off <= tolerance))


def _take(seen: Observations, frame: Floats, off: Floats, tolerance: float) -> None:
    keep = _nearest(seen, frame, off, tolerance)
    seen.time = frame
    seen.drop(~keep, "that fall between frames")
    seen.sort()
