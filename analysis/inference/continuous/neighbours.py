"""The density C of the other animals at each focal one, and its gradient, at any radius."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from analysis.inference.continuous.blocks import Columns
from analysis.inference.continuous.paths import mean_of_the_rest
from analysis.inference.continuous.steps import Steps, TrialSteps
from particles.array_types import Floats
from particles.kernels import (
    Search,
    gaussian_means,
    ring_radii,
    ring_sums,
    search_among,
)

# A Gaussian is cut off at this many radii, where it has fallen to 0.03%.
RADII_SEARCHED = 4.0
_CORE = 0.2
_ALIGNMENT_RADIUS, _ALIGNMENT_FLOOR = 1.5, 0.05


@dataclass(frozen=True)
class Density:
    value: Columns  # [radius, 1, row]
    gradient: Columns  # [radius, axis, row]

    def __getitem__(self, radii: slice) -> "Density":
        return Density(self.value[radii], self.gradient[radii])

    def weber(self, floor: float, exponent: float = 1.0) -> Columns:
        """∇C / (c0 + C)^α."""
        sensed = np.float32(floor) + self.value
        return np.asarray(self.gradient / sensed ** np.float32(exponent), np.float32)

    def both_laws(self) -> Columns:
        """Absolute differences at each radius, and then Weber's law with the animal counted."""
        return np.concatenate([self.gradient, self.weber(1.0)])


class Neighbours:
    """One search, from which every radius up to `reach` / 4 is then a matrix product."""

    def __init__(self, searches: Iterable[Search]) -> None:
        parts = []
        for search in searches:
            parts.append(ring_sums(search, _CORE))
        self.distances = ring_radii(_CORE, search.reach)
        self._sums = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    def density(self, radii: Sequence[float] | Floats) -> Density:
        variance = np.square(radii)[:, None]
        weights = np.exp(-np.minimum(self.distances**2 / (2 * variance), 40))
        return Density(self._sum(weights, slice(1)), self.offsets(weights / variance))

    def offsets(self, weights: Floats) -> Columns:
        """Σ w(r) (x_j − x_i) for each of several w, given at `distances`."""
        return self._sum(weights, slice(1, None))

    def _sum(self, weights: Floats, terms: slice) -> Columns:
        sums = self._sums[terms]
        flat = sums.reshape(-1, sums.shape[2]) @ weights.T.astype(np.float32)
        return np.ascontiguousarray(flat.T).reshape(len(weights), *sums.shape[:2])


def present(steps: Steps, reach: float) -> Neighbours:
    return Neighbours(_search(trial, trial.place, trial.here, reach) for trial in steps.trials)


def decoys(steps: Steps, reach: float) -> Neighbours:
    """The others as they stood a while ago, carried along by their mean move since.

    A cue that moves the group shapes these as it does the real ones, yet no animal can sense them.
    """

    def search(trial: TrialSteps) -> Search:
        carried = mean_of_the_rest(trial.since_decoy, trial.frame)
        then = trial.place - np.where(np.isfinite(trial.since_decoy), trial.since_decoy, carried)
        return _search(trial, then, trial.here - carried[:, trial.focal], reach)

    return Neighbours(map(search, steps.trials))


def other_team(steps: Steps, reach: float, *, trials_on: int = 0) -> Neighbours:
    """For the steps of one team, the other: in the same trial, or as long into a later one."""

    def search(trial: TrialSteps, other: TrialSteps) -> Search:
        is_other = other.team != trial.team[trial.focal[0]]
        times, wanted = np.unique(other.time), trial.time[trial.focal]
        frames = np.searchsorted(times, wanted % (times[-1] + 1))
        place, nobody = other.place[:, is_other], np.full(wanted.size, -1)
        # Arenas that hardly overlap lay side by side in one picture, so their centres are aligned.
        apart = (trial.place.mean(axis=1) - other.place.mean(axis=1))[:, None]
        if (np.abs(apart[:, 0]) > np.ptp(trial.place, axis=1) / 2).any():
            place = place + apart
        frame = other.frame[is_other]
        return search_among(place, frame, trial.here, frames, nobody, trial.period, reach)

    later = [*steps.trials[trials_on:], *steps.trials[:trials_on]]
    return Neighbours(map(search, steps.trials, later))


def alignment(steps: Steps) -> Columns:
    """The last move of near neighbours, less the focal animal's own."""
    parts = []
    for trial in steps.trials:
        is_seen = np.isfinite(trial.last[0])
        place, frame = trial.place[:, is_seen], trial.frame[is_seen]
        itself, reach = np.cumsum(is_seen)[trial.focal] - 1, RADII_SEARCHED * _ALIGNMENT_RADIUS
        search = search_among(place, frame, trial.here, frame[itself], itself, trial.period, reach)
        weight, mean = gaussian_means(search, trial.last[:, is_seen], _ALIGNMENT_RADIUS)
        parts.append((mean - trial.history[0]) * weight / (_ALIGNMENT_FLOOR + weight))
    return np.concatenate(parts, axis=1, dtype=np.float32)[None]


def _search(trial: TrialSteps, others: Floats, here: Floats, reach: float) -> Search:
    frame, focal = trial.frame, trial.focal
    return search_among(others, frame, here, frame[focal], focal, trial.period, reach)
