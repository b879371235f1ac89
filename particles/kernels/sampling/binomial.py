"""Exact binomial draws for any n up to 2**53, with no normal approximation."""

import math

import numpy as np

from particles.kernels.jit import inline, outlined
from particles.kernels.sampling.philox import uniform_pair

# Each binomial of an item owns this many of its draws. An attempt at rejection sampling
# succeeds more than half the time, so they cannot run out.
DRAWS_PER_BINOMIAL = 2**16
SMALLEST_MEAN_FOR_REJECTION = 10.0
_HALF_LOG_TAU = 0.5 * math.log(math.tau)
_SMALL_STIRLING_ERRORS = np.array(
    [math.lgamma(k + 1) - (k + 0.5) * math.log(k + 1) + k + 1 - _HALF_LOG_TAU for k in range(32)]
)


@outlined
def binomial(n: float, p: float, key: np.uint64, item: int, which: int, tick: int) -> float:
    """The successes in `n` trials; `which` tells apart the binomials of one item in one tick."""
    rarer = min(p, 1.0 - p)
    draw = which * DRAWS_PER_BINOMIAL
    if n == 0.0 or rarer <= 0.0:
        count = 0.0
    elif n * rarer < SMALLEST_MEAN_FOR_REJECTION:
        count = _by_inversion(n, rarer, uniform_pair(key, item, draw, tick)[0])
    else:
        count = _by_rejection(n, rarer, key, item, draw, tick)
    return count if p <= 0.5 else n - count


@inline
def _by_inversion(n: float, p: float, u: float) -> float:
    """Walk up the distribution from 0 until it has gathered probability `u`."""
    odds = p / (1.0 - p)
    mass = math.exp(n * math.log1p(-p))
    k = 0.0
    # Rounding can leave a sliver of `u` that the far tail would never use up.
    while u > mass and k < n and mass > 2.0**-64:
        u -= mass
        mass *= odds * (n - k) / (k + 1.0)
        k += 1.0
    return k


@inline
def _by_rejection(n: float, p: float, key: np.uint64, item: int, draw: int, tick: int) -> float:
    while True:
        u, v = uniform_pair(key, item, draw, tick)
        draw += 1
        k, is_sure, height = propose(n, p, u, v)
        if 0.0 <= k <= n and (
            is_sure or math.log(height) <= log_mass_ratio(n, p, k, np.floor((n + 1.0) * p))
        ):
            return k


@inline
def propose(n: float, p: float, u: float, v: float) -> tuple[float, bool, float]:
    """Transformed rejection with a squeeze: BTRS, with the constants of Hörmann (1993).

    Return a count, whether the squeeze accepts it, and else what P(count) / P(mode) must reach.
    """
    spread = math.sqrt(n * p * (1.0 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p
    # The whole part of the mean is set aside, so that a huge one cannot round the fraction away.
    whole = np.floor(n * p)
    centre = n * p - whole + 0.5
    margin = 0.5 - abs(u - 0.5)
    k = float(whole + np.floor((2.0 * a / margin + b) * (u - 0.5) + centre))
    height = v * (2.83 + 5.1 / b) * spread / (a / (margin * margin) + b)
    return k, (margin >= 0.07) & (v * b <= 0.92 * b - 4.2), height


@outlined
def log_mass_ratio(n: float, p: float, k: float, mode: float) -> float:
    """log(P(k) / P(mode)), arranged so that no two terms of size n must cancel."""
    gap = k - mode
    return (
        gap * math.log(p * (n - k + 1.0) / ((1.0 - p) * (k + 1.0)))
        - (mode + 0.5) * math.log1p(gap / (mode + 1.0))
        - (n - mode + 0.5) * math.log1p(-gap / (n - mode + 1.0))
        + (_stirling_error(mode) - _stirling_error(k))
        + (_stirling_error(n - mode) - _stirling_error(n - k))
    )


@inline
def _stirling_error(k: float) -> float:
    """log k! − ((k + ½) log(k + 1) − (k + 1) + ½ log 2π), to the last bit of log k!."""
    if k < _SMALL_STIRLING_ERRORS.size:
        return float(_SMALL_STIRLING_ERRORS[int(k)])
    inverse = 1.0 / (k + 1.0)
    square = inverse * inverse
    return inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260 - square * (1 / 1680))))
