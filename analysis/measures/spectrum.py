"""One frame as a sum of waves: its spectrum, and the wavelength that dominates it."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from particles import InputError
from particles.array_types import Floats
from particles.lattice import ROW_HEIGHT, Grid, Hexagonal, Lattice

# In cycles a cell: the spectrum is smoothed over bands this wide, so narrow that white noise
# puts only a fifth of its variance into any one band of a plane.
_BAND = 1 / 16


class _Waves(NamedTuple):
    frequency: Floats  # cycles a cell, whatever the direction
    amplitude: Floats
    side: int


def amplitude_spectrum(field: ArrayLike, lattice: Lattice | None = None) -> pd.DataFrame:
    """frequency, wavelength, amplitude, variance: for each ring of waves of like length.

    `amplitude` is the mean over the ring's directions, and `variance` the ring's share of the
    field's. The arguments are those of `dominant_wavelength`.
    """
    frequency, amplitude, side = _waves(field, lattice)
    rings = pd.DataFrame({"amplitude": amplitude, "power": amplitude**2}).groupby(
        np.rint(side * frequency) / side
    )
    power = rings["power"].sum()
    table = pd.DataFrame({"amplitude": rings["amplitude"].mean(), "variance": power / power.sum()})
    table.insert(0, "wavelength", 1 / table.index.to_numpy())
    return table.rename_axis("frequency").reset_index()


def dominant_wavelength(field: ArrayLike, lattice: Lattice | None = None) -> float:
    """The wavelength, in cells, at which a frame's variance lies thickest.

    It is the median, by variance, of the highest peak in the spectrum of variance. A flat field has
    none, and nor has a network: both give NaN.

    Args:
        field: one frame, such as `run.density[-1]`. Cells that are NaN or masked are closed.
        lattice: for a bare array that is not on open squares, `run.setup.lattice`.
    """
    if lattice is not None and not isinstance(lattice, Grid):
        return math.nan
    frequency, amplitude, _ = _waves(field, lattice)
    if not amplitude.any():
        return math.nan
    order = np.argsort(frequency)
    frequency = frequency[order]
    below = np.concatenate([[0.0], np.cumsum((amplitude[order] / amplitude.max()) ** 2)])
    starts = below[np.searchsorted(frequency, frequency - _BAND / 2)]
    ends = below[np.searchsorted(frequency, frequency + _BAND / 2, side="right")]
    # A broad peak's very top moves from seed to seed, so take all of it, down to half its height.
    top = np.argmax(heights := ends - starts)
    low = np.flatnonzero(heights < heights[top] / 2)
    first, last = low[low < top].max(initial=-1) + 1, low[low > top].min(initial=heights.size) - 1
    median = np.searchsorted(below[1:], (starts[first] + ends[last]) / 2)
    return float(1 / frequency[median])


def _waves(field: ArrayLike, lattice: Lattice | None) -> _Waves:
    values, on_hexagons = _frame(field, lattice)
    is_open = ~np.isnan(values)
    inside = values[is_open]
    # Closed cells stand at the mean, or an arena's outline would be its strongest wave.
    centred = np.zeros(values.shape)
    if inside.size and np.ptp(inside) > 1e-14 * np.abs(inside).max():  # Else rounding error.
        centred[is_open] = inside - inside.mean()
    frequency, sums = _on_hexagons(centred) if on_hexagons else _on_squares(centred)
    return _Waves(frequency.ravel()[1:], np.abs(sums).ravel()[1:] / values.size, max(values.shape))


def _frame(field: ArrayLike, lattice: Lattice | None) -> tuple[Floats, bool]:
    """The values, with NaN in closed cells, and whether the cells are hexagons."""
    if {"tick", "species", "site"} & set(getattr(field, "dims", ())):
        raise InputError(
            "A spectrum is of one frame of one species, on a lattice with axes, such as "
            "run.density[-1]"
        )
    values: Floats = np.ma.filled(np.ma.asarray(field, np.float64), np.nan)
    if not (values.ndim and values.size) or np.isinf(values).any():
        raise InputError("A spectrum needs an array of finite numbers, with NaN in closed cells")
    if lattice is not None:
        if values.size != lattice.cells:
            raise InputError(f"The field has {values.size:,} cells, its lattice {lattice.cells:,}")
        values = np.where(lattice.is_open, values.ravel(), np.nan).reshape(lattice.shape)
        return values, isinstance(lattice, Hexagonal)
    # A run's own frames say what they lie on.
    coords = getattr(field, "coords", {})
    if "is_open" in coords:
        values = np.where(coords["is_open"], values, np.nan)
    return values, values.ndim == 2 and "geometry" in coords and coords["geometry"] == "hexagonal"


def _on_squares(values: Floats) -> tuple[Floats, np.ndarray]:
    along = np.meshgrid(*map(np.fft.fftfreq, values.shape), indexing="ij")
    return np.linalg.norm(along, axis=0), np.fft.fftn(values)


def _on_hexagons(values: Floats) -> tuple[Floats, np.ndarray]:
    rows, columns = values.shape
    down, across = np.fft.fftfreq(rows, ROW_HEIGHT)[:, None], np.fft.fftfreq(columns)
    half_a_cell = np.exp(-1j * np.pi * across * (np.arange(rows)[:, None] % 2))
    sums = np.fft.fft(np.fft.fft(values, axis=1) * half_a_cell, axis=0)
    # Two waves can take the same values at every centre. The longer is the one that is seen.
    alias = np.hypot(1 - np.abs(across), 1 / (2 * ROW_HEIGHT) - np.abs(down))
    return np.minimum(np.hypot(across, down), alias), sums
