"""A sweep's folder: which sweep it holds, and the files of its results."""

import contextlib
import json
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr
from pydantic import BaseModel

from analysis.sweeps.journal import JOURNAL, read_journal
from analysis.sweeps.planning.functions import PackedFunction
from analysis.sweeps.planning.plan import Plan, PlannedRun
from analysis.sweeps.results.outcome import Outcome
from particles import InputError
from particles.files import write_csv
from particles.folders import (
    FIGURES,
    INPUTS,
    PARTIAL,
    REPORT,
    FolderKind,
    checksum,
    damaged,
    data_checksum,
    fresh_output,
    locked,
    make_folder,
    read_checked,
    reading,
    remove_entries,
    rename,
    store_inputs,
    write_files,
    write_json,
)
from particles.runs import provenance

MARKER, MOMENTS = "sweep.json", "moments.npz"
PARQUET, CSV, ENSEMBLE = "results.parquet", "results.csv", "ensemble.zarr"
SWEEP_FOLDER = FolderKind(
    "sweep", MARKER, (JOURNAL, MOMENTS, INPUTS, PARQUET, CSV, ENSEMBLE, REPORT, FIGURES)
)
# Releases with the same number give the same run from the same seed; tests/release holds us to it.
DRAWS = 1


class _Marker(BaseModel):
    format: str = SWEEP_FOLDER.format
    seed: int
    keys: list[str]
    digest: str
    scenario: dict[str, Any]
    versions: dict[str, str]
    draws: int = 1
    # The fingerprint of the user's response function, if there is one.
    response: str | None = None
    # Of the inputs and tables by their paths, and of "sweep". Release 0.1.0 kept none.
    checksums: dict[str, str] = {}

    @property
    def own_checksum(self) -> str:
        response = [] if self.response is None else [self.response]
        return data_checksum([self.seed, self.keys, self.digest, self.scenario, *response])

    def write(self, folder: Path, files: dict[str, bytes]) -> None:
        self.checksums |= {name: checksum(content) for name, content in files.items()}
        self.checksums["sweep"] = self.own_checksum
        write_json(folder / MARKER, self.model_dump())


@contextlib.contextmanager
def opened(folder: Path, plan: Plan, seed: int, *, force: bool) -> Iterator[int]:
    """Lock the folder, and give the sweep's seed: the one kept there, or else `seed`."""
    if not force and (SWEEP_FOLDER.marks(folder) or (folder / JOURNAL).exists()):
        with locked(folder):
            yield _kept_seed(folder, plan)
        return
    with fresh_output(folder, SWEEP_FOLDER, force=force or not (folder / MARKER).exists()):
        scenario, inputs = store_inputs(folder, json.loads(plan.base.keys), plan.base.files)
        _Marker(
            seed=seed,
            keys=sorted(plan.keys),
            digest=plan.base.digest,
            scenario=scenario | {"seed": seed},
            versions=provenance(),
            draws=DRAWS,
            response=_response_of(plan),
        ).write(folder, inputs)
        yield seed


def _read_marker(folder: Path) -> _Marker:
    with reading(folder, MARKER):
        marker = _Marker.model_validate_json((folder / MARKER).read_bytes())
    is_whole = marker.checksums.get("sweep") in (None, marker.own_checksum)
    if not is_whole or marker.scenario.get("seed") != marker.seed:
        raise damaged(folder, f"{MARKER} has changed since it was written", "it contradicts itself")
    return marker


def _kept_seed(folder: Path, plan: Plan) -> int:
    marker = _read_marker(folder)
    if marker.draws != DRAWS:
        version = marker.versions.get("weber-particles")
        raise _refusal(folder, f"from version {version}, whose seeds give other runs")
    if marker.digest != plan.base.digest:
        raise _refusal(folder, "of a different scenario, or one whose input files have changed")
    if plan.scenario.seed not in (None, marker.seed):
        raise _refusal(folder, f"with seed {marker.seed}")
    if marker.keys != sorted(plan.keys):
        raise _refusal(folder, f"that varies {', '.join(marker.keys) or 'nothing'}")
    if marker.response != _response_of(plan):
        raise _refusal(folder, _other_response(marker, plan))
    for name in sorted(marker.checksums.keys() - {"sweep"}):
        _warn_if_changed(folder, name, marker.checksums[name])
    return marker.seed


def _response_of(plan: Plan) -> str | None:
    return None if plan.response is None else plan.response.fingerprint


def _other_response(marker: _Marker, plan: Plan) -> str:
    if marker.response is None:
        return "with no response function"
    if plan.response is None:
        return "with a response function, which must be passed again from Python"
    return (
        "with another response function. Its code, a value that it reads, or the version of Python "
        "or of a library that it uses has changed"
    )


def _warn_if_changed(folder: Path, name: str, expected: str) -> None:
    """No number rests on these files: inputs come from the scenario, and rows from the journal."""
    try:
        read_checked(folder, name, expected)
    except InputError:
        sequel = "It is written again" if name in (PARQUET, CSV) else "The sweep does not read it"
        message = f"{folder / name} is missing, or has changed since it was written. {sequel}."
        warnings.warn(message, RuntimeWarning, stacklevel=1)


def _refusal(folder: Path, difference: str) -> InputError:
    return InputError(
        f"{folder} holds a sweep {difference}. Choose another folder, or replace it with --force "
        "(force=True in Python)"
    )


def stored_outcomes(
    folder: Path, runs: list[PlannedRun], measures: Sequence[PackedFunction]
) -> dict[str, Outcome]:
    """By name, the outcomes of these runs that the journal holds with these very measures."""
    scenarios = {run.name: run.point.scenario for run in runs}
    outcomes: dict[str, Outcome] = {}
    lacking: dict[str, list[str]] = {}
    for name, digest, outcome in read_journal(folder):
        if scenario := scenarios.get(name):
            if scenario.digest != digest:
                raise _refusal(folder, "whose input files have changed")
            lacking[name] = [one.name for one in measures if not _holds(outcome, one)]
            if outcome.error or not lacking[name]:
                outcomes[name] = outcome
    if again := [lacking[name] for name in lacking if name not in outcomes]:
        message = (
            f"{len(again):,} runs in {folder} are done again, with the same seeds, for a measure "
            f"that is new, has changed or had failed: {', '.join(sorted(set().union(*again)))}."
        )
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    return _with_only(outcomes, [one.name for one in measures], folder)


def _holds(outcome: Outcome, measure: PackedFunction) -> bool:
    taken = outcome.own.get(measure.name)
    return taken is not None and taken[:2] == (measure.fingerprint, measure.is_named)


def _with_only(outcomes: dict[str, Outcome], names: list[str], folder: Path) -> dict[str, Outcome]:
    if others := {name for one in outcomes.values() for name in one.own}.difference(names):
        message = (
            f"{folder} also holds measures that were not asked for this time: "
            f"{', '.join(sorted(others))}. The table leaves them out until they are."
        )
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    return {
        run: replace(one, own={name: one.own[name] for name in names if name in one.own})
        for run, one in outcomes.items()
    }


def write_results(folder: Path, table: pd.DataFrame, ensemble: xr.Dataset | None) -> None:
    write_csv(table, partial := folder / (CSV + PARTIAL))
    files = {PARQUET: table.to_parquet(index=False), CSV: partial.read_bytes()}
    if not (folder / CSV).exists() or (folder / CSV).read_bytes() != files[CSV]:
        remove_entries(folder, REPORT, FIGURES, ENSEMBLE)  # They are of another table.
    write_files(folder, files)
    _read_marker(folder).write(folder, files)
    if ensemble is not None:
        _write_ensemble(folder, ensemble)


def _write_ensemble(folder: Path, ensemble: xr.Dataset) -> None:
    from zarr.codecs import ZstdCodec  # Zarr is slow to import.

    partial = folder / (ENSEMBLE + PARTIAL)
    remove_entries(folder, ENSEMBLE)
    # Zarr has a standard type for names of any length, and none for NumPy's of a fixed one.
    names = {k: v.astype(object) for k, v in ensemble.coords.items() if v.dtype.kind == "U"}
    checked = {name: {"compressors": [ZstdCodec(checksum=True)]} for name in ensemble.variables}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Consolidated metadata")
        ensemble.assign_coords(names).to_zarr(partial, encoding=checked)
    # File by file, as one of the user's may have kept the old store's folder. Its root goes last.
    for path in sorted(partial.rglob("*"), key=lambda path: -len(path.parts)):
        if path.is_file():
            target = folder / ENSEMBLE / path.relative_to(partial)
            make_folder(target.parent)
            rename(path, target)
    remove_entries(folder, partial.name)
