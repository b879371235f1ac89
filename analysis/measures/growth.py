"""How fast each wave of a field grows, as measured and by linear theory."""

import math

import numpy as np
import pandas as pd

from analysis.frames import first_intervention, ticks_of, total_density
from particles import InputError, Run, Scenario
from particles.array_types import Floats
from particles.lattice import Square

# Weaker waves than this, beside the mean, are rounding error.
_FAINTEST = 1e-9


def mode_growth(run: Run) -> pd.DataFrame:
    """q, wavelength, amplitude, measured, predicted: for each wave in the first frame.

    The last two are the factor by which one cycle of the phases multiplies the wave's size,
    measured up to the first frame that ends a cycle. With q = Σ (2 − 2 cos k) over axes, linear
    theory gives |1 − (D − γ) q| for each tick, while waves are faint and no chance is held at the
    cap or at 0. `predicted` is NaN for laws that it does not cover.
    """
    lattice = run.setup.lattice
    if not (isinstance(lattice, Square) and all(lattice.periodic) and lattice.is_open.all()):
        raise InputError("Waves grow independently only on an open, periodic square lattice")
    index, cycles = first_cycle_end(run)
    if ticks_of(run)[index] >= first_intervention(run):
        raise InputError("This run was changed by hand before a frame ended a cycle of its phases")
    before, after = (
        np.abs(np.fft.fftn(total_density(run, k).reshape(lattice.shape))).ravel()
        for k in (0, index)
    )
    along = np.meshgrid(*map(np.fft.fftfreq, lattice.shape), indexing="ij")
    frequencies = np.reshape(along, (len(along), -1))
    q = (2 - 2 * np.cos(math.tau * frequencies)).sum(axis=0)
    present = (before > _FAINTEST * before[0]) & (q > 0)
    table = pd.DataFrame(
        {
            "q": q[present],
            "wavelength": 1 / np.linalg.norm(frequencies[:, present], axis=0),
            "amplitude": before[present] / lattice.cells,
            "measured": (after[present] / before[present]) ** (1 / cycles),
            "predicted": linear_growth(run.scenario, q[present], before[0] / lattice.cells),
        }
    )
    return table.sort_values("q", ignore_index=True)


def first_cycle_end(run: Run) -> tuple[int, int]:
    """The first frame that ends a cycle of the phases, and the cycles until then."""
    cycles, left_over = np.divmod(ticks_of(run), run.scenario.ticks // run.scenario.repeat)
    ends = np.flatnonzero((cycles > 0) & (left_over == 0))
    if not ends.size:
        raise InputError("No frame falls at the end of a cycle of the phases")
    return int(ends[0]), int(cycles[ends[0]])


def linear_growth(scenario: Scenario, q: Floats, mean_density: float) -> Floats:
    """The factor by which one cycle multiplies a faint wave on a flat background."""
    beyond = ("senses", "rule", "response", "threshold", "ceiling", "radius", "delay", "species")
    has_tables = scenario.species or scenario.attractor or scenario.signal
    if has_tables or any(phase.changed(*beyond) for phase in scenario.phase):
        return np.full(q.shape, np.nan)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.asarray(growth_by_phase(scenario, q, mean_density).prod(axis=0))


def growth_by_phase(scenario: Scenario, q: Floats, mean_density: float) -> Floats:
    """The factors of `linear_growth`: [phase, wave]."""
    growth = []
    for phase in scenario.phase:
        gamma = phase.gamma * mean_density ** (1 - phase.exponent)
        if gamma < 0 and not phase.D and scenario.engine != "laplacian":
            gamma = 0.0  # There are no moves to hold back.
        if phase.capacity is not None:
            crowding = mean_density / phase.capacity * (1 - mean_density / phase.capacity)
            gamma *= crowding if scenario.engine == "laplacian" else max(crowding, 0.0)
        growth.append(np.abs(1 - (phase.D - gamma) * q) ** phase.ticks)
    return np.array(growth)
