"""Sections for the kinds of experiment that a run may be. Each gives None if it does not apply."""

import math
from collections.abc import Callable

import numpy as np

from analysis.frames import ticks_of, total_density
from analysis.laws import laws_by_species
from analysis.measures.flux import net_flux
from analysis.measures.growth import linear_growth
from analysis.measures.histogram import stable_histogram
from analysis.measures.paths import mean_squared_displacement, mean_step
from analysis.measures.profiles import restoration_error, spread
from analysis.measures.spectrum import amplitude_spectrum, dominant_wavelength
from analysis.pages.blocks import Picture, Section
from analysis.plots import measures as draw
from analysis.plots.style import panels
from analysis.report import theory
from particles import InputError, Run
from particles.lattice import Square
from particles.scenario import Random, Sine

_FEWEST_TRACKS = 20


def experiment_sections(run: Run) -> list[Section]:
    sections = []
    # The others rest on the scenario's own start, or on its number of agents.
    for build in (_pattern, _displacement) if run.interventions else _BUILDERS:
        try:
            sections.append(build(run))
        except InputError:  # The measure says that this run cannot support it.
            continue
    return [section for section in sections if section is not None]


def _spread(run: Run) -> Section | None:
    if not theory.is_diffusing_point(run.setup):
        return None
    table, line = spread(run), theory.spreading(run.setup, ticks_of(run))
    figure, (ax,) = panels()
    draw.draw_spread(ax, table)
    caption = "The variance of the group along each axis."
    if line is not None:
        draw.draw_theory(ax, line.ticks, line.variance, f"${line.factor}Dt$")
        caption += f" It grows by {line.factor}D a tick, until the group nears an edge."
    return Section("Spread", [Picture("spread", figure, caption)])


def _displacement(run: Run) -> Section | None:
    if run.tracks["agent"].nunique() < _FEWEST_TRACKS:
        return None
    table, ticks = mean_squared_displacement(run), ticks_of(run)
    figure, (ax,) = panels()
    draw.draw_displacement(ax, table)
    if (line := theory.diffusive_displacement(run.setup, ticks)) is not None:
        draw.draw_theory(ax, ticks, line, "diffusion alone, $zDt$")
    caption = "How far the tracks get from their starts, unwrapped across any periodic edge."
    return Section("Displacement", [Picture("displacement", figure, caption)])


def _gaussian_group(run: Run) -> Section | None:
    if theory.fixed_gaussian(run.setup) is None or not isinstance(run.setup.lattice, Square):
        return None
    steps, spring = mean_step(run), theory.spring(run.setup, int(np.diff(ticks_of(run)).max()))
    figure, (ax,) = panels()
    draw.draw_mean_step(ax, steps)
    caption = "The mean step along x, by where it begins."
    if spring is not None:
        x = np.array([-spring.reach, spring.reach])
        draw.draw_theory(ax, spring.centre + x, -spring.stiffness * x, draw.SPRING)
        caption += " In a Gaussian group, Weber's law pulls each agent back like a spring."
    return Section("Mean step against position", [Picture("mean-step", figure, caption)])


def _histogram(run: Run) -> Section | None:
    if run.tracks.empty or not theory.is_stable(run.setup):
        return None
    if (pairs := stable_histogram(run)).empty:
        return None
    figure, (ax,) = panels()
    draw.draw_histogram_relation(ax, pairs)
    caption = (
        "Where the histogram of densities is stable, flows between its classes balance. The bars "
        f"allow for following only {run.tracks['agent'].nunique():,} agents."
    )
    return Section("Stable histogram", [Picture("stable-histogram", figure, caption)])


def _restoration(run: Run) -> Section | None:
    blurs_then_climbs = all(
        laws[0].rule == "weber" and laws[0].gamma < laws[0].D and laws[-1].gamma > laws[-1].D
        for laws in laws_by_species(run.setup)
    )
    if not (run.scenario.repeat == 1 and blurs_then_climbs):
        return None
    errors = restoration_error(run)
    figure, (ax,) = panels()
    draw.draw_restoration(ax, errors)
    blurred, last = errors[errors["tick"] <= run.scenario.phase[0].ticks].iloc[-1], errors.iloc[-1]
    text = f"The error was {last['error']:.3g} at the last frame"
    if 0 < blurred["tick"] < last["tick"]:
        text += f", and {blurred['error']:.3g} at tick {blurred['tick']:,.0f}, in the first phase"
    picture = Picture("restoration", figure, "Distance from the first frame.")
    return Section("Restoration", [f"{text}.", picture])


def _pattern(run: Run) -> Section | None:
    if not any(phase.capacity or phase.radius for phase in run.scenario.phase):
        return None
    field, lattice = total_density(run, -1), run.setup.lattice
    if math.isnan(wavelength := dominant_wavelength(field, lattice)):
        return None
    figure, (ax,) = panels()
    draw.draw_spectrum(ax, amplitude_spectrum(field, lattice), wavelength)
    text = f"The last frame's dominant wavelength is {wavelength:.3g} cells."
    caption = "How the last frame's variance is shared among waves of each length."
    return Section("Pattern", [text, Picture("spectrum", figure, caption)])


def _growth(run: Run) -> Section | None:
    scenario = run.scenario
    if not (isinstance(scenario.initial, Sine | Random) and scenario.repeat > 1):
        return None
    if (modes := theory.linear_modes(run)).empty:
        return None
    q = np.linspace(0, 2 * run.setup.lattice.z, 200)
    figure, (ax,) = panels()
    draw.draw_growth(ax, modes, q, linear_growth(scenario, q, float(total_density(run, 0).mean())))
    caption = "The factor by which one cycle of the phases multiplies each wave above the noise."
    return Section("Growth of each mode", [Picture("growth", figure, caption)])


def _flux(run: Run) -> Section | None:
    scenario = run.scenario
    index = run.setup.schedule.at(scenario.ticks - 1)[0]
    law = scenario.phase[index]
    senses_neighbours = not (
        scenario.species or scenario.attractor or law.changed("senses", "radius", "delay")
    )
    is_curved = law.gamma and law.changed("response", "threshold")
    if not (senses_neighbours and is_curved and run.setup.lattice.z == 2):
        return None
    middle = float(total_density(run, 0).mean())
    figure, (ax,) = panels()
    draw.draw_net_flux(ax, net_flux(scenario, index, middle=middle, response=run.response))
    caption = (
        f"What a cell of density {middle:,.4g} gains in a tick of phase {index}, by the densities "
        "of its two neighbours. Black lines part gains from losses."
    )
    return Section("Net flux", [Picture("net-flux", figure, caption)])


def _avoidance(run: Run) -> Section | None:
    if (law := theory.diffusing_avoidance(run.setup)) is None:
        return None
    text = (
        "Holding back moves towards company speeds up spreading: the mean field diffuses with "
        f"D + |γ| = {law.D - law.gamma:.4g}. That holds until a chance reaches 0, where a "
        f"neighbouring cell is {1 - law.D / law.gamma:.3g} times as full as an agent's own."
    )
    return Section("Avoidance", [text])


def _signal(run: Run) -> Section | None:
    if (threshold := theory.signal_threshold(run.setup)) is None:
        return None
    law = laws_by_species(run.setup)[0][0]
    ratio = law.gamma / law.D
    side = "at" if math.isclose(ratio, threshold) else "above" if ratio > threshold else "below"
    text = (
        f"By linear theory, an evenly spread group that follows this signal begins to gather once "
        f"γ / D exceeds {threshold:.5g}. Here γ / D is {ratio:.5g}, which is {side} that threshold."
    )
    return Section("When the signal gathers a group", [text])


_BUILDERS: list[Callable[[Run], Section | None]] = [
    _avoidance,
    _signal,
    _spread,
    _restoration,
    _pattern,
    _growth,
    _gaussian_group,
    _histogram,
    _flux,
    _displacement,
]
