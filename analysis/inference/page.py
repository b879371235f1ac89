"""The page of a report on real tracks."""

import math

import pandas as pd

from analysis.fitting.result import Estimate
from analysis.inference import figures
from analysis.inference.bootstrap import RESAMPLES
from analysis.inference.grid import controls_for
from analysis.inference.result import Inference, Workings
from analysis.inference.wording import estimates, lattice_sentences, reading_sentences
from analysis.pages.blocks import Block, Listing, Page, Picture, Section, Table, Warnings
from analysis.pages.common import moves_picture, provenance_section
from particles.runs import provenance


def page_of(result: Inference, made: Workings, grid: pd.DataFrame, scenario: str | None) -> Page:
    reading = made.positions.reading
    occupancy = Picture(
        "occupancy",
        figures.occupancy_figure(made.walks, reading.unit),
        "Left: where the animals were, with walls in grey. Right: how many were seen.",
    )
    read = [*reading_sentences(made.positions), *result.notes]
    facts = {"source": reading.source, "seed": made.seed, **provenance()}
    sections = [
        Section("Warnings", [Warnings(result.warnings)] if result.warnings else []),
        Section("The tracks", [" ".join(read), " ".join(lattice_sentences(made)), occupancy]),
        Section("The law, recovered from the moves", _moves(result, made)),
        Section("The time-shift control", _control(result)),
        Section("Other cell sizes and steps", _scales(result, made, grid)),
        Section("Simulating the fit", _simulating(scenario)),
        provenance_section(facts),
    ]
    name = reading.source.replace("\\", "/").rstrip("/").rpartition("/")[2]
    return Page(f"Weber's law in {name}", result.verdict.splitlines(), sections)


def _moves(result: Inference, made: Workings) -> list[Block]:
    fit = result.fit
    text = f"The {fit.shape} fit saw {fit.moves:,.0f} moves in {fit.trials:,.0f} trials."
    if made.blocks:
        text += (
            f" The table's intervals come from {RESAMPLES} resamples of the recording, in "
            f"{made.blocks} blocks of time."
        )
    blocks: list[Block] = [text, Table(estimates(fit))]
    if not math.isnan(fit.gamma.value):
        blocks.append(moves_picture("moves", result.transitions, fit))
    return blocks


def _control(result: Inference) -> list[Block]:
    if not result.controls.size:
        return ["No control was run, for the reason at the top of the page."]
    caption = (
        f"γ in {result.controls.size} controls, in each of which every track is shifted in time by "
        "its own random offset. That keeps whatever draws an animal to a place, and breaks its "
        f"response to the others. p_social = {result.p_social:.3g}, counting both directions."
    )
    return [
        Picture("control", figures.control_figure(result.fit.gamma.value, result.controls), caption)
    ]


def _scales(result: Inference, made: Workings, grid: pd.DataFrame) -> list[Block]:
    controls, unit = controls_for(made.positions), made.positions.reading.unit
    text = (
        "γ is a chance in one step, on cells of one size, so it changes with both. The verdict "
        "rests on one pair alone. Report this whole grid with it: by chance, about one pair in "
        f"{(controls + 1) / 2:.0f} falls outside its controls, and neighbours share their luck."
    )
    if compared := int(grid["control_low"].count()):
        above = (grid["gamma"] > grid["control_high"]).sum()
        below = (grid["gamma"] < grid["control_low"]).sum()
        text += f" Here, of {compared} pairs, {above} lie above their controls and {below} below."
    caption = (
        f"γ with its 95% interval. Grey bars span {controls} time-shifted controls, wherever "
        "those are fair. The ring marks the pair behind the verdict."
    )
    rows = [
        {
            "Cell": f"{cell:g}",
            "Step": f"{step:.0f}",
            "Moves skipping": "–" if math.isnan(skipped) else f"{skipped:.1%}",
            "γ (95% interval)": str(Estimate(gamma, low, high)),
            "Controls": "–" if math.isnan(least) else f"{least:.2g} to {most:.2g}",
        }
        for cell, step, skipped, gamma, low, high, least, most in grid.to_numpy()
    ]
    if grid["gamma"].isna().all():
        return ["At none of these can the data tell γ.", Table(rows)]
    figure = figures.scales_figure(grid, result.cell, result.step, unit)
    return [text, Picture("scales", figure, caption), Table(rows)]


def _simulating(scenario: str | None) -> list[Block]:
    if scenario is None:
        return ["No scenario was written, as the data cannot tell even D."]
    return [
        "scenario.toml, beside this page, holds the arena and the fitted values, ready for weber "
        "run. Its agents respond only to each other, whatever moved the animals.",
        Listing("scenario.toml", scenario),
    ]
