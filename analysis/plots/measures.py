"""Figures of the tables that `analysis.measures` makes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm

from analysis.plots.style import SIGNED_MAP, THEORY, draw_band, draw_points
from particles.array_types import Floats


def draw_spread(ax: Axes, spread: pd.DataFrame, expected: Floats | None) -> None:
    for column in spread.columns.drop("tick"):
        ax.plot(
            spread["tick"],
            spread[column],
            linewidth=2.5,
            label=column.replace("variance_", "along "),
        )
    if expected is not None:
        ax.plot(spread["tick"], expected, label="$2Dt$", **THEORY)
    ax.set(xlabel="tick", ylabel="variance (cells²)")
    ax.legend()


def draw_displacement(ax: Axes, msd: pd.DataFrame, expected: Floats | None) -> None:
    draw_band(ax, msd, "tick", "msd", label="tracks (95%)")
    if expected is not None:
        ax.plot(msd["tick"], expected, label="diffusion alone, $zDt$", **THEORY)
    ax.set(xlabel="tick", ylabel="mean squared displacement (cells²)")
    ax.legend()


def draw_mean_step(ax: Axes, steps: pd.DataFrame, centre: float, slope: float) -> None:
    shown = steps[steps["samples"] >= steps["samples"].max() / 20]
    shown = shown.assign(offset=shown["position"] - centre)
    draw_points(ax, shown, "offset", "step", label="tracks (95%)")
    ax.plot(shown["offset"], slope * shown["offset"], label="$-γx/σ^2$", **THEORY)
    ax.set(xlabel="$x$, from the centre of the group (cells)", ylabel="mean step (cells in a tick)")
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


def draw_spectrum(ax: Axes, spectrum: pd.DataFrame, fastest: float | None = None) -> None:
    """`fastest` is the wavelength that linear theory grows most."""
    peak = spectrum["wavelength"].to_numpy()[spectrum["amplitude"].argmax()]
    ax.plot(spectrum["frequency"], spectrum["amplitude"], label=f"peak at {peak:.3g} cells")
    if fastest is not None:
        ax.axvline(1 / fastest, label=f"fastest linear mode, {fastest:.3g}", **THEORY)
    ax.set(xlabel="frequency (cycles in a cell)", ylabel="amplitude")
    ax.set_ylim(0, 1.3 * spectrum["amplitude"].max() or None)
    ax.legend(loc="upper right")


def draw_growth(ax: Axes, modes: pd.DataFrame, q: Floats, predicted: Floats) -> None:
    ax.plot(
        modes["q"],
        modes["measured"],
        "o",
        markersize=5 if len(modes) < 50 else 1.5,
        label="measured",
    )
    ax.plot(q, predicted, label="linear theory", **THEORY)
    ax.set(xlabel="$q = Σ (2 - 2 \\cos k)$", ylabel="growth in one cycle")
    ax.legend()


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
