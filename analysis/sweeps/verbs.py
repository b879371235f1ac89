"""`sweep` and `ensemble`."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from analysis.sweeps.execution import Options, execute
from analysis.sweeps.planning.functions import GivenMeasures
from analysis.sweeps.planning.plan import Source, plan_of
from analysis.sweeps.planning.varied import Points, Vary
from analysis.sweeps.results.table import Result
from particles import SimulationError
from particles.kernels import ResponseFunction


def sweep(
    scenario: Source,
    vary: Vary | None = None,
    *,
    points: Points | None = None,
    replicates: int | None = None,
    measures: GivenMeasures | None = None,
    response: ResponseFunction | None = None,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    overrides: Mapping[str, object] | None = None,
    force: bool = False,
    report: bool = True,
    progress: bool = False,
) -> pd.DataFrame:
    """Run a scenario at every point of a grid, and return a row for each run; see docs/sweeps.md.

    Args:
        scenario: a `Scenario`, a file or a shipped name.
        vary: dotted keys, each with a list of values or a range such as "0:0.1:0.02". By default,
            the scenario's own `[sweep]` table.
        points: chosen points, as a list of dicts or the rows of a DataFrame. Each is combined with
            all the values of `vary`.
        replicates: runs at each point, each with a seed of its own.
        measures: your own columns, as `{name: function}`, a function or a list of them. Each takes
            a `Run`, and returns a number or a dict of named numbers.
        response: your own law, as in `simulate`.
        out: a folder for the table and the report. A sweep begun there goes on where it stopped.
        scheduler: the address of a Dask cluster, to use instead of this machine.
        workers: processes on this machine; by default, one for each core.
        overrides: dotted keys to change in every run.
        force: replace a sweep that is already in `out`.
        report: write report.html into `out`.
        progress: show a bar, on a terminal or in a notebook.
    """
    plan = plan_of(
        scenario,
        vary,
        replicates,
        overrides or {},
        points=points,
        response=response,
        measures=measures,
    )
    folder = None if out is None else Path(out)
    options = Options(folder, scheduler, workers, force, report, progress)
    return _announced(execute(plan, options)).table


def ensemble(
    scenario: Source,
    replicates: int,
    *,
    measures: GivenMeasures | None = None,
    response: ResponseFunction | None = None,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
    overrides: Mapping[str, object] | None = None,
    force: bool = False,
    report: bool = True,
    progress: bool = False,
) -> xr.Dataset:
    """The `"mean"` and the sample `"variance"` of density over replicates, in each cell and frame.

    Runs are added up as they finish, and not kept. Any that fail are left out, with a warning, and
    `attrs["replicates"]` counts the rest. Your own measures are in `"measures"`, over (replicate,
    measure). The other arguments are those of `sweep`.
    """
    plan = plan_of(scenario, {}, replicates, overrides or {}, response=response, measures=measures)
    folder = None if out is None else Path(out)
    options = Options(folder, scheduler, workers, force, report, progress)
    result = execute(plan, options, with_moments=True)
    if result.ensemble is None:
        raise SimulationError(result.failures())
    _announced(result)
    return result.ensemble


def _announced(result: Result) -> Result:
    for message in result.warnings():
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return result
