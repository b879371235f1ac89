"""Figures of the tables that `analysis.measures` makes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm
from numpy.typing import ArrayLike

from analysis.plots.style import SIGNED_MAP, THEORY, draw_band, draw_points, plain
from particles.array_types import Floats

SPRING = r"$-γ\,(x - x_0)\,/\,σ^2$"


def draw_theory(ax: Axes, x: ArrayLike, y: ArrayLike, label: str) -> None:
    ax.plot(x, y, label=label, **THEORY)
    ax.legend()


def draw_schedule(ax: Axes, ends: ArrayLike, rates: Mapping[str, ArrayLike]) -> None:
    """Rates that hold from each of `ends` to the next."""
    for label, values in rates.items():
        ax.stairs(values, ends, baseline=None, label=plain(label), linewidth=1.2)
    ax.set(xlabel="tick", ylabel="value in force")
    ax.legend()


def draw_spread(ax: Axes, spread: pd.DataFrame) -> None:
    for column in spread.columns.drop("tick"):
        label = column.replace("variance_", "along ")
        ax.plot(spread["tick"], spread[column], linewidth=2.5, label=label)
    ax.set(xlabel="tick", ylabel="variance (cells²)")
    ax.legend()


def draw_displacement(ax: Axes, msd: pd.DataFrame) -> None:
    draw_band(ax, msd, "tick", "msd", label="tracks (95%)")
    ax.set(xlabel="tick", ylabel="mean squared displacement (cells²)")
    ax.legend()


def draw_mean_step(ax: Axes, steps: pd.DataFrame) -> None:
    shown = steps[steps["samples"] >= steps["samples"].max() / 20]
    draw_points(ax, shown, "position", "step", label="tracks (95%)")
    ax.set(xlabel="$x$ (cells)", ylabel="mean step (cells in a tick)")
    ax.legend()


def draw_histogram_relation(ax: Axes, pairs: pd.DataFrame) -> None:
    table = pairs.assign(
        low=pairs["measured"] - pairs["margin"], high=pairs["measured"] + pairs["margin"]
    )
    draw_points(ax, table, "predicted", "measured", label="pairs of classes (95%)")
    ax.locator_params(nbins=6, steps=[1, 2, 5, 10])
    ax.axline((0, 0), slope=1, label="equal", **THEORY)
    ax.set(
        xlabel=r"$p(j \to i)\,(N_j C_j - N_i C_i)\,/\,N_i C_i$", ylabel=r"$p(i \to j) - p(j \to i)$"
    )
    ax.legend()


def draw_restoration(ax: Axes, errors: pd.DataFrame, label: str | None = None) -> None:
    ax.plot(errors["tick"], errors["error"], label=label)
    ax.set(xlabel="tick", ylabel="RMS error / original's standard deviation")


def draw_spectrum(ax: Axes, spectrum: pd.DataFrame, dominant: float) -> None:
    ax.plot(spectrum["frequency"], spectrum["variance"])
    ax.axvline(1 / dominant, color="C1", label=f"dominant wavelength, {dominant:.3g} cells")
    ax.set(xlabel="frequency (cycles in a cell)", ylabel="share of the variance")
    ax.set_ylim(0, 1.4 * spectrum["variance"].max())
    ax.legend(loc="upper right", frameon=True, edgecolor="none")


def draw_growth(ax: Axes, modes: pd.DataFrame, q: Floats, predicted: Floats) -> None:
    ax.plot(
        modes["q"],
        modes["measured"],
        "o",
        markersize=5 if len(modes) < 50 else 1.5,
        label="measured",
    )
    draw_theory(ax, q, predicted, "linear theory")
    ax.set(xlabel="$q = Σ (2 - 2 \\cos k)$", ylabel="growth in one cycle")


def draw_net_flux(ax: Axes, flux: pd.DataFrame) -> None:
    grid = flux.pivot(index="c_right", columns="c_left", values="flux")
    values = grid.to_numpy()
    values = np.where(np.abs(values) < 1e-12 * flux["c_left"].max(), 0.0, values)  # Rounding error.
    norm = CenteredNorm(halfrange=np.abs(values).max() or 1.0)
    mesh = ax.pcolormesh(grid.columns, grid.index, values, cmap=SIGNED_MAP, norm=norm)
    if values.min() < 0 < values.max():
        ax.contour(grid.columns, grid.index, values, [0], colors="black", linewidths=1.2)
    ax.set(xlabel="$C_{left}$", ylabel="$C_{right}$", aspect="equal")
    ax.figure.colorbar(mesh, ax=ax, label="net flux into the middle cell", shrink=0.85)
