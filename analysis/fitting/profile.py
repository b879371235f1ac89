"""Profile-likelihood intervals, which stay honest at a bound and where the cap hides the slope."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from analysis.fitting.likelihood import EXPONENT, SLOPE, D, Likelihood
from analysis.fitting.result import Z_95, Estimate
from particles.array_types import Floats


def profile_interval(law: Likelihood, best: Floats, free: Sequence[int], which: int) -> Estimate:
    error, inflation = law.errors(best, free, which)
    others, floor = [k for k in free if k != which], law.deviance(best)
    value = float(best[which])

    def excess(candidate: float) -> float:
        """Standard errors from the best fit, less those at the interval's end."""
        theta = best.copy()
        theta[which] = candidate
        theta[D] = max(theta[D], 0.0 if which == D else 1e-12)  # Scoring cannot leave D = 0.
        rise = law.maximise(theta, others)[1] - floor
        return math.sqrt(max(rise, 0.0) / inflation) - Z_95

    def end(direction: int, bound: float) -> float:
        inner, short = value, -Z_95
        reach = 2.2 * error if math.isfinite(error) else abs(value) or 1e-3
        for _ in range(40):
            outer = value + direction * reach
            outer = min(outer, bound) if direction > 0 else max(outer, bound)
            if (beyond := excess(outer)) > 0:
                return _crossing(excess, (inner, short), (outer, beyond))
            if outer == bound:
                break
            inner, short, reach = outer, beyond, reach * 4
        return bound

    low, high = end(-1, float(law.lowest[which])), end(1, float(law.highest[which]))
    blur = law.resolution * abs(value)
    low = max(value - math.hypot(value - low, blur), float(law.lowest[which]))
    high = min(value + math.hypot(high - value, blur), float(law.highest[which]))
    return Estimate(value if np.isfinite([low, high]).all() else math.nan, low, high)


def _crossing(
    excess: Callable[[float], float], inner: tuple[float, float], outer: tuple[float, float]
) -> float:
    """Where `excess` is 0, between two points (x, excess) on either side of that.

    This is false position, in its Illinois form. The curve is nearly straight, so it takes two or
    three steps, and a whole fit less time than importing scipy.optimize does.
    """
    (a, at_a), (b, at_b) = inner, outer
    for _ in range(60):
        x = b - at_b * (b - a) / (at_b - at_a)
        if abs(at_x := excess(x)) < 1e-4:
            break
        a, at_a = (b, at_b) if at_x * at_b < 0 else (a, at_a / 2)
        b, at_b = x, at_x
    return x


def exponent_interval(law: Likelihood, best: Floats) -> Estimate:
    exponent = profile_interval(law, best, (D, SLOPE, EXPONENT), EXPONENT)
    is_open = exponent.low <= law.lowest[EXPONENT] or exponent.high >= law.highest[EXPONENT]
    return Estimate() if is_open else exponent


def gamma_at_free_exponent(law: Likelihood, best: Floats) -> Estimate:
    """γ = slope × c_ref^(exponent − 1). Its logarithm is all but linear in the parameters, so the
    interval is even on that scale, and carries the exponent's uncertainty."""
    weights = np.array([0.0, 1 / best[SLOPE], law.log_c_ref])
    error, inflation = law.errors_along(best, (D, SLOPE, EXPONENT), weights)
    reach = math.hypot(
        Z_95 * error * math.sqrt(inflation), law.resolution * (1 + abs(law.log_c_ref))
    )
    with np.errstate(over="ignore"):
        values = best[SLOPE] * np.exp(
            (best[EXPONENT] - 1) * law.log_c_ref + reach * np.r_[0, -1, 1]
        )
    value, (low, high) = float(values[0]), sorted(values[1:].tolist())
    return Estimate(value, low, high) if np.isfinite(values).all() else Estimate()
