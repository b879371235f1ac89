"""How a density profile changes: its spread, and its distance from the original."""

import numpy as np
import pandas as pd

from analysis.frames import grid_of, ticks_of, total_density
from particles import InputError, Run


def spread(run: Run) -> pd.DataFrame:
    """tick, and the variance of the density along each axis: variance_x[, variance_y…].

    Periodic axes are cut opposite the first frame's peak, so it holds until the group gets there.
    """
    grid, ticks = grid_of(run, "Spread"), ticks_of(run)
    peak = np.unravel_index(total_density(run, 0).argmax(), grid.shape)
    offsets = {}
    for axis, centres in enumerate(grid.centres(grid.places())):
        offset, period = centres - np.broadcast_to(centres, grid.shape)[peak], grid.periods[axis]
        offset = (offset + period / 2) % period - period / 2 if grid.periodic[axis] else offset
        offsets[f"variance_{grid.dims[axis]}"] = np.broadcast_to(offset, grid.shape).ravel()
    rows = []
    for index in range(ticks.size):
        weights = total_density(run, index)
        means = {name: np.average(x, weights=weights) for name, x in offsets.items()}
        rows.append(
            {n: np.average((x - means[n]) ** 2, weights=weights) for n, x in offsets.items()}
        )
    return pd.DataFrame(rows).assign(tick=ticks)[["tick", *reversed(offsets)]]


def restoration_error(run: Run) -> pd.DataFrame:
    """tick, error: the RMS difference from the first frame, over its standard deviation."""
    ticks, is_open = ticks_of(run), run.setup.lattice.is_open
    original = total_density(run, 0)[is_open]
    if original.min() == original.max():
        raise InputError("The first frame is flat, so there is no pattern to restore")
    squares = [np.mean((total_density(run, k)[is_open] - original) ** 2) for k in range(ticks.size)]
    return pd.DataFrame({"tick": ticks, "error": np.sqrt(squares) / original.std()})
