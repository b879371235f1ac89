"""A field on any lattice: a curve, an image, hexagons or a graph."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.image import AxesImage

from analysis.frames import field_of, frame, species_of, ticks_of
from analysis.plots.style import COLOURS, DENSITY_MAP, SIGNAL_MAP, or_current, plain
from particles import InputError, Run
from particles.array_types import Floats
from particles.lattice import Grid, Hexagonal, Lattice, Network

Redraw = Callable[[Floats], Artist]
MOST_SITES_DRAWN, MOST_SITES_NAMED = 1000, 30
_INK = 12  # The length of all tracks drawn, in widths of the lattice.
_WALL_COLOUR = "0.82"


def plot_density(
    run: Run,
    tick: int | None = None,
    *,
    species: str | None = None,
    field: str = "density",
    tracks: int = 30,
    ax: Axes | None = None,
) -> Axes:
    """One frame, by default the last, with up to `tracks` tracks on it. In 3D, the middle slice.

    `field` is "density", or "signal" for what the agents have laid.
    """
    ax, ticks, names = or_current(ax), ticks_of(run), species_of(run)
    tick = int(ticks[-1]) if tick is None else tick
    if tick not in ticks:
        raise InputError(f"Tick {tick} is not a frame. See run.density.tick")
    if species is not None and species not in names:
        raise InputError(f"This run has no species called {species!r}")
    index, lattice = int(np.searchsorted(ticks, tick)), run.setup.lattice
    if species is not None and field == "signal":
        raise InputError("All species lay one signal, so it has no species to choose")
    values = field_of(run, field, index)
    if species is not None:
        values = frame(run, index)[names.index(species)]
    draw_field(ax, lattice, values, **look_of(field, values[lattice.is_open]))
    if shows_tracks(run) and isinstance(lattice, Grid):
        shown = run.tracks[run.tracks["tick"] <= tick]
        shown = shown[
            shown["agent"].isin(shown.loc[shown["tick"] == tick, "agent"])
        ]  # Not removed.
        _draw_tracks(
            ax, lattice, shown if species is None else shown[shown["species"] == species], tracks
        )
    whose = "Signal" if field == "signal" else species and plain(species)
    ax.set_title(f"{whose}, tick {tick:,}" if whose else f"Tick {tick:,}")
    return ax


def look_of(field: str, values: Floats) -> dict[str, Any]:
    """How `draw_field` shows the density or the signal. Faint trails need a logarithmic scale."""
    if field == "density":
        return {}
    look: dict[str, Any] = {"label": field, "cmap": SIGNAL_MAP}
    if np.median(values) < values.max() / 20:
        look["norm"] = SymLogNorm(10.0 ** (math.floor(math.log10(values.max())) - 2), linscale=0.5)
    return look


def shows_tracks(run: Run) -> bool:
    shape = run.setup.lattice.shape
    return len(shape) == 2 and min(shape) > 1 and not run.tracks.empty


def draw_field(
    ax: Axes,
    lattice: Lattice,
    values: Floats,
    *,
    limits: tuple[float, float] | None = None,
    label: str = "density",
    cmap: str = DENSITY_MAP,
    norm: Normalize | None = None,
) -> Redraw:
    """Draw a flat field, with row 0 at the top.

    Return a function that swaps in another field, and gives the artist that it changed.
    """
    drawn: AxesImage | Collection
    if isinstance(lattice, Network) and lattice.cells <= MOST_SITES_DRAWN:
        drawn = _draw_graph(ax, lattice)
    elif sum(size > 1 for size in lattice.shape) <= 1:
        return _draw_curve(ax, lattice, values, limits, label)
    elif isinstance(lattice, Hexagonal):
        drawn = _draw_hexagons(ax, lattice)
    else:
        drawn = ax.imshow(_slice(lattice, values), interpolation="auto")
        dims = [dim for dim, size in zip(lattice.dims, lattice.shape, strict=True) if size > 1]
        is_slice = len(dims) == 3
        ax.set(
            xlabel=dims[-1] + (f" (slice at z = {lattice.shape[0] // 2})" if is_slice else ""),
            ylabel=dims[-2],
        )
        rows, columns = _slice(lattice, values).shape
        ax.set_aspect("equal" if 1 / 4 <= rows / columns <= 4 else "auto")
        ax.set_facecolor(_WALL_COLOUR)

    def redraw(values: Floats) -> Artist:
        masked = np.ma.masked_array(values, ~lattice.is_open)
        is_flat = isinstance(lattice, Network | Hexagonal)
        drawn.set_array(masked if is_flat else _slice(lattice, masked))
        return drawn

    redraw(values)
    inside = values[lattice.is_open]
    drawn.set_cmap(cmap)
    if norm:
        drawn.set_norm(norm)
    drawn.set_clim(limits or (inside.min(), inside.max()))
    ax.figure.colorbar(drawn, ax=ax, label=label, shrink=0.85)
    return redraw


def _slice(lattice: Lattice, values: Floats) -> Floats:
    field = values.reshape(lattice.shape).squeeze()
    return field[len(field) // 2] if field.ndim == 3 else field


def _draw_curve(
    ax: Axes, lattice: Lattice, values: Floats, limits: tuple[float, float] | None, label: str
) -> Redraw:
    marker = "o" if lattice.cells <= 32 else ""
    (line,) = ax.plot(values, drawstyle="steps-mid", marker=marker)
    ax.set(xlabel=lattice.dims[int(np.argmax(lattice.shape))], ylabel=label)
    ax.locator_params(axis="x", integer=True)
    if limits and limits[1] > limits[0]:
        margin = 0.05 * (limits[1] - limits[0])
        ax.set_ylim(limits[0] - margin, limits[1] + margin)

    def redraw(values: Floats) -> Artist:
        line.set_ydata(values)
        return line

    return redraw


def _draw_hexagons(ax: Axes, lattice: Hexagonal) -> PolyCollection:
    y, x = (
        np.broadcast_to(axis, lattice.shape).ravel() for axis in lattice.centres(lattice.places())
    )
    corners = np.exp(1j * np.pi * (np.arange(6) / 3 + 1 / 6)) / np.sqrt(3)
    points = (x + 1j * y)[:, None] + corners
    hexagons = PolyCollection(
        list(np.stack([points.real, points.imag], axis=-1)), edgecolors="face", linewidths=0.2
    )
    ax.add_collection(hexagons)
    ax.set(
        xlim=(-0.5, x.max() + 0.5),
        ylim=(y.max() + 0.6, -0.6),
        aspect="equal",
        xlabel="x",
        ylabel="y",
    )
    ax.set_facecolor(_WALL_COLOUR)
    return hexagons


def _draw_graph(ax: Axes, network: Network) -> Collection:
    points = network_layout(network)
    ends = np.stack([points[network.sources], points[network.targets]], axis=1)
    ax.add_collection(LineCollection(list(ends), colors="0.7", linewidths=0.8, zorder=1))
    size = float(np.clip(4000 / network.cells, 12, 220))
    sites = ax.scatter(
        points[:, 0], points[:, 1], size, np.zeros(network.cells), edgecolors="0.2", linewidths=0.4
    )
    if network.cells <= MOST_SITES_NAMED:
        for name, point in zip(network.names, points, strict=True):
            ax.annotate(
                plain(name), point, (0, 9), textcoords="offset points", ha="center", fontsize=7
            )
    ax.margins(0.1)
    ax.set_axis_off()
    return sites


def network_layout(network: Network) -> Floats:
    """Place sites so that distances match hops, by stress majorisation from classical scaling."""
    from scipy.sparse import csr_array  # Slow to import, and only networks need it.
    from scipy.sparse.csgraph import shortest_path

    hops = shortest_path(
        csr_array((np.ones(network.sources.size), (network.sources, network.targets)))
    )
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centring = np.eye(network.cells) - 1 / network.cells
    strengths, axes = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    points = (axes[:, -2:] * np.sqrt(np.abs(strengths[-2:]))) @ np.array([1j, 1])
    points = points + 0.1 * np.exp(2.4j * np.arange(network.cells))  # Part sites that coincide.
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    for _ in range(60):
        apart = points[:, None] - points
        wanted = (weights * (points + hops * apart / (np.abs(apart) + 1e-12))).sum(axis=1)
        points = (points + wanted / weights.sum(axis=1)) / 2
    return np.column_stack([points.real, points.imag])


def _draw_tracks(ax: Axes, grid: Grid, tracks: pd.DataFrame, most: int) -> None:
    agents = tracks["agent"].unique()
    if not (agents.size and most > 0):
        return
    # Long tracks would hide the density, so there is only so much ink to go round.
    jumps = tracks.groupby("agent")[list(grid.dims)].diff().abs()
    length = np.minimum(jumps, np.array(grid.shape) - jumps).sum().sum() / agents.size
    most = min(most, max(2, int(_INK * np.sqrt(grid.cells) / max(length, 1))))
    # Agents are numbered by where they start, so a spread of numbers is a spread of places.
    chosen = agents[np.linspace(0, agents.size - 1, min(most, agents.size)).astype(int)]
    outline = [patheffects.withStroke(linewidth=1.8, foreground="black")]
    for _, track in tracks[tracks["agent"].isin(chosen)].groupby("agent"):
        path = np.array(grid.centres([track[dim].to_numpy() for dim in grid.dims]))
        wraps = (np.abs(np.diff(path)) > np.array(grid.periods)[:, None] / 2).any(axis=0)
        y, x = np.insert(path, np.flatnonzero(wraps) + 1, np.nan, axis=1)
        ax.plot(
            x, y, color="white", linewidth=0.8, path_effects=outline, scalex=False, scaley=False
        )
        ax.plot(x[-1], y[-1], "o", color=COLOURS[3], markersize=2.5, scalex=False, scaley=False)
