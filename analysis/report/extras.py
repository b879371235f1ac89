"""Sections for the kinds of experiment that a run may be. Each gives None if it does not apply."""

import math
from collections.abc import Callable

import numpy as np

from analysis.frames import ticks_of, total_density
from analysis.measures.flux import net_flux
from analysis.measures.histogram import stable_histogram
from analysis.measures.paths import mean_squared_displacement, mean_step
from analysis.measures.profiles import restoration_error, spread
from analysis.measures.waves import (
    amplitude_spectrum,
    dominant_wavelength,
    linear_growth,
    mode_growth,
)
from analysis.pages.blocks import Picture, Section
from analysis.plots import measures as draw
from analysis.plots.style import panels
from particles import InputError, Run, Scenario
from particles.array_types import Floats, Integers
from particles.lattice import Square
from particles.scenario import Gaussian, Point, Random, Sine

_FEWEST_TRACKS = 20


def extra_sections(run: Run) -> list[Section]:
    sections = []
    for build in _BUILDERS:
        try:
            sections.append(build(run))
        except InputError:  # The measure says that this run cannot support it.
            continue
    return [section for section in sections if section is not None]


def _diffused(scenario: Scenario, ticks: Integers) -> Floats | None:
    """Σ D over the ticks so far, if all agents diffuse alike."""
    if scenario.species or any(phase.rule != "weber" for phase in scenario.phase):
        return None
    ends = np.cumsum([0, *(phase.ticks for phase in scenario.phase)])
    sums = np.cumsum([0, *(phase.ticks * phase.D for phase in scenario.phase)])
    cycles, within = np.divmod(ticks, ends[-1])
    return np.asarray(cycles * sums[-1] + np.interp(within, ends, sums))


def _spread(run: Run) -> Section | None:
    if not isinstance(run.scenario.initial, Point) or any(p.gamma for p in run.scenario.phase):
        return None
    table, diffused = spread(run), _diffused(run.scenario, ticks_of(run))
    figure, (ax,) = panels()
    is_square = isinstance(run.setup.lattice, Square)
    draw.draw_spread(ax, table, 2 * diffused if is_square and diffused is not None else None)
    caption = "The variance of the group, which grows by 2D a tick until it meets the edges."
    return Section("Spread", [Picture("spread", figure, caption)])


def _displacement(run: Run) -> Section | None:
    if run.tracks["agent"].nunique() < _FEWEST_TRACKS:
        return None
    table, diffused = mean_squared_displacement(run), _diffused(run.scenario, ticks_of(run))
    figure, (ax,) = panels()
    draw.draw_displacement(ax, table, None if diffused is None else run.setup.lattice.z * diffused)
    caption = "How far the tracks get from their starts, unwrapped across periodic edges."
    return Section("Displacement", [Picture("displacement", figure, caption)])


def _gaussian_group(run: Run) -> Section | None:
    initial, (phase, *others) = run.scenario.initial, run.scenario.phase
    is_plain = phase.changed("senses", "rule", "response", "exponent") == ["senses"] and not others
    lattice = run.setup.lattice
    if (
        not (isinstance(initial, Gaussian) and is_plain and isinstance(lattice, Square))
        or run.scenario.species
    ):
        return None
    figure, (ax,) = panels()
    centre = initial.center[-1] if initial.center else lattice.shape[-1] // 2
    draw.draw_mean_step(ax, mean_step(run), centre, -phase.gamma / initial.sigma**2)
    caption = "In a Gaussian group, Weber's law pulls each agent back like a spring."
    return Section("Mean step against position", [Picture("mean-step", figure, caption)])


def _histogram(run: Run) -> Section | None:
    is_stable = all(
        p.is_fixed and (p.rule == "exchange" or p.gamma == p.D) for p in run.scenario.phase
    )
    if not is_stable or (pairs := stable_histogram(run)).empty:
        return None
    figure, (ax,) = panels()
    draw.draw_histogram_relation(ax, pairs)
    caption = "Where the histogram of densities is stable, flows between its classes balance."
    return Section("Stable histogram", [Picture("stable-histogram", figure, caption)])


def _restoration(run: Run) -> Section | None:
    first, *_, last = (*run.scenario.phase, run.scenario.phase[-1])
    if not (run.scenario.repeat == 1 and first.gamma < first.D and last.gamma > last.D):
        return None
    errors = restoration_error(run)
    figure, (ax,) = panels()
    draw.draw_restoration(ax, errors)
    blurred = errors[errors["tick"] <= first.ticks].iloc[-1]
    text = (
        f"The error was {blurred['error']:.3g} at tick {blurred['tick']:,.0f}, after diffusion, "
        f"and {errors['error'].iloc[-1]:.3g} at the last frame."
    )
    return Section(
        "Restoration", [text, Picture("restoration", figure, "Distance from the first frame.")]
    )


def _pattern(run: Run) -> Section | None:
    lattice, scenario = run.setup.lattice, run.scenario
    if not (isinstance(lattice, Square) and any(p.capacity or p.radius for p in scenario.phase)):
        return None
    field = total_density(run, -1).reshape(lattice.shape)
    if math.isnan(wavelength := dominant_wavelength(field)):
        return None
    figure, (ax,) = panels()
    draw.draw_spectrum(ax, amplitude_spectrum(field))
    text = f"The last frame's dominant wavelength is {wavelength:.3g} cells."
    return Section(
        "Pattern", [text, Picture("spectrum", figure, "The last frame's amplitude spectrum.")]
    )


def _growth(run: Run) -> Section | None:
    scenario = run.scenario
    if not (isinstance(scenario.initial, Sine | Random) and scenario.repeat > 1):
        return None
    modes = mode_growth(run)
    # Once waves are large, or drowned in the agents' noise, linear theory has nothing to say.
    is_faint = np.ptp(total_density(run, 0)) <= 0.25 * total_density(run, 0).mean()
    if modes.empty or modes["predicted"].isna().any() or not is_faint:
        return None
    if isinstance(scenario.initial, Sine):
        modes = modes[modes["amplitude"] > modes["amplitude"].max() / 2]
    q = np.linspace(0, 2 * run.setup.lattice.z, 200)
    figure, (ax,) = panels()
    draw.draw_growth(ax, modes, q, linear_growth(scenario, q, float(total_density(run, 0).mean())))
    caption = "The factor by which one cycle of the phases multiplies each wave."
    return Section("Growth of each mode", [Picture("growth", figure, caption)])


def _flux(run: Run) -> Section | None:
    scenario = run.scenario
    index = run.setup.schedule.at(scenario.ticks - 1)[0]
    if scenario.species or not scenario.phase[index].changed("response", "threshold"):
        return None
    if run.setup.lattice.z != 2:
        return None
    middle = float(total_density(run, 0).mean())
    figure, (ax,) = panels()
    draw.draw_net_flux(ax, net_flux(scenario, index, middle=middle, response=run.response))
    caption = f"What a cell of density {middle:,.4g} gains in a tick. Black lines are zero."
    return Section("Net flux", [Picture("net-flux", figure, caption)])


_BUILDERS: list[Callable[[Run], Section | None]] = [
    _spread,
    _restoration,
    _pattern,
    _growth,
    _gaussian_group,
    _histogram,
    _flux,
    _displacement,
]
