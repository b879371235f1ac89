"""The time from one frame to the next, from times that are rounded, jittered or full of gaps."""

import numpy as np

from analysis.readers.observations import Observations
from analysis.readers.request import Request
from particles.array_types import Flags, Floats

_REGULAR_SHARE = 0.8
_ROWS_LOOKED_AT = 200_000
# From this many digits in a step, rounding is no more than jitter.
_FINE_ENOUGH = 5


def find_step(intervals: Floats, seen: Observations, request: Request) -> float:
    """The shortest common interval between an individual's rows, or else the usual one."""
    for quantile in (0.1, 0.5):
        step = float(np.quantile(intervals, quantile, method="lower"))
        for _ in range(2):
            step = float(intervals[np.abs(intervals / step - 1) <= 0.55].mean())
        short = intervals[intervals < 5.5 * step]
        steps = np.rint(short / step)
        regular = (np.abs(short / step - steps) <= 0.25) & (steps > 0)
        if regular.mean() >= _REGULAR_SHARE:
            return _sharpen(float(short[regular].sum() / steps[regular].sum()), seen)
    raise request.refusal(
        f"the times in {seen.columns['frame']!r} have no regular step. Choose a column of frame "
        f"numbers, or give an interval to sample at; the median is {np.median(intervals):.6g}."
    )


def _sharpen(step: float, seen: Observations) -> float:
    """Measure over ever longer stretches, which an early or late fix hardly changes.

    A mean of single intervals is biased wherever fixes beside a gap are early or late.
    """
    time, agent = seen.time[:_ROWS_LOOKED_AT], seen.agent[:_ROWS_LOOKED_AT]
    for lag in (4, 16, 64, 256, 1024, 4096):
        stretch = (time[lag:] - time[:-lag])[agent[lag:] == agent[:-lag]]
        steps = np.rint(stretch / step)
        usable = (steps >= lag / 2) & (steps <= 4 * lag)
        if usable.sum() < 8:
            break
        step = float(np.median(stretch[usable] / steps[usable]))
    # A collar is set to a round time. Take that, if the recording is too short to tell them apart.
    round_step = float(f"{step:.3g}")
    frames = max(np.ptp(seen.time) / step, 1000)
    return round_step if abs(round_step / step - 1) * frames < 0.1 else step


def count_rounded(instants: Floats, intervals: Floats) -> tuple[float, Floats] | None:
    """The step and each instant's frame, if the times are a steady clock's, coarsely rounded.

    At 600 frames a second, times in whole milliseconds are 2, 1, 2, 2, 1, 2, … apart.
    """
    usual = float(np.median(intervals))
    digit = 10.0 ** np.floor(np.log10(usual * 1.05))
    digits = (instants - instants[0]) / digit
    apart = np.diff(np.rint(digits))
    short = apart.min()
    if np.abs(digits - np.rint(digits)).max() > 0.1 or not 0 < short < _FINE_ENOUGH:
        return None
    single = apart <= short + 1
    step = float(apart[single].mean())
    if usual / digit > short + 1.1 or step == short or single.sum() < 12:
        return None
    # Mostly ones and some twos are more likely a plain clock that drops frames.
    if step < (1.2 if digit <= 0.01 else 1.5) or not _is_evenly_mixed(apart, single):
        return None
    # A gap is measured between the mean phases on its two sides, in which rounding cancels.
    stretch, counted = np.r_[0, np.cumsum(~single)], np.r_[0, np.cumsum(single)]
    phase = np.bincount(stretch, digits / step - counted) / np.bincount(stretch)
    gaps = np.maximum(np.rint(np.diff(phase)), 2)
    return step * digit, counted + np.r_[0, np.cumsum(gaps)][stretch]


def _is_evenly_mixed(apart: Floats, single: Flags) -> bool:
    """Rounding changes the length of any run of frames by at most one digit. Lost frames add up."""
    if single.mean() < _REGULAR_SHARE:
        return False
    for frames in (2, 3, 5, 8):
        window = np.ones(frames)
        unbroken = np.convolve(single, window, "valid") == frames
        lengths = np.convolve(apart, window, "valid")[unbroken]
        if not len(lengths) or np.mean(np.abs(lengths - lengths.mean()) < 1) < 0.97:
            return False
    return True
