"""The page's sections on the lattice fit."""

import math

import pandas as pd

from analysis.fitting.result import Estimate
from analysis.inference.findings import Findings, Workings
from analysis.inference.lattice.bootstrap import RESAMPLES
from analysis.inference.lattice.other_scales import effort_for
from analysis.inference.report import lattice_figures, wording
from analysis.pages.blocks import Block, Picture, Section, Table
from analysis.pages.common import moves_picture


def occupancy(made: Workings) -> Picture:
    walks = made.lattice.largest
    caption = "Left: where the animals were, with walls in grey. Right: how many were seen."
    caption += f" This is trial {walks.trial}, the largest." if walks.trial else ""
    return Picture("occupancy", lattice_figures.occupancy_figure(walks, made.tracks.unit), caption)


def exact(result: Findings, grid: pd.DataFrame) -> list[Section]:
    return [
        Section("The law, recovered from the moves", _moves(result, wording.estimates(result))),
        Section("The time-shift control", _control(result)),
        Section("Other cell sizes and steps", _scales(result, grid)),
    ]


def description(result: Findings, grid: pd.DataFrame) -> Section:
    text = (
        "No answer rests on this section. It describes the tracks in the lattice model's terms, "
        "for scenario.toml. Cells blur the response of animals that move freely, and γ includes "
        "the pull of the place, so neither γ nor the slope against Cᵢ is the animals' own."
    )
    if not math.isnan(result.fit.gamma.value):
        text = " ".join([text, *result.fit.warnings])
    moves = _moves(result, wording.lattice_estimates(result.fit))
    return Section(
        "A description on a lattice", [text, *moves, *_control(result), *_scales(result, grid)]
    )


def _moves(result: Findings, estimates: wording.Rows) -> list[Block]:
    fit, made = result.fit, result._workings
    sentences = wording.lattice_sentences(made)
    sentences.append(
        f"The {fit.shape} fit saw {fit.moves:,.0f} moves in {fit.trials:,.0f} chances."
    )
    if blocks := made.lattice.blocks:
        sentences.append(f"The intervals come from {RESAMPLES} resamples of {blocks} blocks.")
    if math.isnan(fit.gamma.value):
        return [" ".join([*sentences, fit.warnings[0]]), Table(estimates)]
    return [" ".join(sentences), Table(estimates), moves_picture("moves", result.transitions, fit)]


def _control(result: Findings) -> list[Block]:
    if objection := result._workings.lattice.control.objection:
        return [f"The tracks were not shifted in time. {objection}"]
    caption = (
        f"γ in {result.controls.size} controls, in each of which every track is shifted in time by "
        "its own random offset. That keeps whatever draws an animal to a place, and breaks its "
        "response to the others."
    )
    return [
        Picture(
            "control",
            lattice_figures.control_figure(result.fit.gamma.value, result.controls),
            caption,
        )
    ]


def _scales(result: Findings, grid: pd.DataFrame) -> list[Block]:
    tracks = result._workings.tracks
    controls, unit = effort_for(tracks).controls, tracks.unit
    text = (
        "γ is a chance in one step, on cells of one size, so it changes with both. The fit "
        "rests on one pair alone. Report this whole grid with it: by chance, about one pair in "
        f"{(controls + 1) / 2:.0f} falls outside its controls, and neighbours share their luck."
    )
    if compared := int(grid["control_low"].count()):
        above = (grid["gamma"] > grid["control_high"]).sum()
        below = (grid["gamma"] < grid["control_low"]).sum()
        text += f" Here, of {compared} pairs, {above} lie above their controls and {below} below."
    caption = (
        f"γ with its 95% interval. Grey bars span {controls} time-shifted controls, wherever "
        "those are fair. The ring marks the pair behind the fit."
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
    figure = lattice_figures.scales_figure(grid, result.cell, result.step, unit)
    return [text, Picture("scales", figure, caption), Table(rows)]
