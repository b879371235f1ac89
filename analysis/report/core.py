"""The sections that every run's page has, where its engine allows."""

import numpy as np

from analysis.comparison import Comparison
from analysis.fitting.fit import DECISIVE
from analysis.frames import species_of, ticks_of, total_density
from analysis.pages.blocks import Block, Film, Picture, Section, Table
from analysis.pages.common import moves_picture
from analysis.plots.animation import render_frames
from analysis.plots.comparison import plot_comparison
from analysis.plots.fields import draw_field, plot_density
from analysis.plots.style import panels
from analysis.report.summary import PhaseFit
from particles import Run

_MOST_DRAWN = 6
_FILM_FRAMES = 41
# A deviation this many times the noise, and above its band, is more than chance.
_DEPARTURE = 1.25


def density_section(run: Run) -> Section:
    ticks, names = ticks_of(run), species_of(run)[:_MOST_DRAWN]
    shown = [int(ticks[0]), int(ticks[-1])]
    if run.scenario.repeat == 1 and ticks[0] < run.scenario.phase[0].ticks < ticks[-1]:
        shown.insert(1, int(ticks[np.abs(ticks - run.scenario.phase[0].ticks).argmin()]))
    figure, axes = panels(len(shown), max(1, len(names)))
    for k, ax in enumerate(axes):
        row, column = divmod(k, len(shown))
        plot_density(run, shown[column], species=names[row] if names else None, ax=ax)
    caption = "The density. Each panel has its own scale."
    if not run.tracks.empty and len(run.setup.lattice.shape) == 2:
        caption += f" Lines are a few {'agents' if run.scenario.engine == 'agents' else 'tracers'}."
    film = Film("animation", render_frames(run, _FILM_FRAMES), "The total density, on one scale.")
    return Section("Density", [Picture("density", figure, caption), film])


def moves_section(fits: list[PhaseFit]) -> Section:
    blocks: list[Block] = []
    for number, one in enumerate(fits):
        blocks += [f"{one.label}{_describe(one)}", Table(one.rows())]
        if number < _MOST_DRAWN:
            name = "moves" if len(fits) == 1 else f"moves-{number}"
            blocks.append(moves_picture(name, one.transitions, one.fit))
    return Section("The law, recovered from the moves", blocks)


def _describe(one: PhaseFit) -> str:
    fit = one.fit
    text = f"The fit saw {fit.moves:,.0f} moves in {fit.trials:,.0f} trials, and nothing else."
    if not np.isnan(fit.capped_share):
        text += f" {fit.capped_share:.2%} of trials were at the cap of 1/{fit.z}."
    if fit.responds and abs(fit.shape_evidence) > DECISIVE:
        other = "two-sided" if fit.shape == "uphill" else "uphill"
        text += (
            f" The data prefer the {fit.shape} shape to the {other} one, by "
            f"{abs(fit.shape_evidence):,.0f} in log likelihood."
        )
    return text


def comparison_verdict(comparison: Comparison) -> str:
    table = comparison.table
    last = table[table["tick"] == table["tick"].max()]
    worst = last.iloc[int(np.argmax(last["deviation"] / last["noise"].clip(lower=1e-300)))]
    ending = "."
    if worst["deviation"] > max(worst["noise_high"], 1e-9 * comparison.meanfield.max()):
        is_far = worst["deviation"] > _DEPARTURE * worst["noise"]
        ending = ". That is " + ("well" if is_far else "a little") + " above the 95% band"
        ending += ": the mean field is not their average here." if is_far else "."
    return (
        f"At tick {worst['tick']:,.0f}, {worst.get('species', 'the agents')} differ from the mean "
        f"field by {worst['deviation']:,.4g} in a cell (RMS), where chance alone gives "
        f"{worst['noise']:,.4g}{ending}"
    )


def comparison_section(run: Run, comparison: Comparison) -> Section:
    lattice, tick = run.setup.lattice, int(comparison.table["tick"].max())
    fields = {
        "Agents": comparison.agents.sum(axis=0),
        "Mean field": comparison.meanfield.sum(axis=0),
    }
    both = np.concatenate([values[lattice.is_open] for values in fields.values()])
    figure, (*maps, curve) = panels(3)
    for ax, (title, values) in zip(maps, fields.items(), strict=True):
        draw_field(ax, lattice, values, limits=(both.min(), both.max()))
        ax.set_title(f"{title}, tick {tick:,}")
    plot_comparison(comparison.table, ax=curve)
    caption = (
        "The mean field starts from the agents' own first frame. The noise is the scatter of "
        "fresh runs about their own average."
    )
    blocks: list[Block] = [comparison_verdict(comparison), Picture("comparison", figure, caption)]
    if any(
        phase.senses == "density" and phase.gamma >= phase.D
        for phase in run.scenario.phase
        if phase.gamma
    ):
        blocks.append(
            "On live density with γ ≥ D, nothing pulls noise back, so it keeps growing. That is "
            "the paper's “necessary but not sufficient”."
        )
    return Section("Agents beside the mean field", blocks)


def density_verdict(run: Run) -> str:
    """For a run with no moves to fit."""
    is_open, ticks = run.setup.lattice.is_open, ticks_of(run)
    first, last = (total_density(run, k)[is_open] for k in (0, -1))
    return (
        f"Over {ticks[-1]:,} ticks on the {run.scenario.engine} engine, the density's standard "
        f"deviation went from {first.std():,.4g} to {last.std():,.4g}, and its total from "
        f"{first.sum():,.6g} to {last.sum():,.6g}. No moves were tallied, so there is no fit."
    )
