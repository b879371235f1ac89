"""The page of a report on real tracks."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.inference.continuous.blocks import FLIPS
from analysis.inference.continuous.response import Response
from analysis.inference.findings import Findings
from analysis.inference.report import figures, lattice_sections, wording
from analysis.inference.report.scenario import LAW, SCENARIO
from analysis.pages.blocks import Block, Listing, Page, Picture, Section, Table, Warnings
from analysis.pages.common import provenance_section
from particles.runs import provenance

_SIMULATES = {
    LAW: "holds the arena and the fitted radius, exponent and strength, on a fine lattice",
    SCENARIO: "holds the arena, and the D and γ of the lattice fit",
}


@dataclass(frozen=True)
class Tables:
    """Each is empty where it does not apply."""

    scales: pd.DataFrame
    steps: pd.DataFrame
    trials: pd.DataFrame


def page_of(result: Findings, tables: Tables, scenarios: dict[str, str]) -> Page:
    made = result._workings
    tracks, found = made.tracks, made.response
    warnings = Section("Warnings", [Warnings(result.warnings)] if result.warnings else [])
    trials = Section("Trial by trial", _trials(tables.trials))
    read = " ".join([*wording.reading_sentences(tracks), *wording.added_notes(result)])
    seen = Section("The tracks", [read, lattice_sections.occupancy(made)])
    simulating = Section("Simulating the fit", _simulating(scenarios))
    if found is None:
        sections = [
            warnings,
            seen,
            *lattice_sections.exact(result, tables.scales),
            trials,
            simulating,
        ]
    else:
        sections = [
            Section("The response to density", _density(result, found)),
            warnings,
            Section("The response to distance", _distance(found, tracks.unit)),
            Section("The controls", _controls(found)),
            trials,
            Section("Other steps", _steps(tables.steps)),
            simulating,
            seen,
            lattice_sections.description(result, tables.scales),
        ]
    sections.append(
        provenance_section({"source": tracks.source, "seed": made.seed, **provenance()})
    )
    name = tracks.source.replace("\\", "/").rstrip("/").rpartition("/")[2]
    return Page(f"Weber's law in {name}", result.verdict.splitlines(), sections)


def _density(result: Findings, found: Response) -> list[Block]:
    method: list[Block] = [*wording.method_sentences(result._workings)]
    if math.isnan(found.b):
        return method
    blocks: list[Block] = []
    if (found.by_density["response"] * found.b > 0).any():
        unit = result._workings.tracks.unit
        figure = figures.density_figure(found.by_density, found.floor, np.sign(found.b), unit)
        caption = (
            "How strongly an animal follows the gradient of density, against the density itself, "
            "with 95% intervals. C counts the neighbours, each weighted by a Gaussian of its "
            f"distance with a radius of {found.radius.value:.3g}. To it is added c0 = "
            f"{found.floor:g}, what an animal senses when alone. Any triangle is an upper limit."
        )
        blocks.append(Picture("response", figure, caption))
    return [*blocks, Table(wording.estimates(result)), *method]


def _distance(found: Response, unit: str | None) -> list[Block]:
    if found.by_distance.empty:
        return []
    caption = (
        "The mean drift towards one neighbour, by its distance, with 95% intervals. Below 0 is "
        "avoidance, which at the shortest distances may only be that bodies cannot overlap."
    )
    return [Picture("distance", figures.distance_figure(found.by_distance, unit), caption)]


def _controls(found: Response) -> list[Block]:
    if found.lack:
        return []
    tests = {"A fixed place": found.place, "A moving cue": found.cue}
    text = (
        "The first test asks whether neighbours explain the steps once the place is allowed for. "
        "The second asks whether they also do better than decoys: the same neighbours as "
        "they stood a little earlier, carried along with the group. Social means passing both."
    )
    if found.travels:
        text += " This group travels as one, so the second asks more of an attraction."
    if found.trials > 1:
        tests["Mixed trials"] = found.mixed
        text += " The third, a further check, takes its decoys from another trial."
    caption = (
        "How consistently the blocks of data agree on a response, beside the same in "
        f"{FLIPS:,} random flips of the blocks' signs."
    )
    return [text, Picture("flips", figures.flips_figure(tests), caption)]


def _trials(table: pd.DataFrame) -> list[Block]:
    return _compared(table, "trial", "The answers are for all trials together. Here each is alone.")


def _steps(table: pd.DataFrame) -> list[Block]:
    text = (
        "The answers rest on one step, which is chosen without looking at the response. Short "
        "steps feel the tracker's jitter, and long ones blur it. Report this table with them."
    )
    return _compared(table, "step", text)


def _compared(table: pd.DataFrame, key: str, text: str) -> list[Block]:
    if table.empty:
        return []
    blocks: list[Block] = [text, Table(wording.conclusions(table, key))]
    if table["exponent"].count() > 1:
        caption = (
            f"The exponent and the strength for each {key}, with 95% intervals. The paper has 1 "
            "for both. Open points were not shown to be social."
        )
        blocks.append(Picture(f"{key}s", figures.estimates_figure(table, key), caption))
    return blocks


def _simulating(scenarios: dict[str, str]) -> list[Block]:
    if not scenarios:
        return ["No scenario was written, as the data cannot tell even D."]
    blocks: list[Block] = [
        "Simulated agents respond only to each other, whatever moved the animals."
    ]
    for name, text in scenarios.items():
        blocks += [
            f"{name} {_SIMULATES[name]}. In this folder: weber run {name}",
            Listing(name, text),
        ]
    return blocks
