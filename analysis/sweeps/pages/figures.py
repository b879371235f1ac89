"""The figures of a sweep. Each takes the rows of the runs that finished."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, TwoSlopeNorm
from matplotlib.ticker import FuncFormatter, MaxNLocator

from analysis.plots.style import DENSITY_MAP, SIGNED_MAP, THEORY, draw_band, plain
from analysis.sweeps.pages.findings import is_numeric

MOST_LINES = 8
_MOST_TICKS = 8
# Positive values that span more than this factor get a logarithmic scale.
_WIDE = 20


def draw_curves(ax: Axes, table: pd.DataFrame, key: str, others: list[str], measure: str) -> None:
    """A measure against one key, with a line for each setting of the other keys."""
    places = _places(table[key])
    if not is_numeric(table[key]):
        table = table.assign(**{key: table[key].map(places.get_loc)})
        _label_places(ax, "x", places)
    lines = list(table.groupby(others, sort=False)) if others else [((), table)]
    shown = np.linspace(0, len(lines) - 1, min(len(lines), MOST_LINES)).round().astype(int)
    colours = mpl.colormaps[DENSITY_MAP](np.linspace(0, 0.9, len(shown)))
    for number, colour in zip(shown, colours, strict=True):
        values, rows = lines[number]
        style = {"color": colour, "label": ", ".join(map(_text, values))} if others else {}
        draw_band(ax, _band(rows, key, measure), key, "mean", marker="o", markersize=3, **style)
    ax.set(xlabel=plain(key), ylabel=plain(measure))
    ax.update_datalim([(table[key].min(), 0), (table[key].max(), 0)], updatey=False)  # Show blanks.
    if _is_wide(table[key]):
        ax.set_xscale("log")
    if _is_wide(_with_means(table, [key, *others], measure)[measure]):
        ax.set_yscale("log")


def draw_heat_map(ax: Axes, table: pd.DataFrame, x: str, y: str, measure: str) -> None:
    columns, rows = _places(table[x]), _places(table[y])
    means = _means(table, x, y, measure).reindex(index=rows, columns=columns)
    norm = LogNorm() if _is_wide(table[measure]) and means.notna().any(axis=None) else None
    image = ax.imshow(means, cmap=DENSITY_MAP, norm=norm, origin="lower", aspect="auto")
    ax.figure.colorbar(image, ax=ax)
    _label_places(ax, "x", columns)
    _label_places(ax, "y", rows)
    ax.set(xlabel=plain(x), ylabel=plain(y), title=plain(measure))


def draw_stability(ax: Axes, table: pd.DataFrame, D: str, gamma: str) -> None:
    with np.errstate(divide="ignore"):
        powers = np.log2(table["spread_ratio"].where(table["spread_ratio"] > 0))
    means = _means(table.assign(power=powers), D, gamma, "power")
    reach = max(float(np.nanmax(np.abs(means))), 1e-3)
    norm = TwoSlopeNorm(0, -reach, reach)
    mesh = ax.pcolormesh(means.columns, means.index, means, cmap=SIGNED_MAP, norm=norm)
    ax.figure.colorbar(
        mesh,
        ax=ax,
        label="Spread at the end / at the start",
        ticks=MaxNLocator(6, steps=[1, 2, 5], symmetric=True),
        format=FuncFormatter(lambda power, _: f"{2**power:.3g}"),
    )
    ax.set(xlabel="D", ylabel="γ", xlim=ax.get_xlim(), ylim=ax.get_ylim())
    ax.axline((0, 0), slope=1, label="γ = D", **THEORY)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)


def draw_convergence(ax: Axes, table: pd.DataFrame, key: str) -> None:
    band = _band(table[table["relative_deviation"] > 0], key, "relative_deviation")
    draw_band(ax, band, key, "mean", marker="o", markersize=4, label="Agents")
    agents, last = band[key].to_numpy(np.float64), band.iloc[-1]
    ax.plot(agents, last["mean"] * np.sqrt(last[key] / agents), label="$N^{-1/2}$", **THEORY)
    ax.set(xscale="log", yscale="log", xlabel="Agents, N", ylabel="RMS deviation / mean density")
    ax.legend()


def _band(table: pd.DataFrame, key: str, measure: str) -> pd.DataFrame:
    runs = _with_means(table, [key], measure).groupby(key)[measure]
    band = {"mean": runs.mean(), "low": runs.quantile(0.025), "high": runs.quantile(0.975)}
    return pd.DataFrame(band).reset_index()


def _means(table: pd.DataFrame, x: str, y: str, measure: str) -> pd.DataFrame:
    return _with_means(table, [y, x], measure).groupby([y, x])[measure].mean().unstack()


def _with_means(table: pd.DataFrame, keys: list[str], measure: str) -> pd.DataFrame:
    """Blank wherever one of the runs is infinite: the mean of the others would be too small."""
    is_infinite = table[measure].abs() == np.inf
    has_none = is_infinite.groupby([table[key] for key in keys]).transform("any")
    return table[keys].join(table[measure].mask(has_none))


def _places(column: "pd.Series[float]") -> "pd.Index[float]":
    """Numbers by size, and words as they were given."""
    places: pd.Index[float] = pd.Index(column.unique())
    return places.sort_values() if is_numeric(column) else places


def _label_places(ax: Axes, axis: str, places: "pd.Index[float]") -> None:
    ticks = range(0, len(places), -(-len(places) // _MOST_TICKS))
    labels = [_text(places[tick]) for tick in ticks]
    getattr(ax, f"set_{axis}ticks")(ticks, labels)
    if axis == "x" and sum(map(len, labels)) > 20:
        ax.tick_params("x", labelrotation=45)


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else plain(str(value)[-30:])


def _is_wide(column: "pd.Series[float]") -> bool:
    column = column[column.abs() < np.inf]
    return bool(column.min() > 0 and column.max() > _WIDE * column.min())
