"""The table of a sweep, and its files."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from analysis.sweeps.folder import CSV, ENSEMBLE, PARQUET
from analysis.sweeps.measures import FITTED
from analysis.sweeps.plan import Job, Plan
from analysis.sweeps.task import Outcome
from particles.files import write_csv
from particles.folders import FIGURES, PARTIAL, REPORT, remove, replacing

OK, FAILED = "ok", "failed"


@dataclass(frozen=True)
class Result:
    plan: Plan
    seed: int
    table: pd.DataFrame
    ensemble: xr.Dataset | None
    reused: int

    def failures(self) -> str:
        """A sentence on the runs that failed, if any did."""
        errors = self.table.loc[self.table["status"] == FAILED, "error"]
        if errors.empty:
            return ""
        return f"{len(errors):,} of {len(self.table):,} runs failed. The first: {errors.iloc[0]}"


def table_of(jobs: Sequence[Job], outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """A row for each job, in the order of the grid."""
    results = [outcomes[job.name] for job in jobs]
    varied = {key: _column([job.point.values[key] for job in jobs]) for key in jobs[0].point.values}
    own = {
        "replicate": [job.replicate for job in jobs],
        "seed": _column([job.seed for job in jobs]),
        "status": [FAILED if result.error else OK for result in results],
        "error": [result.error for result in results],
    }
    measures = pd.DataFrame([result.measures for result in results], index=range(len(jobs)))
    fits = [name for name in measures if str(name).startswith("fit_")]
    others = [name for name in measures if name not in {*fits, "warnings"}]
    fits = fits or [f"fit_{name}{end}" for name in FITTED for end in ("", "_low", "_high")]
    notes = [result.measures.get("warnings", "") for result in results]
    inputs = pd.DataFrame(varied | own)
    return inputs.join(measures.reindex(columns=[*fits, *others])).assign(warnings=notes)


def _column(values: list[object]) -> list[object]:
    """Numbers if all are, and otherwise text that `--set` reads back."""
    kinds = {type(value) for value in values}
    if (kinds == {bool} or kinds <= {int, float}) and np.array(values).dtype != object:
        return values
    return [v if isinstance(v, str) else json.dumps(v, ensure_ascii=False) for v in values]


def write_results(folder: Path, table: pd.DataFrame, ensemble: xr.Dataset | None) -> None:
    partial = folder / (CSV + PARTIAL)
    write_csv(table, partial)
    if not (folder / CSV).exists() or (folder / CSV).read_bytes() != partial.read_bytes():
        for name in (REPORT, FIGURES, ENSEMBLE):  # They are of another table.
            remove(folder / name)
    with replacing(folder / PARQUET) as file:
        table.to_parquet(file, index=False)
    partial.replace(folder / CSV)
    if ensemble is not None:
        _write_ensemble(folder / ENSEMBLE, ensemble)


def _write_ensemble(path: Path, ensemble: xr.Dataset) -> None:
    partial = path.with_name(path.name + PARTIAL)
    remove(partial)
    # Zarr has a standard type for names of any length, and none for NumPy's of a fixed one.
    names = {k: v.astype(object) for k, v in ensemble.coords.items() if v.dtype.kind == "U"}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Consolidated metadata")
        ensemble.assign_coords(names).to_zarr(partial)
    remove(path)
    partial.rename(path)
