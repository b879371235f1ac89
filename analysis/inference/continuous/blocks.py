"""Tests and intervals that treat whole blocks of steps, and not single steps, as independent.

All that they need of the data is each block's Gram matrix: the sums of products of its columns.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from analysis.fitting.result import Estimate
from analysis.inference.conclusion import LEVEL
from particles.array_types import Floats

Columns = NDArray[np.float32]  # [column, axis, row]
FLIPS = 1999


@dataclass(frozen=True)
class Blocks:
    edges: list[int]
    are_trials: bool

    def __len__(self) -> int:
        return len(self.edges) - 1

    def grams(self, *parts: Columns) -> Floats:
        """[block, column, column], over the columns of all the parts."""
        grams = []
        for start, stop in itertools.pairwise(self.edges):
            block = np.concatenate([part[..., start:stop] for part in parts], dtype=np.float64)
            flat = block.reshape(len(block), block[0].size)
            grams.append(flat @ flat.T)
        return np.array(grams)


@dataclass(frozen=True)
class FlipTest:
    """The candidate that agrees best with the steps, as a z-score, and its p among the flips."""

    p: float = math.nan
    z: float = math.nan
    size: float = math.nan  # |z| or what confirms it, and below 0 for the wrong sign.
    candidate: int = 0
    flipped: tuple[float, ...] = ()  # The largest |z| in each flip.

    @property
    def rejects(self) -> bool:
        return self.p < LEVEL


UNTESTED = FlipTest()


def z_scores(scores: Floats) -> Floats:
    """For each column, its sum over blocks in units of its own scatter about 0."""
    return np.asarray(scores.sum(axis=0) / np.sqrt((scores**2).sum(axis=0) + 1e-300))


def flip_test(
    scores: Floats,
    rng: np.random.Generator,
    signs: Floats | float | None = None,
    *,
    confirmed_by: Sequence[Floats] = (),
) -> FlipTest:
    """With no response, Σ residual × regressor by [block, candidate] is as likely negative.

    Given `signs`, a candidate counts only if its z has that sign. The flips stay two-sided.
    A candidate is only as strong as its weakest z in the other scores that it is `confirmed_by`.
    """
    scores = scores / np.sqrt((scores**2).sum(axis=0) + 1e-300)
    z = scores.sum(axis=0)
    flipped = np.abs(rng.choice([-1.0, 1.0], (FLIPS, len(scores))) @ scores).max(axis=1)
    signs = np.sign(z) if signs is None else signs
    size = (np.array([z, *map(z_scores, confirmed_by)]) * signs).min(axis=0)
    best = int(size.argmax())
    as_large = int((flipped >= size[best] * (1 - 1e-9)).sum())
    p = (1 + as_large) / (1 + FLIPS)
    return FlipTest(p, float(z[best]), float(size[best]), best, tuple(flipped.tolist()))


def inverse(gram: Floats) -> Floats:
    """Of one matrix or a stack, leaving out combinations of columns that are all but 0."""
    size = np.sqrt(np.einsum("...ii->...i", gram)) + 1e-150
    scale = size[..., :, None] * size[..., None, :]
    return np.asarray(np.linalg.pinv(gram / scale, rcond=1e-9, hermitian=True) / scale)


def beyond(grams: Floats, removed: list[int], kept: list[int]) -> Floats:
    """The Gram matrices of the `kept` columns, once the `removed` ones are projected out."""
    total, mixing = grams.sum(axis=0), np.eye(grams.shape[1])[:, kept]
    if removed:
        mixing[removed] -= inverse(total[np.ix_(removed, removed)]) @ total[np.ix_(removed, kept)]
    return np.asarray(mixing.T @ grams @ mixing)


def leaving_one_out(grams: Floats) -> Floats:
    """The Gram matrix of all blocks, and then of all but each."""
    total = grams.sum(axis=0)
    return np.concatenate([total[None], total - grams])


def slopes(grams: Floats) -> Floats:
    """Least squares of the first column on the rest, for each of a stack."""
    return np.asarray((inverse(grams[:, 1:, 1:]) @ grams[:, 1:, :1])[..., 0])


def jackknife(values: Floats, *, misfit: float = 0.0, level: float = LEVEL) -> Estimate:
    """From a value in the order of `leaving_one_out`. `misfit` widens the interval."""
    value, freedom = float(values[0]), len(values) - 2
    error = float(values[1:].std()) * math.sqrt(freedom)
    reach = math.hypot(float(stdtrit(freedom, 1 - level / 2)) * error, misfit)
    return Estimate(value, value - reach, value + reach) if math.isfinite(reach) else Estimate()
