"""The table of a sweep."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import xarray as xr

from analysis.sweeps.planning.functions import PackedFunction
from analysis.sweeps.planning.plan import Plan, PlannedRun
from analysis.sweeps.results.corrections import OUTDATED
from analysis.sweeps.results.measures import FITTED
from analysis.sweeps.results.outcome import Outcome

OK, FAILED, MEASURE_FAILED = "ok", "failed", "measure failed"
_MOST_GAPS_TOLD = 5


@dataclass(frozen=True)
class Result:
    """`own` names the columns of the user's measures."""

    plan: Plan
    seed: int
    table: pd.DataFrame
    ensemble: xr.Dataset | None
    reused: int
    own: list[str] = field(default_factory=list)

    def warnings(self) -> list[str]:
        """What the user should hear of, without opening the table."""
        messages = [self.failures(), *self._gaps()[:_MOST_GAPS_TOLD]]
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

    def _gaps(self) -> list[str]:
        """What would make a mean of one of the user's measures mislead."""
        table, messages = self.table, []
        of_all = f"of {len(table):,} runs"
        if len(errors := table.loc[table["status"] == MEASURE_FAILED, "error"]):
            messages.append(
                f"A measure failed in {len(errors):,} {of_all}, and is NaN there. "
                f"The first: {errors.iloc[0]}"
            )
        for name in self.own:
            if count := np.isinf(table[name]).sum():
                messages.append(
                    f"{name} is infinite in {count:,} {of_all}, so their points have no mean. "
                    "If that is first_tick's answer for never, take the median or run for longer."
                )
            if count := table.loc[table["status"] == OK, name].isna().sum():
                messages.append(f"{name} is NaN in {count:,} {of_all}. A mean leaves those out.")
        return messages


def own_columns(
    runs: Sequence[PlannedRun], outcomes: Mapping[str, Outcome], measures: Sequence[PackedFunction]
) -> pd.DataFrame:
    """The user's measures, in the order given. One that always failed has a column all the same."""
    columns: dict[str, dict[int, float]] = {}
    for measure in measures:
        taken = {k: outcomes[run.name].own.get(measure.name) for k, run in enumerate(runs)}
        if not any(taken.values()):
            columns.setdefault(measure.name, {})
        for row, one in taken.items():
            for name, value in one.values.items() if one else ():
                columns.setdefault(name, {})[row] = value
    return pd.DataFrame(columns, index=range(len(runs)), dtype=np.float64)


def with_measures(ensemble: xr.Dataset, own: pd.DataFrame) -> xr.Dataset:
    """In one variable, so that a measure may have any name, "mean" too."""
    labels = {"replicate": np.arange(len(own)), "measure": np.array(list(own), str)}
    values = xr.DataArray(own.to_numpy(), labels, list(labels))
    return ensemble if own.empty else ensemble.assign(measures=values)


def table_of(
    runs: Sequence[PlannedRun], outcomes: Mapping[str, Outcome], own: pd.DataFrame
) -> pd.DataFrame:
    """A row for each run, in the order of the grid."""
    results = [outcomes[run.name] for run in runs]
    varied = {key: _column([run.point.values[key] for run in runs]) for key in runs[0].point.values}
    facts = {
        "replicate": [run.replicate for run in runs],
        "seed": _column([run.seed for run in runs]),
        "status": [_status(result) for result in results],
        "error": [result.error or result.own_error for result in results],
    }
    measures = pd.DataFrame([result.measures for result in results], index=range(len(runs)))
    fits = [name for name in measures if str(name).startswith("fit_")]
    others = [name for name in measures if name not in {*fits, "warnings"}]
    fits = fits or [f"fit_{name}{end}" for name in FITTED for end in ("", "_low", "_high")]
    notes = [result.measures.get("warnings", "") for result in results]
    inputs = pd.DataFrame(varied | facts).join(own)
    return inputs.join(measures.reindex(columns=[*fits, *others])).assign(warnings=notes)


def _status(outcome: Outcome) -> str:
    return FAILED if outcome.error else MEASURE_FAILED if outcome.own_error else OK


def _column(values: list[object]) -> list[object]:
    """Numbers if all are, and otherwise text that `--set` reads back."""
    kinds = {type(value) for value in values}
    if (kinds == {bool} or kinds <= {int, float}) and np.array(values).dtype != object:
        return values
    return [str(v) if isinstance(v, str) else json.dumps(v, ensure_ascii=False) for v in values]
