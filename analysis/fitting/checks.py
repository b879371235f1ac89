"""Signs that one linear law is the wrong description of a table."""

import math

import numpy as np
import pandas as pd

from analysis.fitting.likelihood import Likelihood
from analysis.fitting.result import WeberFit
from analysis.fitting.trials import Trials, weighted_quantiles
from particles.array_types import Floats

_FALSE_ALARMS = 1e-4
# With enough trials any law is rejected. Only a misfit this large, beside the response, is told.
_MISFIT_MATTERS = 0.05
_MOST_GROUPS = 100


def misfits(data: Trials, p: Floats, parameters: int = 2) -> bool:
    """Pearson's χ² of a law that gives each row `p`, over groups of like w and like C_i."""
    if not data.moves.any():
        return False
    shares = [0.1, 0.25, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.995]
    by_fraction = np.searchsorted(
        weighted_quantiles(data.rise / data.c_i, data.trials, shares), data.rise / data.c_i
    )
    by_density = np.searchsorted(
        weighted_quantiles(data.c_i, data.trials, [0.25, 0.5, 0.75]), data.c_i
    )
    groups = 4 * by_fraction + by_density
    expected, seen, trials = (
        np.bincount(groups, values) for values in (data.trials * p, data.moves, data.trials)
    )
    enough = expected >= 10
    if enough.sum() <= parameters:
        return False
    freedom = int(enough.sum()) - parameters
    misfit = ((seen - expected)[enough] ** 2 / expected[enough]).sum()
    indifferent = trials * (seen.sum() / trials.sum())
    response = ((indifferent - expected)[enough] ** 2 / expected[enough]).sum()
    matters = misfit - freedom > _MISFIT_MATTERS**2 * response
    return bool(matters) and _is_beyond_chance(misfit, freedom)


def shuns_rises(data: Trials) -> bool:
    """Whether uphill trials became moves clearly less often than the others."""
    share = data.trials[data.rise > 0].sum() / data.trials.sum()
    due = share * data.moves.sum()
    shortfall = due - data.moves[data.rise > 0].sum()
    # Halving the statistic covers the multinomial variance, as below.
    return bool(0 < share < 1 and shortfall > 0) and _is_beyond_chance(
        shortfall**2 / (due * (1 - share)) / 2, 1
    )


def _is_beyond_chance(chi_squared: float, freedom: int) -> bool:
    if chi_squared < freedom + 3 * math.sqrt(2 * freedom):
        return False
    from scipy.special import chdtrc  # Slow to import, and most fits never come this far.

    return bool(chdtrc(freedom, chi_squared) < _FALSE_ALARMS)


def mixture_warning(
    transitions: pd.DataFrame, fit: WeberFit, *, allow_negative: bool
) -> str | None:
    """A likelihood-ratio test of one law against a law for each species and phase."""
    keys = [
        key for key in ("species", "phase") if key in transitions and transitions[key].nunique() > 1
    ]
    if not keys:
        return None
    usable = transitions[(transitions["c_i"] > 0) & (transitions["trials"] > 0)]
    groups = [group for _, group in usable.groupby(keys, observed=True)]
    mend = f"Fit each alone, with groupby({keys})."
    if len(groups) > _MOST_GROUPS:
        return f"The table pools {len(groups)} groups, whose laws may differ. {mend}"
    pooled, *apart = (
        Likelihood(Trials.of(table), fit.shape, fit.z, allow_negative=allow_negative).best_fit(
            fit.exponent_used
        )[1]
        for table in (usable, *groups)
    )
    # Halving the statistic covers the multinomial variance at any cap up to one half.
    if len(groups) < 2 or not _is_beyond_chance((pooled - sum(apart)) / 2, 2 * len(groups) - 2):
        return None
    return f"The law differs by {' and '.join(keys)}, so these pooled values describe none. {mend}"
