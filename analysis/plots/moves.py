"""Figures of move statistics, after the paper's figure 3."""

import itertools
import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from analysis.fitting.fit import fit_weber
from analysis.fitting.ranking import Ranking
from analysis.fitting.result import WeberFit
from analysis.fitting.rivals import Rival
from analysis.fitting.trials import Trials, weighted_quantiles
from analysis.moves import pooled_rates, slopes_under, transition_matrix
from analysis.plots.style import (
    DENSITY_MAP,
    RATE_MAP,
    THEORY,
    draw_points,
    or_current,
    say_nothing_to_draw,
)
from particles.array_types import Floats

_FEWEST_TRIALS = 50
# The table's own bins are up to this share of C_i wide. A finer grid would show empty stripes.
_STORED_WIDTH = 1 / 32
# Neighbours that differ by less than this share of the whole range leave a mere diagonal.
_SLIVER = 0.15
_COLUMNS, _ROWS_EACH_WAY = 24, 8
_CURVE_POINTS = 18


def plot_transition_matrix(
    transitions: pd.DataFrame, bins: int = 50, *, ax: Axes | None = None
) -> Axes:
    """P(C_i, C_j) as a heat map. Cells of the grid with under 50 trials are left blank."""
    ax, data = or_current(ax), Trials.of(transitions)
    ax.set(xlabel="$C_i$, where the agent is", ylabel="$C_j$, the neighbouring cell")
    if not data.trials.size:
        return say_nothing_to_draw(ax, "No trials")
    values = np.concatenate([data.c_i, data.c_j])
    finest = max(values.max() * _STORED_WIDTH / 2, 1.0 if (data.c_i % 1 == 0).any() else 0.0)
    steps = int(np.ptp(values) / finest) if finest else 0
    matrix = transition_matrix(transitions, min(bins, steps + 1))
    edges = np.array(matrix.attrs["edges"])
    matrix = matrix[matrix["trials"] >= min(_FEWEST_TRIALS, matrix["trials"].max())]
    grid = np.full((edges.size - 1, edges.size - 1), np.nan)
    grid[
        np.searchsorted(edges, matrix["bin_j"]) - 1, np.searchsorted(edges, matrix["bin_i"]) - 1
    ] = matrix["p"]
    mesh = ax.pcolormesh(edges, edges, grid, cmap=RATE_MAP)
    ax.axline((edges[0], edges[0]), slope=1, color="0.6", linewidth=0.6)
    ax.figure.colorbar(mesh, ax=ax, label="$P(C_i, C_j)$")
    return ax


def draw_rates(ax: Axes, transitions: pd.DataFrame) -> None:
    """The heat map of P, with C_j − C_i upwards if C_j would leave most of it blank."""
    data = Trials.of(transitions)
    if not data.rise.any():
        plot_transition_matrix(transitions, ax=ax)
        return
    low, high = weighted_quantiles(data.c_i, data.trials, [1e-3, 1 - 1e-3])
    reach = weighted_quantiles(np.abs(data.rise), data.trials, [0.995])[0]
    if not 0 < reach < _SLIVER * (high - low):
        plot_transition_matrix(transitions, ax=ax)
        return
    edges = [_even_edges(data.c_i, low, high, _COLUMNS)]
    edges.append(_even_edges(data.rise, -reach, reach, 2 * _ROWS_EACH_WAY))
    trials, moves = (
        np.histogram2d(data.c_i, data.rise, edges, weights=weights)[0].T
        for weights in (data.trials, data.moves)
    )
    # Rates from few moves would set the colour scale by their noise.
    is_shown = trials >= min(max(_FEWEST_TRIALS, trials.sum() / trials.size / 50), trials.max())
    rates = np.divide(moves, trials, out=np.full(trials.shape, np.nan), where=is_shown)
    mesh = ax.pcolormesh(*edges, rates, cmap=RATE_MAP)
    ax.set(xlabel="$C_i$, where the agent is", ylabel="$C_j - C_i$")
    ax.figure.colorbar(mesh, ax=ax, label="$P$")


def _even_edges(values: Floats, low: float, high: float, bins: int) -> Floats:
    """Bins of whole numbers each hold equally many, so that none is left empty."""
    if (values % 1).any():
        return np.linspace(low, high, bins + 1)
    width = math.ceil((high - low + 1) / bins)
    return np.arange(low - 0.5, high + width, width)


def plot_response(
    transitions: pd.DataFrame, fit: WeberFit | None = None, *, ax: Axes | None = None
) -> Axes:
    """P against C_j − C_i in four bands of C_i, with 95% intervals and the fitted law.

    With no `fit`, a threshold or a saturating response is drawn if the moves show one.
    """
    curve = None
    if fit is None:
        fit = fit_weber(transitions, allow_negative=True)
        curve = Ranking.of(transitions, fit, allow_negative=True).curve if fit.bends else None
    return draw_response(or_current(ax), transitions, (curve or fit).predict)


def draw_response(
    ax: Axes, transitions: pd.DataFrame, predict: Callable[[Floats, Floats], Floats]
) -> Axes:
    data = Trials.of(transitions)
    ax.set(xlabel="$C_j - C_i$", ylabel="$P$, moves in a trial")
    data = data[data.c_i > 0]
    if not data.trials.size:
        return say_nothing_to_draw(ax, "No trials")
    cuts = np.unique(weighted_quantiles(data.c_i, data.trials, [0.01, 0.08, 0.3, 0.7]))
    bands = list(itertools.pairwise([*cuts, math.inf]))
    colours = colormaps[DENSITY_MAP](np.linspace(0.7, 0.1, len(bands)))
    for colour, (low, high) in zip(colours, bands, strict=True):
        band = data[(data.c_i >= low) & (data.c_i < high)]
        reach = weighted_quantiles(np.abs(band.rise), band.trials, [0.98])[0] or 1.0
        band = band[np.abs(band.rise) <= reach]
        groups = (np.sign(band.rise) * np.ceil(5 * np.abs(band.rise) / reach)).astype(np.int64)
        rates = pooled_rates(band, groups).assign(rise=lambda t: t["c_j"] - t["c_i"])
        label = f"$C_i$ ≈ {np.average(band.c_i, weights=band.trials):,.4g}"
        draw_points(ax, rates, "rise", "p", color=colour, label=label)
        # The law is averaged over the same trials as the points, since a band has some width.
        expected = (
            pd.Series(band.trials * predict(band.c_i, band.c_j)).groupby(groups).sum(min_count=1)
        )
        ax.plot(rates["rise"], expected / rates["trials"], color=colour, linewidth=1)
    ax.legend(fontsize="small", handletextpad=0.1, borderaxespad=0.1)
    return ax


def draw_curve(ax: Axes, transitions: pd.DataFrame, curve: Rival) -> None:
    """P against the Weber fraction, which alone sets it under a curved law."""
    data = Trials.of(transitions)
    data = data[data.c_i > 0]
    w = data.rise / data.c_i
    reach = max(weighted_quantiles(w[w > 0], data.trials[w > 0], [0.95])[0], 1.5 * curve.threshold)
    is_shown = (-reach / 4 <= w) & (w <= reach)
    data, w = data[is_shown], w[is_shown]
    # No point pools trials from both sides of the threshold.
    groups = 2 * np.ceil(_CURVE_POINTS * w / reach).astype(np.int64) + (w >= curve.threshold)
    rates = pooled_rates(data, groups)
    rates["w"] = pd.Series(w * data.trials).groupby(groups).sum() / rates["trials"]
    draw_points(ax, rates, "w", "p", label="measured")
    line = np.linspace(w.min(), reach, 400)
    label = curve.name.replace(" with", "\nwith")
    ax.plot(line, curve.predict(np.ones(line.size), 1 + line), label=label, **THEORY)
    ax.set(xlabel="Weber fraction, $(C_j - C_i) / C_i$", ylabel="$P$")
    ax.legend()


def plot_slopes(
    transitions: pd.DataFrame, fit: WeberFit | None = None, *, ax: Axes | None = None
) -> Axes:
    """The slope against C_i, with the fitted law over it: on log axes, if there is a response."""
    ax, fit = or_current(ax), fit or fit_weber(transitions, allow_negative=True)
    ax.set(xlabel="$C_i$", ylabel="slope of $P$ against $C_j - C_i$")
    slopes = slopes_under(fit, Trials.of(transitions), bins=16)
    if slopes.empty:
        return say_nothing_to_draw(ax, "These moves show no slope")
    draw_points(ax, slopes, "c_i", "slope", label="measured")
    c_i = np.geomspace(slopes["c_i"].min() / 1.1, slopes["c_i"].max() * 1.1)
    fitted = fit.gamma.value / c_i**fit.exponent_used
    if not math.isnan(fit.gamma.value):
        power = f"^{{{fit.exponent_used:z.2f}}}" if fit.exponent_is_free else ""
        ax.plot(c_i, fitted, label=f"$γ / C_i{power}$, with γ = {fit.gamma.value:.3g}", **THEORY)
    ax.set_xscale("log")
    if c_i[-1] < 100 * c_i[0]:  # Too short a range for whole decades to label it.
        ax.xaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5)) if c_i[-1] > 4 * c_i[0] else MaxNLocator(4)
        )
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    if fit.responds and fit.gamma.value > 0:
        ax.set_yscale("log")
        shown = np.concatenate([slopes.loc[slopes["low"] > 0, "slope"], fitted])
        ax.set_ylim(shown.min() / 2, shown.max() * 2)
    else:
        ax.axhline(0, color="0.6", linewidth=0.6)
    ax.legend()
    return ax
