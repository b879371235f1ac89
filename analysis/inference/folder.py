"""The folder that a report on real tracks is written to."""

import math
from pathlib import Path

import pandas as pd

from analysis.inference.page import page_of
from analysis.inference.result import Inference, Workings
from analysis.inference.scenario import SCENARIO, write_scenario
from analysis.pages.write import write_page
from analysis.plots.style import styled
from particles.folders import (
    FIGURES,
    INPUTS,
    REPORT,
    SUMMARY,
    TRANSITIONS,
    FolderKind,
    check_claim,
    claimed,
    replacing,
    write_json,
)
from particles.runs import provenance

INFERENCE_FOLDER = FolderKind(
    "inference", SUMMARY, (REPORT, FIGURES, TRANSITIONS, SCENARIO, INPUTS)
)


def write_folder(
    result: Inference, made: Workings, folder: Path, *, force: bool, progress: bool
) -> Path:
    check_claim(folder, INFERENCE_FOLDER, force=force)
    grid = result.across_scales(progress=progress)  # Before any earlier report is cleared.
    with claimed(folder, INFERENCE_FOLDER, force=force):
        with replacing(folder / TRANSITIONS) as file:
            result.transitions.to_parquet(file)
        scenario = None
        if not math.isnan(result.fit.D.value):
            scenario = write_scenario(result.fit, made.walks, made.seed, folder)
        with styled():
            page = page_of(result, made, grid, scenario)
        write_page(page, folder)
        write_json(folder / SUMMARY, _summary(result, made, grid))
    return folder / REPORT


def _summary(result: Inference, made: Workings, grid: pd.DataFrame) -> dict[str, object]:
    positions, lattice = made.positions, made.walks.lattice
    return {
        "format": INFERENCE_FOLDER.format,
        "verdict": result.verdict,
        "answers": result.answers,
        "fit": result.fit.to_dict(),
        "p_social": result.p_social,
        "cell": result.cell,
        "step": result.step,
        "skipped": result.skipped,
        "seed": made.seed,
        "blocks": made.blocks,
        "tracks": {
            "source": positions.reading.source,
            "format": positions.reading.format,
            "columns": positions.reading.columns,
            "unit": positions.reading.unit,
            "individuals": positions.individuals,
            "positions": positions.frame.size,
        },
        "lattice": {
            "shape": lattice.shape,
            "periodic": lattice.periodic,
            "origin": made.walks.mesh.origin,
        },
        "notes": result.notes,
        "warnings": result.warnings,
        "scales": grid.to_dict("records"),
        "controls": result.controls,
        "versions": provenance(),
    }
