"""The one plot style: colour-blind-safe, with intervals on data and theory in black."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

# Seaborn's "colorblind" palette. Importing seaborn for it would be a tenth of a report's time.
COLOURS = [
    *("#0173b2", "#de8f05", "#029e73", "#d55e00", "#cc78bc"),
    *("#ca9161", "#fbafe4", "#949494", "#ece133", "#56b4e9"),
]
DENSITY_MAP, RATE_MAP, SIGNAL_MAP, SIGNED_MAP = "viridis", "magma", "inferno", "RdBu_r"
THEORY: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.2, "zorder": 5}
_PANEL_INCHES = 4.6, 3.7
_OUR_LOOK: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # Or each drawing searches for a place that is clear of the axes' labels.
    "font.size": 11,
    "legend.fontsize": 10,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.8,
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
}


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """Our look, for the figures of our own pages. A user's `ax` keeps the user's."""
    with matplotlib.style.context(["default", _OUR_LOOK]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # From names in other scripts.
        yield


def panels(columns: int = 1, rows: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure that needs no screen. Make and draw it inside `styled()`."""
    shrink = 1.0 if columns < 3 else 0.8
    width, height = (inches * shrink for inches in _PANEL_INCHES)
    figure = Figure((width * columns, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def or_current(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # It looks for a screen, which our own pages never need.

    return plt.gca()


def plain(text: object) -> str:
    """A user's text, safe from being read as mathematics or as a hidden legend entry."""
    shown = str(text).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def draw_points(ax: Axes, table: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """Column `y` against `x`, with bars from the columns `low` and `high`."""
    bars = [(table[y] - table["low"]).clip(lower=0), (table["high"] - table[y]).clip(lower=0)]
    ax.errorbar(table[x], table[y], bars, fmt="o", markersize=3.5, elinewidth=1, **style)


def draw_band(ax: Axes, table: pd.DataFrame, x: str, y: str, **style: Any) -> None:
    """Column `y` against `x` as a line, in a band from the columns `low` and `high`."""
    (line,) = ax.plot(table[x], table[y], **style)
    ax.fill_between(table[x], table["low"], table["high"], color=line.get_color(), alpha=0.25, lw=0)


def say_nothing_to_draw(ax: Axes, reason: str) -> Axes:
    ax.text(0.5, 0.5, reason, ha="center", va="center", wrap=True, transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])
    return ax
