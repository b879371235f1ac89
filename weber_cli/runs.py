"""`weber run`, `resume` and `report`."""

import contextlib
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from weber_cli.options import (
    Force,
    NoReport,
    Out,
    RunFolder,
    ScenarioSource,
    Settings,
    Threads,
    default_out,
    overrides_from,
)
from weber_cli.printing import print_table, print_warnings

if TYPE_CHECKING:
    from particles import Run


def run(
    scenario: ScenarioSource,
    out: Out = None,
    settings: Settings = None,
    threads: Threads = None,
    no_report: NoReport = False,
    force: Force = False,
) -> None:
    """Run a scenario, recover its law from the moves, and write a report."""
    import particles

    loaded = particles.load_scenario(scenario, overrides_from(settings))
    folder = out or default_out(scenario)
    with _resumable(folder):
        result = particles.simulate(loaded, folder, threads, progress=True, force=force)
    _analyse(result, folder, threads, page=not no_report)


def resume(folder: RunFolder, threads: Threads = None, no_report: NoReport = False) -> None:
    """Finish a run that was cut short, exactly as if it never had been."""
    import particles

    with _resumable(folder):
        result = particles.resume(folder, threads, progress=True)
    _analyse(result, folder, threads, page=not no_report)


def report(folder: RunFolder, threads: Threads = None) -> None:
    """Analyse a stored run again, replacing its report and summary."""
    import particles

    _analyse(particles.open_run(folder), folder, threads, page=True)


@contextlib.contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    from particles.folders import CHECKPOINT

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", category=RuntimeWarning, module=__name__
            )  # Printed later.
            yield
    except (KeyboardInterrupt, SystemExit, OSError):
        if (folder / CHECKPOINT).is_dir():
            print(f'Stopped. To finish the run: weber resume "{folder}"', file=sys.stderr)
        raise


def _analyse(run: "Run", folder: Path, threads: int | None, *, page: bool) -> None:
    from analysis.report.summary import summarise
    from particles.folders import REPORT, SUMMARY, locked, write_json

    with locked(folder):
        summary = summarise(run)
        print(
            f"{run.scenario.title or folder.name} ({run.scenario.engine}, seed {run.scenario.seed})"
        )
        for one in summary.fits:
            print(f"\n{one.label}".rstrip())
            print_table(one.rows())
        print(flush=True)
        if page:
            from analysis.report.page import write_analysis

            summary = write_analysis(run, summary, folder, threads)
        elif not (folder / REPORT).exists():
            write_json(folder / SUMMARY, summary.to_dict())
    for sentence in summary.verdict:
        print(sentence)
    print_warnings(summary.warnings)
    print(f"Report: {folder / REPORT}" if page else f"Run folder: {folder}")
