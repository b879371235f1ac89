"""What tracks show: mean squared displacement, and mean step against position."""

import numpy as np
import pandas as pd

from analysis.fitting.result import Z_95
from analysis.frames import grid_of
from particles import InputError, Run
from particles.array_types import Floats, Integers
from particles.lattice import Grid


def tracks_of(run: Run, species: str | None, purpose: str) -> pd.DataFrame:
    tracks = run.tracks
    if species is not None:
        if "species" not in tracks or species not in set(tracks["species"]):
            raise InputError(f"This run has no tracks of a species called {species!r}")
        tracks = tracks[tracks["species"] == species]
    if tracks["tick"].nunique() < 2:
        raise InputError(f"{purpose} needs tracks over two frames or more: set record.tracks")
    return tracks


def _unwrapped(tracks: pd.DataFrame, grid: Grid) -> tuple[Integers, list[Floats], list[Floats]]:
    """The ticks, and for each axis the positions [agent, frame] as recorded and as unwrapped.

    They are NaN once an agent has been removed.
    """
    ticks = np.unique(tracks["tick"])
    starts = np.flatnonzero(tracks["tick"] == ticks[0])
    rows, lasts = (
        starts[:, None] + np.arange(ticks.size),
        np.r_[starts[1:], len(tracks)][:, None] - 1,
    )
    is_gone = rows > lasts
    places = [tracks[dim].to_numpy()[np.minimum(rows, lasts)] for dim in grid.dims]
    unwrapped = []
    for dim, place, size, periodic in zip(
        grid.dims, places, grid.shape, grid.periodic, strict=True
    ):
        if periodic and size > 1:
            place = np.unwrap(place, period=size, axis=1)
            steps = np.abs(np.diff(place, axis=1))
            # Fewer ticks than half the axis cannot go the long way round. More ticks could, and
            # are trusted only if no step comes near it.
            if 2 * np.diff(ticks).max() >= size and (steps.max() >= size / 3 or size < 8):
                raise InputError(
                    f"Frames are too far apart to tell which way agents went round the periodic "
                    f"{dim} axis of {size} cells. Lower record.every, or widen the lattice"
                )
        unwrapped.append(place)
    recorded, paths = (
        [np.where(is_gone, np.nan, axis) if is_gone.any() else axis for axis in grid.centres(one)]
        for one in (places, unwrapped)
    )
    return ticks, recorded, paths


def mean_squared_displacement(run: Run, *, species: str | None = None) -> pd.DataFrame:
    """tick, msd, low, high: from each agent's start, unwrapped across periodic edges.

    It is summed over axes, so pure diffusion gives z D t. An agent counts until it is removed.
    """
    purpose = "Mean squared displacement"
    ticks, _, paths = _unwrapped(tracks_of(run, species, purpose), grid_of(run, purpose))
    squared = pd.DataFrame(np.sum([(path - path[:, :1]) ** 2 for path in paths], axis=0))
    msd, reach = squared.mean(), Z_95 * squared.sem()
    return pd.DataFrame({"tick": ticks, "msd": msd, "low": msd - reach, "high": msd + reach})


def mean_step(run: Run, axis: str = "x", *, species: str | None = None) -> pd.DataFrame:
    """position, step, low, high, samples: the mean step in a tick, along one axis.

    With more than one tick between frames it is the mean velocity until the next frame.
    """
    grid = grid_of(run, "Mean step")
    if axis not in grid.dims:
        raise InputError(f"axis should be one of {', '.join(grid.dims)}, not {axis!r}")
    ticks, recorded, paths = _unwrapped(tracks_of(run, species, "Mean step"), grid)
    k = grid.dims.index(axis)
    steps = pd.Series((np.diff(paths[k], axis=1) / np.diff(ticks)).ravel())
    by_position = steps.groupby(recorded[k][:, :-1].ravel())
    step, reach = by_position.mean(), Z_95 * by_position.sem()
    table = pd.DataFrame(
        {"step": step, "low": step - reach, "high": step + reach, "samples": by_position.count()}
    )
    return table[table["samples"] > 0].rename_axis("position").reset_index()
