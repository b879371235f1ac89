"""What every fit shares: the deviance of counted moves, and the care that a chance of 0 needs."""

import numpy as np

from analysis.fitting.trials import Trials
from particles.array_types import Floats

# Keeps logarithms finite where a law would give 0 or 1.
TINY = 1e-18
ALMOST_ONE = 1 - 1e-12
_CUSHION_OF_D = 0.05
_FEWEST_MOVES_DUE = 10


def deviance(seen: Floats, p: Floats, trials: Floats) -> Floats:
    """−2 log likelihood of the rates `seen`, summed over the last axis.

    It is measured from a perfect fit, so that 10**15 trials lose no digits.
    """
    gap = seen - p
    moved = seen * np.log1p(np.maximum(gap / p, -ALMOST_ONE))
    stayed = (1 - seen) * np.log1p(np.maximum(-gap / (1 - p), -ALMOST_ONE))
    return np.asarray(2 * (moved + stayed) @ trials)


def cushion_for(data: Trials) -> float:
    """What to add to both the rates seen and the law's, if avoidance takes the chance to 0.

    A row stands at its mean rise. Where the law gives 0 there, the row's gentler rises may still
    have had moves, and one such move would outweigh all other rows. With the cushion the fit is a
    quasi-likelihood one: unbiased still, but with no row of unbounded weight.
    """
    is_uphill = data.rise > 0
    level, uphill = data[~is_uphill], data[is_uphill]
    if not level.moves.any():
        return 0.0
    rate = level.moves.sum() / level.trials.sum()
    if uphill.moves.sum() >= rate * uphill.trials.sum():
        return 0.0
    steepest_first = np.argsort(uphill.c_i / uphill.rise)
    due, made = rate * uphill.trials[steepest_first].cumsum(), uphill.moves[steepest_first].cumsum()
    reaches_zero = ((due >= _FEWEST_MOVES_DUE) & (made < due / 10)).any()
    return float(_CUSHION_OF_D * rate) if reaches_zero else 0.0
