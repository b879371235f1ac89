"""What moves an animal besides density: the habitat, the wall, and whatever moves the group.

Each trial has its own arena, so each has its own terms and its own coefficients.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from analysis.inference.continuous.blocks import Columns
from analysis.inference.continuous.steps import Steps, TrialSteps
from analysis.inference.outline import outline_of
from particles.array_types import Floats

Basis = NDArray[np.float32]  # Orthonormal rows.
_BUMPS_ALONG_AN_AXIS = {1: 12, 2: 7, 3: 5}
_FEWEST_STEPS_A_BUMP = 10
_WALL_WIDTHS = (0.005, 0.02, 0.08)  # As shares of the arena.


@dataclass(frozen=True)
class _Terms:
    """Of one trial, and orthogonal to each other. The first two act on each axis alone."""

    of_each_frame: csr_array | None
    habitat: Basis
    vectors: Basis

    def remove_fields(self, flat: Basis) -> Basis:
        if self.of_each_frame is not None:
            flat = flat - (self.of_each_frame.T @ (self.of_each_frame @ flat.T)).T
        return np.asarray(flat - (self.habitat @ flat.T).T @ self.habitat)

    def remove(self, columns: Columns) -> Columns:
        flat = self.remove_fields(columns.reshape(-1, columns.shape[2])).reshape(len(columns), -1)
        flat -= (self.vectors @ flat.T).T @ self.vectors
        return flat.reshape(columns.shape)

    def including(self, columns: Columns) -> "_Terms":
        new = _basis(self.remove(columns).reshape(len(columns), -1), _lengths(columns))
        return replace(self, vectors=np.concatenate([self.vectors, new]))


class Nuisance:
    def __init__(self, steps: Steps, terms: list[_Terms]) -> None:
        self._steps, self._terms = steps, terms

    def remove(self, *parts: Columns | Floats) -> Columns:
        """The parts' columns, less all that the nuisance terms explain of them."""
        left = [terms.remove(own) for terms, own in self._by_trial(parts)]
        return left[0] if len(left) == 1 else np.concatenate(left, axis=2)

    def including(self, *parts: Columns | Floats) -> "Nuisance":
        return Nuisance(self._steps, [t.including(own) for t, own in self._by_trial(parts)])

    def with_moving_cue(self) -> "Nuisance":
        """With a field of each frame's own as well, which may push, turn or squeeze the group."""
        all_terms = []
        for trial, fixed in zip(self._steps.trials, self._terms, strict=True):
            bare = _Terms(_frame_fields(trial), fixed.habitat[:0], fixed.vectors[:0])
            terms = replace(bare, habitat=_basis(bare.remove_fields(fixed.habitat), 1.0))
            if len(fixed.vectors):
                terms = terms.including(fixed.vectors.reshape(-1, *trial.step.shape))
            all_terms.append(terms)
        return Nuisance(self._steps, all_terms)

    def fair_grams(self, *parts: Columns | Floats) -> Floats:
        """The blocks' Gram matrices of what `remove` leaves, by a split-half jackknife.

        A habitat fitted to the same steps has seen where each animal goes next, which reads as
        avoidance. Fitted to each half it does so twice over, so the difference takes that out.
        """
        steps, whole = self._steps, self.remove(*parts)
        halves = [half for terms in self._terms for half in np.array_split(terms.habitat, 2, 1)]
        by_halves = Nuisance(steps, [_habitat_alone(half, steps.axes) for half in halves])
        return 2 * steps.blocks.grams(whole) - steps.blocks.grams(by_halves.remove(whole))

    def _by_trial(self, parts: tuple[Columns | Floats, ...]) -> Iterator[tuple[_Terms, Columns]]:
        start = 0
        for terms in self._terms:
            rows = slice(start, start := start + terms.habitat.shape[1])
            yield terms, np.concatenate([part[..., rows] for part in parts], dtype=np.float32)


def of_the_place(steps: Steps) -> Nuisance:
    all_terms = []
    for trial in steps.trials:
        terms = _habitat_alone(_bumps(trial), steps.axes)
        all_terms.append(terms.including(_wall(trial)) if np.isinf(trial.period).any() else terms)
    return Nuisance(steps, all_terms)


def _habitat_alone(fields: Basis, axes: int) -> _Terms:
    no_vectors = np.zeros((0, axes * fields.shape[1]), np.float32)
    return _Terms(None, _basis(fields, _lengths(fields)), no_vectors)


def _lengths(columns: Columns | Floats) -> Floats:
    flat = columns.reshape(len(columns), -1)
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", flat, flat)), np.float64)


def _basis(flat: Basis | Floats, lengths: Floats | float) -> Basis:
    """Directions under a thousandth of the rows' first `lengths` are left out, as rounding."""
    scale = 1 / np.maximum(np.broadcast_to(lengths, len(flat)), 1e-15)
    wide = flat.astype(np.float64, copy=False)
    sizes, directions = np.linalg.eigh(wide @ wide.T * np.outer(scale, scale))
    kept = sizes > 1e-6
    mixing = (directions[:, kept] / np.sqrt(sizes[kept])).T * scale
    return np.asarray(mixing.astype(flat.dtype) @ flat, np.float32)


def _bumps(trial: TrialSteps) -> Basis:
    """Gaussians on a grid, as wide as their spacing: any smooth field over the arena."""
    axes, rows = trial.step.shape
    count = min(_BUMPS_ALONG_AN_AXIS[axes], int((rows / _FEWEST_STEPS_A_BUMP) ** (1 / axes)))
    product = np.ones((1, rows), np.float32)
    for along, period in zip(trial.here, trial.period, strict=True):
        if period < np.inf:
            apart = (along * count / period - np.arange(count)[:, None] + count / 2) % count
            apart -= count / 2
        else:
            low, high = np.quantile(along, [0.0005, 0.9995])
            apart = (along - low) * (count - 1) / (high - low or 1) - np.arange(count)[:, None]
        profile = np.exp(-np.minimum(apart**2 / 2, 12).astype(np.float32))
        # Orthonormal along each axis first, or the product would be too ill-conditioned.
        profile = _basis(profile, _lengths(profile)) * np.float32(rows**0.5)
        product = (product[:, None] * profile).reshape(-1, rows)
    return product


def _wall(trial: TrialSteps) -> Columns:
    """Near it an animal may be pushed, slide along, slow down or bounce."""
    here, last = trial.here, trial.history[0]
    gap, normal = outline_of(here, np.isinf(trial.period)).nearest(here)
    approach = (last * normal).sum(axis=0)
    ways = [normal, last, approach * normal, np.abs(approach) * normal]
    if len(here) > 1:  # Round the vertical, which is the first axis of three.
        ways.append(np.vstack([0 * normal[:-2], normal[-1], -normal[-2]]))
    widths = (np.ptp(here, axis=1).max() or 1.0) * np.array(_WALL_WIDTHS)
    nearness = np.exp(-np.minimum(gap / widths[:, None], 20)).astype(np.float32)
    terms: Columns = nearness[:, None, None] * np.array(ways, np.float32)
    return terms.reshape(-1, *here.shape)


def _frame_fields(trial: TrialSteps) -> csr_array:
    """Orthonormal rows that span 1, x and y within each frame; 1 alone where animals are few."""
    frame = np.unique(trial.frame[trial.focal], return_inverse=True)[1]
    starts, present = np.flatnonzero(np.diff(frame, prepend=-1)), np.bincount(frame)
    shapes = []
    for along, period in zip(trial.here, trial.period, strict=True):
        angle = 2 * np.pi * along / period
        shapes += [np.sin(angle), np.cos(angle)] if period < np.inf else [along]
    has_room = (present >= len(shapes) + 3)[frame]
    fields: list[Floats] = []
    for field in (np.ones(frame.size), *(shape * has_room for shape in shapes)):
        for earlier in fields:
            field = field - earlier * np.add.reduceat(field * earlier, starts)[frame]
        length = np.sqrt(np.add.reduceat(field**2, starts))
        fields.append(field / np.where(length > 1e-6, length, np.inf)[frame])
    rows = (frame * len(fields) + np.arange(len(fields))[:, None]).ravel()
    columns = np.tile(np.arange(frame.size), len(fields))
    return csr_array((np.concatenate(fields, dtype=np.float32), (rows, columns)))
