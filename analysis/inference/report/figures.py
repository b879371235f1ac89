"""The figures of the test in continuous space, and of the tracks as read."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from analysis.inference.conclusion import LEVEL
from analysis.inference.continuous.blocks import FlipTest
from analysis.inference.positions import Positions, Tracks
from analysis.plots.style import COLOURS, THEORY, draw_points, panels, plain

_TRIALS_DRAWN, _TRACKS_DRAWN, _POINTS_DRAWN = 6, 40, 100_000
_RIVAL: dict[str, Any] = THEORY | {"linestyle": ":"}


def density_figure(table: pd.DataFrame, floor: float, sign: float, unit: str | None) -> Figure:
    """Both laws pass through the points' weighted centre, and so differ only in slope."""
    figure, (ax,) = panels()
    ends = sign * table[["low", "high"]]
    table = table.assign(
        response=sign * table["response"], low=ends.min(axis=1), high=ends.max(axis=1)
    )
    shown, limits = table[table["response"] > 0], table.query("response <= 0 < high")
    weights = (shown["response"] / (shown["high"] - shown["low"])) ** 2
    x, y = np.exp(np.average(np.log(shown[["density", "response"]]), axis=0, weights=weights))
    span = np.array([table["density"].min() / 1.2, table["density"].max() * 1.2])
    draw_points(ax, shown, "density", "response", color=COLOURS[0], label="measured", zorder=6)
    ax.plot(limits["density"], limits["high"], "v", color=COLOURS[0], fillstyle="none")
    ax.plot(span, y * x / span, label="Weber's law: slope −1", **THEORY)
    ax.plot(span, [y, y], label="absolute differences: slope 0", **_RIVAL)
    heights = np.r_[shown["response"], limits["high"], y * x / span]
    length = plain(unit) if unit else "length"
    ax.set(xscale="log", yscale="log", ylim=(heights.min() / 2, heights.max() * 2))
    ax.set_xlabel(f"density of neighbours, {floor:g} + $C$")
    ax.set_ylabel(f"drift {'up' if sign > 0 else 'down'} a unit of $∇C$ ({length}² a frame)")
    _label_plainly(ax, "xy")
    ax.legend(loc="upper right", fontsize="small")
    return figure


def distance_figure(table: pd.DataFrame, unit: str | None) -> Figure:
    figure, (ax,) = panels()
    table = table.assign(distance=(table["near"] + table["far"]) / 2)
    ax.axhline(0, color="0.4", linewidth=0.6)
    ax.plot(table["distance"], table["response"], color=COLOURS[0], linewidth=0.8)
    draw_points(ax, table, "distance", "response", color=COLOURS[0])
    length = plain(unit) if unit else "length"
    ax.set(xscale="log", xlabel=f"distance to the neighbour ({length})")
    ax.set_ylabel(f"drift towards it ({length} a frame)")
    _label_plainly(ax, "x")
    # Bodies can part a hundred times faster than distant neighbours attract.
    distant = np.abs(table[["low", "high"]].to_numpy()[len(table) // 2 :]).max()
    if 0 < 10 * distant < table["response"].abs().max():
        linear = 10.0 ** math.floor(math.log10(distant))
        ax.set_yscale("symlog", linthresh=linear)
        ax.yaxis.set_major_formatter("{x:g}")
    return figure


def _label_plainly(ax: Axes, names: str) -> None:
    for name in names:
        axis = ax.xaxis if name == "x" else ax.yaxis
        low, high = axis.get_view_interval()
        if high < 1000 * low:
            is_wide = high > 4 * low
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)) if is_wide else MaxNLocator(4))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def flips_figure(tests: Mapping[str, FlipTest]) -> Figure:
    figure, axes = panels(len(tests))
    for ax, (title, test) in zip(axes, tests.items(), strict=True):
        counts, edges = np.histogram(test.flipped, 30)
        ax.stairs(counts, edges, fill=True, color="0.7", label="signs flipped")
        ax.axvline(test.size, color=COLOURS[3], linewidth=2, label="as recorded")
        ax.set(title=f"{title}: p = {test.p:.2g}", xlabel="largest z", ylabel="flips")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def estimates_figure(table: pd.DataFrame, key: str) -> Figure:
    """The exponent and the strength in each row of the table. Social rows are filled."""
    figure, axes = panels(2)
    table = table.assign(place=np.arange(len(table)))
    named = table.iloc[:: math.ceil(len(table) / 12)]
    for ax, name in zip(axes, ("exponent", "strength"), strict=True):
        points = table.assign(low=table[f"{name}_low"], high=table[f"{name}_high"])
        for is_social, rows in points.dropna(subset=name).groupby(points["p_social"] < LEVEL):
            fill = COLOURS[0] if is_social else "white"
            draw_points(ax, rows, "place", name, color=COLOURS[0], markerfacecolor=fill, zorder=6)
        ax.axhline(1, **THEORY)
        ax.axhline(0, **_RIVAL)
        labels = [plain(str(one)[-20:]) for one in named[key]]
        ax.set_xticks(named["place"], labels, rotation=90 * (max(map(len, labels)) > 4))
        ax.set(xlabel=key, ylabel=name, xlim=(-0.5, len(table) - 0.5))
    return figure


def tracks_figure(tracks: Tracks) -> Figure:
    trials = tracks.trials[:_TRIALS_DRAWN]
    columns = min(len(trials), 3)
    figure, axes = panels(columns, math.ceil(len(trials) / columns))
    for ax, trial in zip(axes, trials, strict=False):
        _draw_tracks(ax, trial, f" ({plain(tracks.unit)})" if tracks.unit else "")
        ax.set_title(plain(trial.trial))
    for ax in axes[len(trials) :]:
        ax.remove()
    return figure


def _draw_tracks(ax: Axes, trial: Positions, unit: str) -> None:
    """Whole steps, from the start of some tracks, so that a tracker's jumps show."""
    agents = np.unique(np.linspace(0, trial.individuals - 1, _TRACKS_DRAWN).astype(np.int64))
    for start, stop in np.searchsorted(trial.agent, np.column_stack([agents, agents + 1])):
        rows = slice(start, min(stop, start + _POINTS_DRAWN // _TRACKS_DRAWN))
        frame, place = trial.frame[rows], trial.place[:, rows]
        has_wrapped = (np.abs(np.diff(place)) > trial.period[:, None] / 2).any(axis=0)
        breaks = np.flatnonzero(has_wrapped | (np.diff(frame) > 1)) + 1
        points = np.vstack([frame, place])[[-1, -2]]  # On a line, x against the frame.
        ax.plot(
            *np.insert(points, breaks, np.nan, axis=1), linewidth=0.6, marker=".", markevery=[0]
        )
    is_line = len(trial.place) == 1
    ax.set(xlabel=f"x{unit}", ylabel="frame" if is_line else f"y{unit}")
    if not is_line:
        ax.set_aspect("equal", adjustable="datalim")
