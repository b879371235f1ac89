"""The lengths and times that the method works at. None depends on any response being tested."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from analysis.inference.continuous.paths import Paths, mean_of_the_rest
from particles.array_types import Floats, Integers

FEWEST_ANIMALS = 3
STEPS_WANTED, _ROWS_WANTED = 48, 500  # In a trial: moments, and steps of all animals.
STEPS_REMEMBERED = 4
_SAMPLED_ROWS, _FEWEST_SAMPLED_FRAMES = 4000, 8
# In neighbour distances: how far an animal goes in a step, and within the group in a decoy's lag.
_STEP_LENGTH, _MIXING_LENGTH = 0.5, 1.5
# No lag is so long that broken tracks would lose more than this share of the steps.
_MOST_LOST = 0.5
_MOST_NEIGHBOURS = 1500


class TooLittle(Exception):
    """The tracks hold too little to fit. The message says what is lacking."""


@dataclass(frozen=True)
class Scales:
    """Lengths are in the tracks' unit, and times in frames."""

    spacing: float  # d, the median distance to the nearest neighbour
    spread: float  # the RMS distance from the group's centre
    horizon: float  # the distance beyond which neighbours are too many to search; may be infinite
    step: int
    lag: int  # the decoy's age
    speed: float  # the RMS distance gone in one frame


@dataclass(frozen=True)
class _Sample:
    paths: Paths
    rows: Integers
    frame: Integers


def scales_of(trials: Sequence[Paths]) -> Scales:
    samples = [_sample(paths, _SAMPLED_ROWS // min(len(trials), 8)) for paths in trials]
    nearest, central, far = map(np.concatenate, zip(*map(_distances, samples), strict=True))
    nearest = nearest[(nearest > 0) & np.isfinite(nearest)]
    if not nearest.size:
        raise TooLittle("Too few animals meet: no two are seen apart in the same frame.")
    spacing, frames = float(np.median(nearest)), int(np.median([one.frames for one in trials]))
    rows = int(np.median([one.positions.frame.size for one in trials]))
    lags = np.unique(np.geomspace(1, max(1, frames // 10), 40).astype(np.int64))
    own, within, followed = np.array([_travel(samples, lag) for lag in lags.tolist()]).T
    usable = max(1, _leading(followed >= (1 - _MOST_LOST) * followed[0]))
    enough = min(frames // STEPS_WANTED, rows // _ROWS_WANTED)
    longest_step = min(enough, lags[usable - 1] // (STEPS_REMEMBERED + 1))
    short_steps = _leading((own <= _STEP_LENGTH * spacing) & (lags <= longest_step))
    unmixed = _leading(within < _MIXING_LENGTH * spacing)
    return Scales(
        spacing=spacing,
        spread=float(np.sqrt(np.mean(central**2))),
        horizon=float(np.quantile(far, 0.5, method="lower")),
        step=int(lags[max(0, short_steps - 1)]),
        lag=int(lags[min(unmixed, usable - 1)]),
        speed=float(own[0]),
    )


def _leading(holds: np.ndarray) -> int:
    return int(np.logical_and.accumulate(holds).sum())


def _sample(paths: Paths, rows: int) -> _Sample:
    stride = min(paths.positions.frame.size // rows, paths.frames // _FEWEST_SAMPLED_FRAMES)
    return _Sample(paths, *paths.rows_of_every(max(1, stride)))


def _distances(sample: _Sample) -> tuple[Floats, Floats, Floats]:
    """To the nearest neighbour, to the group's centre, and to the last that may be searched."""
    positions, frame = sample.paths.positions, sample.frame
    place, period = positions.place[:, sample.rows] - positions.low[:, None], positions.period
    # One tree serves all frames, which lie far apart along an axis of their own.
    apart = 2 * float(np.linalg.norm(positions.high - positions.low)) + 1
    boxsize = np.r_[np.where(period < np.inf, period, 0), 0]
    points = np.column_stack([*(place % period[:, None]), frame * apart])
    tree = KDTree(points, boxsize=boxsize)
    nearest = np.ravel(tree.query(points, [2], distance_upper_bound=apart)[0])
    some = points[:: 1 + len(points) // 50]
    far = np.ravel(tree.query(some, [_MOST_NEIGHBOURS], distance_upper_bound=apart)[0])
    centre = np.array([np.bincount(frame, along) for along in place]) / np.bincount(frame)
    return nearest, np.linalg.norm(place - centre[:, frame], axis=0), far


def _travel(samples: Sequence[_Sample], lag: int) -> tuple[float, float, int]:
    """The RMS distance gone in `lag` frames; that within the group; and how many were followed."""
    own, within = [], []
    for sample in samples:
        shift = sample.paths.shift(sample.rows, lag)
        is_seen, present = np.isfinite(shift[0]), np.bincount(sample.frame)[sample.frame]
        from_centre = (shift - mean_of_the_rest(shift, sample.frame)) * (1 - 1 / present)
        own.append((shift**2).sum(axis=0)[is_seen])
        within.append((from_centre**2).sum(axis=0)[is_seen])
    return _rms(np.concatenate(own)), _rms(np.concatenate(within)), sum(map(len, own))


def _rms(squares: Floats) -> float:
    """Without the longest half percent, which may be a tracker's jumps."""
    if not squares.size:
        return np.inf
    return float(np.sqrt(np.minimum(squares, np.quantile(squares, 0.995)).mean()))
