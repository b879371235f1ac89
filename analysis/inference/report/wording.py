"""What the page and the terminal both say."""

import math

import numpy as np
import pandas as pd

from analysis.fitting.result import Estimate, WeberFit
from analysis.inference.findings import Findings, Workings
from analysis.inference.positions import Tracks

Rows = list[dict[str, str]]


def reading_sentences(tracks: Tracks) -> list[str]:
    """The notes that are warnings too are left to be given as such."""
    taken = ", ".join(f"{role} = {name}" for role, name in tracks.columns.items())
    trials = f" in {len(tracks.trials):,} trials" if len(tracks.trials) > 1 else ""
    return [
        f"{tracks.format}: {tracks.rows:,} positions of {tracks.individuals:,} individual(s), "
        f"over {tracks.frames:,} frames{trials}.",
        f"Columns taken: {taken}.",
        *(note for note in tracks.notes if note not in tracks.warnings),
    ]


def extents(tracks: Tracks) -> Rows:
    rows = []
    for trial in tracks.trials:
        row = {"Trial": trial.trial} if trial.trial else {}
        row |= {"Individuals": f"{trial.individuals:,}", "Frames": f"{trial.frames:,}"}
        row["In a frame"] = f"{trial.frame.size / trial.frames:,.1f}"
        ends = zip("xyz", trial.low[::-1], trial.high[::-1], strict=False)
        rows.append(row | {axis: f"{low:.4g} to {high:.4g}" for axis, low, high in ends})
    return rows


def added_notes(result: Findings) -> list[str]:
    return [note for note in result.notes if note not in result._workings.tracks.notes]


def method_sentences(made: Workings) -> list[str]:
    """Of the method behind the answers."""
    found = made.response
    if found is None:
        return lattice_sentences(made)
    if found.scales is None:
        return []
    blocks = "trials" if found.blocks_are_trials else "blocks of time"
    sentences = [
        f"Nearest neighbours are typically {_length(made, found.scales.spacing, '.3g')} apart. "
        f"{found.steps:,} steps of {found.scales.step} frame(s) were fitted, and their uncertainty "
        f"is taken across {found.blocks} {blocks}."
    ]
    if found.law_step not in (None, found.scales.step):
        sentences.append(
            f"Such a step crosses much of the radius, so the law is fitted at {found.law_step}."
        )
    return sentences


def lattice_sentences(made: Workings) -> list[str]:
    found = made.lattice
    lattice, whose = found.largest.lattice, "the largest trial's" if found.largest.trial else "a"
    sentences = [
        f"The cell is {_length(made, found.cell, 'g')} and the step {found.step} frame(s), on "
        f"{whose} lattice of {' × '.join(map(str, reversed(lattice.shape)))} with "
        f"{np.count_nonzero(lattice.is_open):,} cells open.",
        f"{found.skips:,} move(s), or {found.skipped:.1%}, went diagonally or skipped a cell, and "
        "are left out.",
    ]
    cut = np.count_nonzero(lattice.is_open & ~found.largest.is_whole)
    if cut and not found.counts_cut_cells:
        sentences.append(f"So are the {cut:,} cells that the wall cuts through.")
    if found.every > 1:
        sentences.append(f"One step in {found.every} is counted.")
    return sentences


def _length(made: Workings, value: float, style: str) -> str:
    return f"{value:{style}} {made.tracks.unit or ''}".strip()


def estimates(result: Findings) -> Rows:
    if result._workings.response is None:
        fit = result.fit
        return _table(
            {"D": fit.D, "γ": fit.gamma, "exponent": fit.exponent, "γ / D": result.strength}
        )
    return _table(
        {"exponent": result.exponent, "radius": result.radius, "strength": result.strength}
    )


def lattice_estimates(fit: WeberFit) -> Rows:
    """Without the exponent, which on cells is not the animals' own."""
    return _table({"D": fit.D, "γ": fit.gamma})


def _table(named: dict[str, Estimate]) -> Rows:
    return [{"Parameter": name, "Fitted (95% interval)": str(one)} for name, one in named.items()]


def conclusions(table: pd.DataFrame, key: str) -> Rows:
    """From `by_trial` or `across_steps`."""
    is_lattice = "gamma" in table
    p_values = ("p_social",) if is_lattice else ("p_place", "p_cue")
    fitted = ("gamma", "exponent", "strength") if is_lattice else ("exponent", "radius", "strength")
    rows = []
    for one in table.to_dict("records"):
        row = {key.capitalize(): str(one[key]), "Social": one["social"]}
        row |= {name: "–" if math.isnan(one[name]) else f"{one[name]:.2g}" for name in p_values}
        row["Law"] = one["law"]
        for name in fitted:
            estimate = Estimate(one[name], one[f"{name}_low"], one[f"{name}_high"])
            row[name.capitalize()] = "–" if math.isnan(estimate.value) else str(estimate)
        rows.append(row)
    return rows
