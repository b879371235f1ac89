"""The sections that every run's page has, where its engine allows."""

import numpy as np

from analysis.comparison import Comparison
from analysis.frames import species_of, ticks_of, total_density
from analysis.laws import laws_by_species
from analysis.pages.blocks import Block, Film, Picture, Section, Table
from analysis.plots.animation import render_frames
from analysis.plots.comparison import draw_deviation_over_noise, plot_comparison
from analysis.plots.fields import draw_field, plot_density, shows_tracks
from analysis.plots.measures import draw_schedule
from analysis.plots.style import panels
from analysis.report.agreement import agreement_notes, agreement_verdict
from analysis.report.description import describe, phase_rows
from analysis.report.phase_fit import PhaseFit
from particles import Run

_MOST_DRAWN = 6
_FILM_FRAMES = 41


def what_was_run(run: Run) -> list[Block]:
    rows, left_out = phase_rows(run.setup)
    blocks: list[Block] = [describe(run.setup), Table(rows)]
    if left_out:
        rest = f"The table leaves out {left_out:,} more. See the scenario, at the foot of the page."
        blocks.append(rest)
    if len(run.scenario.phase) > len(rows):
        blocks.append(_schedule_picture(run))
    if run.interventions:
        blocks.append(
            "That is how it began. It was then changed by hand, as the warnings list, so its "
            "scenario alone cannot replay it."
        )
    return blocks


def _schedule_picture(run: Run) -> Picture:
    rates = {}
    for name, laws in zip(species_of(run)[:3] or [""], laws_by_species(run.setup), strict=False):
        whose = name and f" of {name}"
        rates[f"D{whose}"], rates[f"γ{whose}"] = (
            [law.D for law in laws],
            [law.gamma for law in laws],
        )
    figure, (ax,) = panels()
    draw_schedule(ax, np.cumsum([0, *(phase.ticks for phase in run.scenario.phase)]), rates)
    return Picture("phases", figure, "D and γ in each phase.")


def density_section(run: Run) -> Section:
    ticks = ticks_of(run)
    shown, first_change = [int(ticks[0]), int(ticks[-1])], run.scenario.phase[0].ticks
    if run.scenario.repeat == 1 and ticks[0] < first_change < ticks[-1]:
        shown = sorted({*shown, int(ticks[np.abs(ticks - first_change).argmin()])})
    names: list[str | None] = [*species_of(run)[:_MOST_DRAWN]] or [None]
    has_signal = run.signal is not None
    figure, axes = panels(len(shown), len(names) + has_signal)
    for k, ax in enumerate(axes):
        row, column = divmod(k, len(shown))
        if row < len(names):
            plot_density(run, shown[column], species=names[row], ax=ax)
        else:  # The signal starts at 0, so its first panel is of the next frame.
            tick = shown[column] if column else int(ticks[:2].max())
            plot_density(run, tick, field="signal", tracks=0, ax=ax)
    unit = ": the number of agents in each cell" if run.setup.engine.is_stochastic else ""
    below = " Below it is the signal that they have laid." if has_signal else ""
    caption = f"The density{unit}.{below} Each panel has its own scale."
    if shows_tracks(run):
        followed = "agents" if run.scenario.engine == "agents" else "tracers"
        caption += f" Red dots are followed {followed}, at the ends of their tracks."
    blocks: list[Block] = [
        Picture("density", figure, caption),
        Film("animation", render_frames(run, _FILM_FRAMES), "The total density, on one scale."),
    ]
    if has_signal:
        frames = render_frames(run, _FILM_FRAMES, "signal")
        blocks.append(Film("signal", frames, "The signal, on one scale."))
    return Section("Density and signal" if has_signal else "Density", blocks)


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
