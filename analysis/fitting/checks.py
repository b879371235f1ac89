"""Signs that one linear law is the wrong description of a table."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from analysis.fitting.likelihood import Likelihood
from analysis.fitting.result import WeberFit
from analysis.fitting.trials import Trials, weighted_quantiles
from particles.array_types import Floats

_FALSE_ALARMS = 1e-4
# With enough trials any law is rejected. Only a misfit this large, beside the response, is told.
_MISFIT_MATTERS = 0.05
_MOST_GROUPS = 100


def misfits(law: Likelihood, best: Floats) -> bool:
    """Pearson's χ², over groups of like Weber fraction and like C_i."""
    data = law.data
    shares = [0.1, 0.25, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 0.995]
    by_fraction = np.searchsorted(
        weighted_quantiles(data.rise / data.c_i, data.trials, shares), data.rise / data.c_i
    )
    by_density = np.searchsorted(
        weighted_quantiles(data.c_i, data.trials, [0.25, 0.5, 0.75]), data.c_i
    )
    groups = 4 * by_fraction + by_density
    expected, seen, trials = (
        np.bincount(groups, values)
        for values in (data.trials * law.probability(best), data.moves, data.trials)
    )
    enough = expected >= 10
    if enough.sum() <= 2:
        return False
    freedom = int(enough.sum()) - 2
    misfit = ((seen - expected)[enough] ** 2 / expected[enough]).sum()
    indifferent = trials * (seen.sum() / trials.sum())
    response = ((indifferent - expected)[enough] ** 2 / expected[enough]).sum()
    is_real = chdtrc(freedom, misfit) < _FALSE_ALARMS
    return bool(is_real and misfit - freedom > _MISFIT_MATTERS**2 * response)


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
    if (
        len(groups) < 2
        or chdtrc(2 * len(groups) - 2, max(pooled - sum(apart), 0) / 2) > _FALSE_ALARMS
    ):
        return None
    return f"The law differs by {' and '.join(keys)}, so these pooled values describe none. {mend}"
