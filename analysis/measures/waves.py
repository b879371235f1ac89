"""A field as a sum of waves: its spectrum, and how fast each wave grows."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.frames import ticks_of, total_density
from particles import InputError, Run, Scenario
from particles.array_types import Floats
from particles.lattice import Square

# Weaker waves than this, beside the mean, are rounding error.
_FAINTEST = 1e-9


def _frequencies(shape: tuple[int, ...]) -> Floats:
    """Cycles in a cell, as [axis, *shape]."""
    return np.array(np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij"))


def amplitude_spectrum(field: ArrayLike) -> pd.DataFrame:
    """frequency, wavelength, amplitude: one frame of a square lattice, averaged over directions."""
    if {"tick", "species", "site"} & set(getattr(field, "dims", ())):
        raise InputError("A spectrum is of one frame of one species, such as run.density[-1]")
    values = np.asarray(field, np.float64)
    side = max(values.shape)
    rings = np.rint(side * np.linalg.norm(_frequencies(values.shape), axis=0)).astype(np.int64)
    amplitude = pd.Series(np.abs(np.fft.fftn(values - values.mean())).ravel() / values.size)
    by_ring = amplitude.groupby(rings.ravel()).mean().drop(0)
    frequency = by_ring.index.to_numpy() / side
    return pd.DataFrame(
        {"frequency": frequency, "wavelength": 1 / frequency, "amplitude": by_ring.to_numpy()}
    )


def dominant_wavelength(field: ArrayLike) -> float:
    """The wavelength, in cells, at the peak of the amplitude spectrum; NaN for a flat field."""
    spectrum = amplitude_spectrum(field)
    if not spectrum["amplitude"].max() > 1e-14 * np.abs(np.asarray(field)).max():
        return math.nan
    return float(spectrum["wavelength"].to_numpy()[spectrum["amplitude"].argmax()])


def mode_growth(run: Run) -> pd.DataFrame:
    """q, wavelength, amplitude, measured, predicted: for each wave in the first frame.

    The last two are the factor by which one cycle of the phases multiplies the wave's size,
    measured up to the first frame that ends a cycle. With q = Σ (2 − 2 cos k) over axes, linear
    theory gives |1 − (D − γ) q| for each tick. `predicted` is NaN where that theory does not apply.
    """
    scenario, lattice = run.scenario, run.setup.lattice
    if not (isinstance(lattice, Square) and all(lattice.periodic) and lattice.is_open.all()):
        raise InputError("Waves grow independently only on an open, periodic square lattice")
    cycles = ticks_of(run) / (scenario.ticks // scenario.repeat)
    ends = np.flatnonzero((cycles > 0) & (cycles % 1 == 0))
    if not ends.size:
        raise InputError("No frame falls at the end of a cycle of the phases")
    before, after = (
        np.abs(np.fft.fftn(total_density(run, int(k)).reshape(lattice.shape))).ravel()
        for k in (0, ends[0])
    )
    frequencies = _frequencies(lattice.shape).reshape(len(lattice.shape), -1)
    q = (2 - 2 * np.cos(math.tau * frequencies)).sum(axis=0)
    present = (before > _FAINTEST * before[0]) & (q > 0)
    table = pd.DataFrame(
        {
            "q": q[present],
            "wavelength": 1 / np.linalg.norm(frequencies[:, present], axis=0),
            "amplitude": before[present] / lattice.cells,
            "measured": (after[present] / before[present]) ** (1 / cycles[ends[0]]),
            "predicted": linear_growth(scenario, q[present], before[0] / lattice.cells),
        }
    )
    return table.sort_values("q", ignore_index=True)


def linear_growth(scenario: Scenario, q: Floats, mean_density: float) -> Floats:
    """The factor by which one cycle multiplies a faint wave on a flat background."""
    beyond = ("senses", "rule", "response", "threshold", "ceiling", "radius", "delay")
    if scenario.species or scenario.attractor or any(p.changed(*beyond) for p in scenario.phase):
        return np.full(q.shape, np.nan)
    growth = np.ones(q.shape)
    for phase in scenario.phase:
        gamma = phase.gamma * mean_density ** (1 - phase.exponent)
        if phase.capacity is not None:
            crowding = mean_density / phase.capacity * (1 - mean_density / phase.capacity)
            gamma *= crowding if scenario.engine == "laplacian" else max(crowding, 0.0)
        with np.errstate(over="ignore"):
            growth *= np.abs(1 - (phase.D - gamma) * q) ** phase.ticks
    return growth
