"""The sections that every run's page has, where its engine allows."""

import numpy as np

from analysis.comparison import Comparison
from analysis.fitting.fit import DECISIVE
from analysis.frames import species_of, ticks_of, total_density
from analysis.pages.blocks import Block, Film, Picture, Section, Table
from analysis.pages.common import moves_picture
from analysis.plots.animation import render_frames
from analysis.plots.comparison import draw_deviation_over_noise, plot_comparison
from analysis.plots.fields import draw_field, plot_density, shows_tracks
from analysis.plots.style import panels
from analysis.report.agreement import agreement_notes, agreement_verdict
from analysis.report.description import describe, phase_rows, scale_note
from analysis.report.summary import PhaseFit
from particles import Run

_MOST_DRAWN = 6
_FILM_FRAMES = 41


def what_was_run(run: Run) -> list[Block]:
    rows, left_out = phase_rows(run.setup)
    rest = f"The table leaves out {left_out:,} more. See the scenario, at the foot of the page."
    return [describe(run.setup), Table(rows), *[rest] * bool(left_out)]


def density_section(run: Run) -> Section:
    ticks, names = ticks_of(run), species_of(run)[:_MOST_DRAWN]
    shown, first_change = [int(ticks[0]), int(ticks[-1])], run.scenario.phase[0].ticks
    if run.scenario.repeat == 1 and ticks[0] < first_change < ticks[-1]:
        shown = sorted({*shown, int(ticks[np.abs(ticks - first_change).argmin()])})
    figure, axes = panels(len(shown), max(1, len(names)))
    for k, ax in enumerate(axes):
        row, column = divmod(k, len(shown))
        plot_density(run, shown[column], species=names[row] if names else None, ax=ax)
    unit = ": the number of agents in each cell" if run.setup.engine.is_stochastic else ""
    caption = f"The density{unit}. Each panel has its own scale."
    if shows_tracks(run):
        followed = "agents" if run.scenario.engine == "agents" else "tracers"
        caption += f" Red dots are followed {followed}, at the ends of their tracks."
    film = Film("animation", render_frames(run, _FILM_FRAMES), "The total density, on one scale.")
    return Section("Density", [Picture("density", figure, caption), film])


def moves_section(run: Run, fits: list[PhaseFit]) -> Section:
    note = scale_note(run.setup) if fits else None
    blocks: list[Block] = [note] if note else []
    for number, one in enumerate(fits):
        blocks += [f"{one.label}{_evidence(one)}", Table(one.rows())]
        if number < _MOST_DRAWN:
            name = "moves" if len(fits) == 1 else f"moves-{number}"
            blocks.append(moves_picture(name, one.transitions, one.fit))
    return Section("The law, recovered from the moves", blocks)


def _evidence(one: PhaseFit) -> str:
    fit = one.fit
    text = (
        f"The fit saw {fit.moves:,.0f} moves in {fit.trials:,.0f} trials, and nothing else. A "
        "trial is one agent facing one edge for one tick."
    )
    if fit.capped_share >= 1e-4 and not np.isnan(fit.gamma.value):
        text += f" It puts {fit.capped_share:.2%} of trials at the cap of 1/{fit.z}."
    if fit.responds and abs(fit.shape_evidence) > DECISIVE:
        other = "two-sided" if fit.shape == "uphill" else "uphill"
        text += (
            f" The data prefer the {fit.shape} shape to the {other} one, by "
            f"{abs(fit.shape_evidence):,.0f} in log likelihood."
        )
    if one.law.rule == "exchange":
        text += " Under the exchange rule, the true values are those between nearly equal cells."
    return text


def comparison_section(run: Run, comparison: Comparison, fits: list[PhaseFit]) -> Section:
    lattice, tick = run.setup.lattice, int(comparison.table["tick"].max())
    fields = {
        "Agents": comparison.agents.sum(axis=0),
        "Mean field": comparison.meanfield.sum(axis=0),
    }
    both = np.concatenate([values[lattice.is_open] for values in fields.values()])
    figure, (*maps, curve, ratio) = panels(2, 2)
    for ax, (title, values) in zip(maps, fields.items(), strict=True):
        draw_field(ax, lattice, values, limits=(both.min(), both.max()))
        ax.set_title(f"{title}, tick {tick:,}")
    plot_comparison(comparison.table, ax=curve)
    draw_deviation_over_noise(ratio, comparison.table)
    caption = (
        "The mean field starts from the agents' own first frame. The noise is the scatter of "
        f"{comparison.fresh_runs} fresh runs about their own average. The last panel divides by "
        "it, to bring out the band in which at least 95% of runs should lie."
    )
    blocks: list[Block] = [
        agreement_verdict(run.setup, comparison),
        *agreement_notes(run.setup, comparison, fits),
        Picture("comparison", figure, caption),
    ]
    return Section("Agents beside the mean field", blocks)


def density_verdict(run: Run) -> str:
    """For a run with no moves to fit."""
    is_open, ticks = run.setup.lattice.is_open, ticks_of(run)
    first, last = (total_density(run, k)[is_open] for k in (0, -1))
    return (
        f"By tick {ticks[-1]:,} on the {run.scenario.engine} engine, the density's standard "
        f"deviation went from {first.std():,.4g} to {last.std():,.4g}, and its total from "
        f"{first.sum():,.6g} to {last.sum():,.6g}. No moves were tallied, so there is no fit."
    )
