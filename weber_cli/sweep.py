"""`weber sweep`."""

import re
import sys
import warnings
from typing import Annotated

import typer

from weber_cli.options import (
    Force,
    NoReport,
    Out,
    ScenarioSource,
    Settings,
    default_out,
    overrides_from,
    split_assignment,
)
from weber_cli.printing import print_warnings

Varied = Annotated[
    list[str] | None,
    typer.Option(
        metavar="KEY=V1,V2,...",
        help="A key and its values, or a range START:END:STEP. Repeat it for a grid.",
    ),
]
Chosen = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=V,KEY=V,...", help="One chosen point. Repeat it for each."),
]
Replicates = Annotated[int | None, typer.Option(metavar="N", help="Runs at each point.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use this Dask cluster, not this machine.")
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Processes here; by default, one for each core.")
]

_TOKENS = re.compile(r"""(?<!\w)(?:"[^"]*"|'[^']*')|.""", re.DOTALL)


def sweep(
    scenario: ScenarioSource,
    vary: Varied = None,
    point: Chosen = None,
    replicates: Replicates = None,
    scheduler: Scheduler = None,
    out: Out = None,
    settings: Settings = None,
    workers: Workers = None,
    no_report: NoReport = False,
    force: Force = False,
) -> None:
    """Run a scenario over a grid of values, with replicates, into one table."""
    from analysis.sweeps.execution import Options, execute
    from analysis.sweeps.folder import CSV, ENSEMBLE
    from analysis.sweeps.journal import JOURNAL
    from analysis.sweeps.pages.findings import findings
    from analysis.sweeps.planning.plan import plan_of
    from analysis.sweeps.results.table import FAILED
    from particles import SimulationError
    from particles.folders import REPORT

    grid, points = _grid(vary) if vary else None, list(map(_point, point)) if point else None
    plan = plan_of(scenario, grid, replicates, overrides_from(settings), points=points)
    folder = out or default_out(scenario, "-sweep")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print_warnings([str(message)])
            result = execute(plan, Options(folder, scheduler, workers, force, not no_report, True))
    except (KeyboardInterrupt, SystemExit, OSError, SimulationError):
        if (folder / JOURNAL).exists():
            again = "the same command without --force" if force else "the same command"
            print(f"Stopped. Finished runs are kept: {again} does the rest.", file=sys.stderr)
        raise
    print(f"{plan.scenario.title or folder.name} (seed {result.seed})")
    print(*findings(result), sep="\n")
    if result.reused:
        print(f"{result.reused:,} of the runs were already done.")
    if (result.table["status"] == FAILED).all():
        raise SimulationError(result.failures())
    print_warnings(result.warnings())
    print(f"Table: {folder / CSV}")
    if result.ensemble is not None:
        print(f"Mean and variance: {folder / ENSEMBLE}")
    if not no_report:
        print(f"Report: {folder / REPORT}")


def _grid(assignments: list[str]) -> dict[str, list[object]]:
    from particles import InputError

    grid: dict[str, list[object]] = {}
    for assignment in assignments:
        key, text = split_assignment(assignment, "--vary")
        if key in grid:
            raise InputError(f"{key} is varied twice: give all its values together")
        words = [word.strip() for word in _split(text) if word.strip()]
        grid[key] = [_value(key, word) for word in words]
    return grid


def _point(text: str) -> dict[str, object]:
    from particles import InputError

    pairs = [split_assignment(word, "--point") for word in _split(text) if word.strip()]
    if len(dict(pairs)) < len(pairs):
        raise InputError(f"--point {text} has a key twice: give each point its own --point")
    return {key: _value(key, word.strip()) for key, word in pairs}


def _value(key: str, word: str) -> object:
    """A range is left for the plan to count out. TOML would read 10:50:10 as a time of day."""
    from analysis.sweeps.planning.ranges import is_range
    from particles.scenario import parse_value

    return word if key.lower() == "title" or is_range(word) else parse_value(word)


def _split(text: str) -> list[str]:
    """Cut at the commas that are outside brackets and quotes."""
    words, depth = [""], 0
    for token in _TOKENS.findall(text):
        depth += (token in "[{") - (token in "]}")
        if token == "," and depth == 0:
            words.append("")
        else:
            words[-1] += token
    return words
