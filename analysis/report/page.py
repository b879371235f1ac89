"""`write_report`: a run's page, figures and summary."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from analysis.comparison import Comparison, compare
from analysis.frames import first_intervention, frame, ticks_of, with_frames_in_memory
from analysis.fresh_runs import affordable_ticks
from analysis.pages.blocks import Page, Section, Warnings
from analysis.pages.common import provenance_section
from analysis.pages.write import write_page
from analysis.plots.style import styled
from analysis.report import standard_sections as standard
from analysis.report.agreement import agreement_verdict
from analysis.report.experiment_sections import experiment_sections
from analysis.report.moves_section import moves_section
from analysis.report.summary import Summary, featured, summarise
from particles import InputError, Run
from particles.folders import FIGURES, REPORT, SUMMARY, FolderKind, fresh_output, locked, write_json

_REPORT_FOLDER = FolderKind("report", SUMMARY, (REPORT, FIGURES))
_SECONDS_FOR_COMPARISON = 30.0
_MOST_VERDICTS = 4


def write_report(
    run: Run,
    out: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    force: bool = False,
) -> Path:
    """Write report.html, figures/ and summary.json, and return the page's path.

    They go into the run's own folder, replacing any earlier analysis, or else into `out`, where
    replacing needs `force`.
    """
    folder = run.folder if out is None else Path(out)
    if folder is None:
        raise InputError("This run is in memory, so its report needs a folder: pass out=")
    is_own = run.folder is not None and folder.resolve() == run.folder.resolve()
    with locked(folder) if is_own else fresh_output(folder, _REPORT_FOLDER, force=force):
        write_analysis(run, summarise(run), folder, threads)
    return folder / REPORT


def write_analysis(run: Run, summary: Summary, folder: Path, threads: int | None) -> Summary:
    """Return the summary with what the comparison adds to it."""
    run = with_frames_in_memory(run)
    comparison, warnings = _affordable_comparison(run, threads)
    shown = featured(summary.fits)[-_MOST_VERDICTS:]
    verdict = [summary.verdict[k] for k in shown] or [standard.density_verdict(run)]
    if comparison is not None:
        verdict.append(agreement_verdict(run.setup, comparison))
    summary = replace(summary, verdict=verdict, warnings=summary.warnings + warnings)
    facts = {"engine": run.scenario.engine, "seed": run.scenario.seed, **run.provenance}
    with styled(), np.errstate(over="ignore", invalid="ignore"):
        opening = standard.what_was_run(run)
        sections = [
            Section("Warnings", [Warnings(summary.warnings)] if summary.warnings else []),
            standard.density_section(run),
            moves_section(run, summary.fits),
            *([standard.comparison_section(run, comparison, summary.fits)] if comparison else []),
            *experiment_sections(run),
            provenance_section(facts, run.scenario),
        ]
    title = run.scenario.title or "A weber-particles run"
    write_page(Page(title, verdict, sections, opening=opening), folder)
    table = None if comparison is None else comparison.table.to_dict("records")
    write_json(
        folder / SUMMARY,
        {"format": _REPORT_FOLDER.format} | summary.to_dict() | {"comparison": table},
    )
    return summary


def _affordable_comparison(run: Run, threads: int | None) -> tuple[Comparison | None, list[str]]:
    ticks = ticks_of(run)
    if not run.setup.engine.is_stochastic or ticks.size < 2:
        return None, []
    until = affordable_ticks(run.setup, frame(run, 0), _SECONDS_FOR_COMPARISON)
    why = "to save time. analysis.compare_meanfield(run) does the whole of it."
    if run.interventions:
        last = int(first_intervention(run)) - 1
        why = "to save time." if until < last else "as no scenario can replay a change by hand."
        until = min(until, last)
    if until < ticks[1]:
        return None, [f"The comparison with the mean field is left out, {why}"]
    try:
        comparison = compare(run, until=until, threads=threads)
    except InputError as error:
        return None, [f"The comparison with the mean field is left out. {error}"]
    if until >= ticks[-1]:
        return comparison, []
    last = comparison.table["tick"].max()
    return comparison, [f"The comparison with the mean field stops at tick {last:,}, {why}"]
