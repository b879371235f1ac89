"""The figures of the lattice fit."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from analysis.inference.lattice.walks import Walks
from analysis.plots.style import (
    COLOURS,
    DENSITY_MAP,
    draw_points,
    panels,
    plain,
    say_nothing_to_draw,
)
from particles.array_types import Floats

_MOST_POINTS = 2000


def occupancy_figure(walks: Walks, unit: str | None) -> Figure:
    figure, (place, time) = panels(2)
    _draw_occupancy(place, walks, f" ({plain(unit)})" if unit else "")
    stretches = np.array_split(walks.present, min(walks.frames, _MOST_POINTS))
    time.plot(np.linspace(0, walks.frames - 1, len(stretches)), [part.mean() for part in stretches])
    time.set(xlabel="frames used", ylabel="animals in view", ylim=(0, 1.1 * walks.present.max()))
    return figure


def _draw_occupancy(ax: Axes, walks: Walks, unit: str) -> None:
    """In the tracks' own coordinates. Three axes are summed along z."""
    lattice, mesh = walks.lattice, walks.mesh
    mean = np.ma.masked_array(walks.visits / walks.frames, ~lattice.is_open).reshape(lattice.shape)
    ends = mesh.origin + mesh.cell * mesh.sizes
    ax.set_xlabel(f"x{unit}")
    if mean.ndim == 1:
        centres = mesh.origin + mesh.cell * (np.arange(mean.size) + 0.5)
        ax.plot(centres, mean, drawstyle="steps-mid", marker="o" if mean.size <= 32 else "")
        ax.set(ylabel="mean count in a cell", ylim=(0, None))
        return
    image = ax.imshow(
        mean.sum(axis=0) if mean.ndim == 3 else mean,
        cmap=DENSITY_MAP,
        vmin=0,
        origin="lower",
        extent=(mesh.origin[-1], ends[-1], mesh.origin[-2], ends[-2]),
        aspect="equal" if 1 / 4 <= mesh.sizes[-1] / mesh.sizes[-2] <= 4 else "auto",
    )
    ax.set(ylabel=f"y{unit}", facecolor="0.82")
    label = "mean count in a cell" if mean.ndim == 2 else "mean count, summed along z"
    ax.figure.colorbar(image, ax=ax, label=label, shrink=0.85)


def control_figure(gamma: float, controls: Floats) -> Figure:
    figure, (ax,) = panels()
    ax.hist(controls, bins=20, color="0.7", label="shifted in time")
    ax.axvline(gamma, color=COLOURS[3], linewidth=2, label="as recorded")
    ax.set(xlabel="γ", ylabel="controls")
    ax.xaxis.set_major_locator(MaxNLocator(5))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def scales_figure(grid: pd.DataFrame, cell: float, step: int, unit: str | None) -> Figure:
    steps = grid.groupby("step")
    figure, axes = panels(*((2, 2) if len(steps) == 4 else (len(steps), 1)))
    for ax, (frames, rows) in zip(axes, steps, strict=True):
        ax.set(title=f"Step {frames}", xlabel=f"cell ({plain(unit)})" if unit else "cell")
        ax.set_ylabel("γ")
        if rows["gamma"].isna().all():
            say_nothing_to_draw(ax, "These data cannot tell")
            continue
        rows = rows.assign(place=np.arange(len(rows)))
        ax.axhline(0, color="0.4", linewidth=0.6)
        ax.vlines(rows["place"], rows["control_low"], rows["control_high"], "0.82", linewidth=12)
        draw_points(ax, rows, "place", "gamma", color=COLOURS[0], zorder=3)
        ax.set_xticks(rows["place"], [f"{size:g}" for size in rows["cell"]])
        ax.set_xlim(-0.5, len(rows) - 0.5)
        for place, size, gamma in rows[["place", "cell", "gamma"]].to_numpy():
            if frames == step and math.isclose(size, cell):
                ax.plot(place, gamma, "o", color=COLOURS[3], markersize=10, fillstyle="none")
    return figure
