"""Move statistics as tidy tables."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from analysis.fitting.fit import fit_weber
from analysis.fitting.likelihood import SLOPE, D, Likelihood, Shape
from analysis.fitting.profile import profile_interval
from analysis.fitting.result import WeberFit
from analysis.fitting.trials import Trials, weighted_quantiles
from particles import InputError
from particles.array_types import Floats, Integers

_FEWEST_MOVES_FOR_A_SLOPE = 20


def transition_matrix(transitions: pd.DataFrame, bins: int = 50) -> pd.DataFrame:
    """P(C_i, C_j) = moves / trials, on an even grid of `bins` by `bins`.

    Whole counts that span fewer than `bins` get a bin each.
    There is a row for each cell of the grid that holds a trial. `bin_i` and `bin_j` are its
    centre, `c_i` and `c_j` its trial-weighted means, and `low` and `high` a 95% interval for `p`.
    """
    _check_bins(bins)
    data = Trials.of(transitions)
    values = np.concatenate([data.c_i, data.c_j])
    if values.size and np.ptp(values) < bins and not (values % 1).any():
        edges = np.arange(values.min() - 0.5, values.max() + 1)
        bins = edges.size - 1
    else:
        edges = np.histogram_bin_edges(values, bins)
    i, j = (
        np.clip(np.searchsorted(edges, c, side="right") - 1, 0, bins - 1)
        for c in (data.c_i, data.c_j)
    )
    table = pooled_rates(data, i * bins + j)
    centres = (edges[:-1] + edges[1:]) / 2
    table.insert(0, "bin_i", centres[table.index // bins])
    table.insert(1, "bin_j", centres[table.index % bins])
    table.attrs["edges"] = edges.tolist()
    return table.reset_index(drop=True)


def pooled_rates(data: Trials, groups: Integers) -> pd.DataFrame:
    """c_i, c_j, trials, moves, p and its exact binomial interval, indexed by group."""
    sums = {
        "c_i": data.c_i * data.trials,
        "c_j": data.c_j * data.trials,
        "trials": data.trials,
        "moves": data.moves,
    }
    table = pd.DataFrame(sums).groupby(groups).sum()
    trials, moves = table["trials"].to_numpy(), table["moves"].to_numpy()
    return table.assign(
        c_i=table["c_i"] / trials,
        c_j=table["c_j"] / trials,
        p=moves / trials,
        low=np.where(moves > 0, betaincinv(moves, trials - moves + 1, 0.025), 0.0),
        high=np.where(moves < trials, betaincinv(moves + 1, trials - moves, 0.975), 1.0),
    )


def slope_by_density(
    transitions: pd.DataFrame, bins: int = 16, *, z: int | None = None, shape: Shape | None = None
) -> pd.DataFrame:
    """The slope of P against C_j − C_i in each band of C_i: c_i, slope, low, high, trials.

    Weber's law gives slope = γ / c_i. Each band has its own D and slope, fitted with the cap;
    the table's fitted exponent only carries the slope across the band's own width. Bands that
    cannot tell a slope are left out. `z` and `shape` are as in
    `fit_weber`.
    """
    _check_bins(bins)
    return slopes_under(fit_weber(transitions, z=z, shape=shape), Trials.of(transitions), bins)


def slopes_under(fit: WeberFit, data: Trials, bins: int) -> pd.DataFrame:
    data = data[data.c_i > 0]
    exponent = 1.0 if math.isnan(fit.exponent.value) else fit.exponent.value
    rows = []
    for low, high in itertools.pairwise(_band_edges(data, bins)):
        band = data[(data.c_i >= low) & (data.c_i < high)]
        if band.moves.sum() < _FEWEST_MOVES_FOR_A_SLOPE:
            continue
        law = Likelihood(band, fit.shape, fit.z, allow_negative=True)
        if not law.fraction.any():
            continue
        slope = profile_interval(law, law.best_fit(exponent)[0], (D, SLOPE), SLOPE)
        if not math.isnan(slope.value):
            c_i = math.exp(law.log_c_ref)
            rows.append(
                (c_i, slope.value / c_i, slope.low / c_i, slope.high / c_i, band.trials.sum())
            )
    return pd.DataFrame(rows, columns=["c_i", "slope", "low", "high", "trials"], dtype=float)


def _band_edges(data: Trials, bins: int) -> Floats:
    """Even in log C_i, over all but the rarest values."""
    if not data.trials.size:
        return np.zeros(0)
    low, high = weighted_quantiles(data.c_i, data.trials, [1e-4, 1 - 1e-4])
    return np.unique(np.geomspace(low * (1 - 1e-9), high * (1 + 1e-9), bins + 1))


def pool_transitions(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One table from many runs, such as one law on many landscapes, numbered in column `run`."""
    tables = list(tables)
    if not tables:
        raise InputError("There are no transitions tables to pool")
    if len(neighbours := {table.attrs.get("z") for table in tables}) > 1:
        raise InputError(f"Tables with different z cannot be pooled, and these have {neighbours}")
    return pd.concat([table.assign(run=k) for k, table in enumerate(tables)], ignore_index=True)


def _check_bins(bins: int) -> None:
    if not (isinstance(bins, int | np.integer) and 1 <= bins <= 100_000):
        raise InputError(f"bins should be a whole number from 1 to 100,000, not {bins!r}")
