"""Writing the folder."""

from dataclasses import asdict
from pathlib import Path

import pandas as pd

from analysis.inference.continuous.response import Response
from analysis.inference.findings import Findings
from analysis.inference.positions import Tracks
from analysis.inference.report.figures import tracks_figure
from analysis.inference.report.page import Tables, page_of
from analysis.inference.report.scenario import LAW, SCENARIO, write_scenarios
from analysis.pages.write import write_page
from analysis.plots.style import styled
from particles.folders import (
    FIGURES,
    INPUTS,
    REPORT,
    SUMMARY,
    TRANSITIONS,
    FolderKind,
    check_output,
    fresh_output,
    remove_entries,
    replacing,
    write_json,
)
from particles.runs import provenance

INFERENCE_FOLDER = FolderKind(
    "inference", SUMMARY, (REPORT, FIGURES, TRANSITIONS, SCENARIO, LAW, INPUTS)
)
_TRACKS = "tracks.png"
CHECK_FOLDER = FolderKind("check of tracks", SUMMARY, (_TRACKS,))


def write_folder(result: Findings, folder: Path, *, force: bool, progress: bool) -> Path:
    check_output(folder, INFERENCE_FOLDER, force=force)
    made, nothing = result._workings, pd.DataFrame()
    has_steps = made.response is not None and not made.response.lack
    tables = Tables(  # Before any earlier report is cleared.
        scales=result.across_scales(progress=progress),
        steps=result.across_steps(progress=progress) if has_steps else nothing,
        trials=result.by_trial(progress=progress) if len(made.tracks.trials) > 1 else nothing,
    )
    with fresh_output(folder, INFERENCE_FOLDER, force=force):
        with replacing(folder / TRANSITIONS) as file:
            result.transitions.to_parquet(file)
        scenarios = write_scenarios(made, folder)
        with styled():
            page = page_of(result, tables, scenarios)
        write_page(page, folder)
        write_json(folder / SUMMARY, _summary(result, tables))
    return folder / REPORT


def write_check(tracks: Tracks, folder: Path) -> Path:
    """Draw the tracks, in place of any earlier check, and return the picture's path."""
    with fresh_output(folder, CHECK_FOLDER, force=True):
        with styled(), replacing(folder / _TRACKS) as file:
            tracks_figure(tracks).savefig(file, format="png", dpi=130)
        write_json(folder / SUMMARY, {"format": CHECK_FOLDER.format, "tracks": _as_read(tracks)})
    return folder / _TRACKS


def clear_check(folder: Path) -> None:
    """A check gives way to the report that follows it."""
    if CHECK_FOLDER.marks(folder):
        remove_entries(folder, SUMMARY, _TRACKS)


def _summary(result: Findings, tables: Tables) -> dict[str, object]:
    made = result._workings
    walks = made.lattice.largest
    return {
        "format": INFERENCE_FOLDER.format,
        "verdict": result.verdict,
        "answers": result.answers,
        **{key: getattr(result, key) for key in ("social", "p_social", "p_place", "p_cue", "law")},
        **{key: asdict(getattr(result, key)) for key in ("exponent", "radius", "strength")},
        "response": made.response and _response(made.response),
        "trials": tables.trials.to_dict("records"),
        "steps": tables.steps.to_dict("records"),
        "fit": result.fit.to_dict(),
        "cell": result.cell,
        "step": result.step,
        "skipped": result.skipped,
        "seed": made.seed,
        "blocks": made.lattice.blocks,
        "tracks": _as_read(made.tracks),
        "lattice": {
            "shape": walks.lattice.shape,
            "periodic": walks.lattice.periodic,
            "origin": walks.mesh.origin,
        },
        "notes": result.notes,
        "warnings": result.warnings,
        "scales": tables.scales.to_dict("records"),
        "controls": result.controls,
        "versions": provenance(),
    }


def _as_read(tracks: Tracks) -> dict[str, object]:
    named = ("source", "format", "columns", "unit", "individuals")
    return {key: getattr(tracks, key) for key in named} | {"positions": tracks.rows}


def _response(found: Response) -> dict[str, object] | None:
    """The numbers behind the figures."""
    if found.scales is None:
        return None
    return {
        "step": found.scales.step,
        "law_step": found.law_step,
        "travels": found.travels,
        "spacing": found.scales.spacing,
        "steps": found.steps,
        "blocks": found.blocks,
        "b": found.b,
        "c0": found.floor,
        "diffusion": found.diffusion,
        "p_additive": found.additivity.p,
        "p_mixed": found.mixed.p,
        "by_density": found.by_density.to_dict("records"),
        "by_distance": found.by_distance.to_dict("records"),
    }
