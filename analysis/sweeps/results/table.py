"""The table of a sweep."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from analysis.sweeps.planning.plan import Plan, PlannedRun
from analysis.sweeps.results.corrections import OUTDATED
from analysis.sweeps.results.measures import FITTED
from analysis.sweeps.results.outcome import Outcome

OK, FAILED = "ok", "failed"


@dataclass(frozen=True)
class Result:
    plan: Plan
    seed: int
    table: pd.DataFrame
    ensemble: xr.Dataset | None
    reused: int

    def warnings(self) -> list[str]:
        """What the user should hear of, without opening the table."""
        messages = [self.failures()]
        if outdated := self.table["warnings"].str.contains(OUTDATED, regex=False).sum():
            messages.append(
                f"{outdated:,} runs are from an earlier release, which measured the wavelength "
                "wrongly, and D and γ where the exponent is not 1. Those values are left blank, "
                "and noted in the warnings column. To measure them, run the sweep afresh with "
                "--force (force=True in Python)."
            )
        return [message for message in messages if message]

    def failures(self) -> str:
        """A sentence on the runs that failed, if any did."""
        errors = self.table.loc[self.table["status"] == FAILED, "error"]
        if errors.empty:
            return ""
        return f"{len(errors):,} of {len(self.table):,} runs failed. The first: {errors.iloc[0]}"


def table_of(runs: Sequence[PlannedRun], outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """A row for each run, in the order of the grid."""
    results = [outcomes[run.name] for run in runs]
    varied = {key: _column([run.point.values[key] for run in runs]) for key in runs[0].point.values}
    own = {
        "replicate": [run.replicate for run in runs],
        "seed": _column([run.seed for run in runs]),
        "status": [FAILED if result.error else OK for result in results],
        "error": [result.error for result in results],
    }
    measures = pd.DataFrame([result.measures for result in results], index=range(len(runs)))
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
