"""Where each result of theory holds. A page draws a line, or states it, only where this says so.

Nothing here looks at whether the run agrees with the result, which is for the reader to see.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.frames import ticks_of, total_density
from analysis.laws import (
    is_the_papers_law,
    laws_by_species,
    sensed_extras,
    senses_only_its_own_field,
)
from analysis.measures.growth import first_cycle_end, growth_by_phase, mode_growth
from particles import Run
from particles.array_types import Flags, Floats, Integers
from particles.lattice import Grid, Hexagonal, Lattice, Square
from particles.scenario import Gaussian, Phase, Point, Setup, blend_of, in_force, rounding_warnings

# A group has not met an edge that is this many standard deviations away.
_CLEAR = 3
# The most by which a line may be off, as a share of its own height.
_TOLERANCE = 0.12
# Waves are faint while they span less than this share of the mean density.
_FAINT = 0.25
# A wave is measured only if it is this many times what noise and other waves add to it.
_ABOVE_THE_FLOOR = 20


def _beside_walls(lattice: Lattice) -> Flags:
    return np.asarray((lattice.neighbours == lattice.every_cell[:, None]).any(axis=1))


def _diffused(setup: Setup, ticks: Integers) -> Floats | None:
    """Σ D over the ticks so far, if all agents diffuse alike."""
    laws, *others = laws_by_species(setup)
    if any(law.rule != "weber" for law in laws) or any(
        one.D != law.D for own in others for one, law in zip(own, laws, strict=True)
    ):
        return None
    ends = np.cumsum([0, *(law.ticks for law in laws)])
    sums = np.cumsum([0, *(law.ticks * law.D for law in laws)])
    if setup.scenario.repeat == 1:  # A run that was stepped past its end stays in its last phase.
        return np.asarray(
            np.interp(ticks, ends, sums) + laws[-1].D * np.maximum(ticks - ends[-1], 0)
        )
    cycles, within = np.divmod(ticks, ends[-1])
    return np.asarray(cycles * sums[-1] + np.interp(within, ends, sums))


def is_diffusing_point(setup: Setup) -> bool:
    source = setup.populations[0].initial
    return (
        isinstance(source, Point)
        and all(one.initial == source for one in setup.populations)
        and not any(
            law.gamma or law.rule != "weber" for own in laws_by_species(setup) for law in own
        )
    )


@dataclass(frozen=True)
class Spreading:
    """The variance along each axis is `factor` × D t, until the group meets an edge."""

    factor: int
    ticks: Integers
    variance: Floats


def spreading(setup: Setup, ticks: Integers) -> Spreading | None:
    grid, diffused = setup.lattice, _diffused(setup, ticks)
    if not (is_diffusing_point(setup) and isinstance(grid, Grid)) or diffused is None:
        return None
    source = np.unravel_index(setup.start.fields[0].argmax(), grid.shape)
    squared = grid.squared_distance([float(x) for x in grid.centres(list(map(np.array, source)))])
    seams = [n / 2 - 1 for n, wraps in zip(grid.periods, grid.periodic, strict=True) if wraps]
    room = min([math.sqrt(squared.ravel()[_beside_walls(grid)].min(initial=math.inf)), *seams])
    factor = 3 if isinstance(grid, Hexagonal) else 2
    is_clear = _CLEAR * np.sqrt(factor * diffused) <= room
    if room < 1 or not diffused[is_clear].any():
        return None
    return Spreading(factor, ticks[is_clear], factor * diffused[is_clear])


def diffusive_displacement(setup: Setup, ticks: Integers) -> Floats | None:
    """z D t, which is what diffusion alone would give where there are no walls."""
    diffused = _diffused(setup, ticks)
    if diffused is None or _beside_walls(setup.lattice).any():
        return None
    return setup.lattice.z * diffused


def fixed_gaussian(setup: Setup) -> Gaussian | None:
    """The landscape of one species, if it is a Gaussian that is sensed throughout."""
    initial = setup.populations[0].initial
    is_sensed = all(phase.senses == "landscape" for phase in setup.scenario.phase)
    is_alone = senses_only_its_own_field(setup)
    return initial if isinstance(initial, Gaussian) and is_sensed and is_alone else None


@dataclass(frozen=True)
class Spring:
    """The mean step along x is −stiffness × (x − centre), within `reach` of the centre."""

    centre: float
    stiffness: float
    reach: int


def spring(setup: Setup, ticks_between_frames: int) -> Spring | None:
    group, grid, (law, *later) = fixed_gaussian(setup), setup.lattice, laws_by_species(setup)[0]
    if group is None or group.background or later or not (law.gamma > 0 and is_the_papers_law(law)):
        return None
    if not (isinstance(grid, Square) and grid.is_open.all()):
        return None
    stiffness, side = law.gamma / group.sigma**2, grid.shape[-1]
    centre = group.center[-1] if group.center else side // 2
    room = min(centre, side - 1 - centre, side / 2 - 1) - 1
    # Between frames an agent must neither feel an edge, nor get far enough for the pull to ease.
    room -= _CLEAR * math.sqrt((2 * law.D + law.gamma) * (ticks_between_frames - 1))
    eased = stiffness * (ticks_between_frames - 1) / 2
    x = np.arange(1, min(room, 3 * group.sigma))
    pull = law.gamma * np.expm1((x - 0.5) / group.sigma**2)
    gap = np.maximum.accumulate(np.abs(pull - stiffness * x))
    holds = (gap <= (_TOLERANCE - eased) * stiffness * x) & (pull <= 1 / grid.z - law.D)
    return Spring(centre, stiffness, int(x[holds].max())) if holds.any() else None


def is_stable(setup: Setup) -> bool:
    """Whether the group starts in a shape that its moves keep, on average."""
    if not senses_only_its_own_field(setup) or any(rounding_warnings(setup)):
        return False
    S, z = setup.start.fields[0][:, None], setup.lattice.z
    rise = S[setup.lattice.neighbours, 0] - S

    def keeps(law: Phase) -> bool:
        if law.rule == "exchange":
            return not law.radius
        is_uncapped = bool((law.gamma * rise <= (1 / z - law.D) * S).all())
        return law.is_fixed and is_the_papers_law(law) and law.gamma == law.D and is_uncapped

    return all(map(keeps, laws_by_species(setup)[0]))


def _only_law(setup: Setup) -> Phase | None:
    """The paper's law on live agents, if one species follows it unchanged throughout."""
    (law, *later), *others = laws_by_species(setup)
    is_steady = all(one.model_copy(update={"ticks": law.ticks}) == law for one in later)
    return (
        law
        if is_steady and not others and law.senses == "density" and is_the_papers_law(law)
        else None
    )


def diffusing_avoidance(setup: Setup) -> Phase | None:
    """The law, if it makes the mean field diffuse with D + |γ| until a chance reaches 0."""
    law = _only_law(setup)
    holds = law and law.gamma < 0 < law.D and senses_only_its_own_field(setup)
    return law if holds and setup.scenario.engine != "laplacian" else None


def signal_threshold(setup: Setup) -> float | None:
    """The γ / D above which a uniform group that senses only its signal is unstable."""
    law, lattice = _only_law(setup), setup.lattice
    if law is None or not (law.gamma > 0 and 0 < law.D < 1 / lattice.z):
        return None
    signal = in_force(setup.scenario.signal, law.signal)
    is_alone = [*sensed_extras(setup, law)] == ["signal"] and not blend_of(setup, law).weights.any()
    if not (signal and is_alone and signal.deposit and signal.decay and lattice.is_open.sum() > 1):
        return None
    if not signal.diffusion:
        return 1.0
    if not (isinstance(lattice, Square) and lattice.is_open.all()):
        return None
    # The longest wave grows first. Between walls, half of one fits.
    longest = max(
        n if wraps else 2 * n
        for n, wraps in zip(lattice.shape, lattice.periodic, strict=True)
        if n > 1
    )
    eigenvalue = 2 - 2 * math.cos(math.tau / longest)
    return 1 + (1 - signal.decay) * signal.diffusion * eigenvalue / signal.decay


def linear_modes(run: Run) -> pd.DataFrame:
    """The rows of `mode_growth` for waves that stay faint, and yet well above the noise."""
    modes = mode_growth(run).dropna(subset="predicted")
    if modes.empty:
        return modes
    laws, z = run.scenario.phase, run.setup.lattice.z
    (index, cycles), first = first_cycle_end(run), total_density(run, 0)
    mean, ticks = float(first.mean()), int(ticks_of(run)[index])
    gamma = np.array([law.gamma * mean ** (1 - law.exponent) for law in laws])
    D = np.array([law.D for law in laws])
    # How far a response can go before it meets the cap, or for avoidance a chance of 0.
    room, gamma = np.where(gamma < 0, D, 1 / z - D), np.abs(gamma)
    with np.errstate(over="ignore", invalid="ignore"):
        growth = growth_by_phase(run.scenario, np.linspace(0, 2 * z, 65), mean)
        # The most that a ripple can grow between any two ticks before it is measured.
        most = np.maximum(growth, 1).prod(axis=0).max() * growth.prod(axis=0).max() ** (cycles - 1)
        moving = z * (D + gamma * np.ptp(first) / mean).max()
        noise = most * np.sqrt(2 * mean * moving * ticks) * run.setup.engine.is_stochastic
        height = (most * np.ptp(first) + 2 * _CLEAR * noise) / mean
        if not (height <= _FAINT and (gamma * height <= (1 - height) * room).all()):
            return modes.iloc[:0]
    is_curved = any(law.changed("capacity", "exponent") for law in laws)
    crosstalk = is_curved * ticks * gamma.max() * z * mean * height**2 / 2
    floor = (noise + crosstalk) / math.sqrt(first.size) + 1e-13 * mean
    least = modes["amplitude"] * np.minimum(modes["predicted"], 1) ** cycles
    return pd.DataFrame(modes[least > _ABOVE_THE_FLOOR * floor])
