"""A sweep's folder: whose it is, and the journal by which a sweep goes on where it stopped."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel, ValidationError

from analysis.sweeps.plan import Job, Plan
from analysis.sweeps.task import Outcome
from particles import InputError
from particles.folders import (
    FIGURES,
    INPUTS,
    PARTIAL,
    REPORT,
    FolderKind,
    claimed,
    damaged,
    locked,
    write_json,
)
from particles.runs import provenance
from particles.scenario import write_inputs

MARKER, JOURNAL, MOMENTS = "sweep.json", "journal.jsonl", "moments.npz"
PARQUET, CSV, ENSEMBLE = "results.parquet", "results.csv", "ensemble.zarr"
SWEEP_FOLDER = FolderKind(
    "sweep", MARKER, (JOURNAL, MOMENTS, INPUTS, PARQUET, CSV, ENSEMBLE, REPORT, FIGURES)
)


class _Marker(BaseModel):
    format: str = SWEEP_FOLDER.format
    seed: int
    keys: list[str]
    digest: str
    scenario: dict[str, object]
    versions: dict[str, str]


@contextlib.contextmanager
def opened(folder: Path, plan: Plan, seed: int, *, force: bool) -> Iterator[int]:
    """Lock the folder, and give the sweep's seed: the one kept there, or else `seed`."""
    if SWEEP_FOLDER.marks(folder) and not force:
        with locked(folder):
            yield _kept_seed(folder, plan)
        return
    was_cut_short = (folder / (MARKER + PARTIAL)).exists()
    with claimed(folder, SWEEP_FOLDER, force=force or was_cut_short):
        marker = _Marker(
            seed=seed,
            keys=sorted(plan.grid),
            digest=plan.parcel.digest,
            scenario=json.loads(plan.parcel.scenario) | {"seed": seed},
            versions=provenance(),
        )
        write_json(folder / MARKER, marker.model_dump())
        write_inputs(folder, plan.parcel.files)
        yield seed


def _kept_seed(folder: Path, plan: Plan) -> int:
    try:
        marker = _Marker.model_validate_json((folder / MARKER).read_bytes())
    except ValidationError as error:
        raise damaged(folder, f"{MARKER} cannot be read", error) from None
    if (version := marker.versions.get("weber-particles")) != provenance()["weber-particles"]:
        raise _refusal(folder, f"that version {version} of weber-particles began")
    if marker.digest != plan.parcel.digest:
        raise _refusal(folder, "of a different scenario, or one whose input files have changed")
    if plan.scenario.seed not in (None, marker.seed):
        raise _refusal(folder, f"with seed {marker.seed}")
    if marker.keys != sorted(plan.grid):
        raise _refusal(folder, f"that varies {', '.join(marker.keys) or 'nothing'}")
    return marker.seed


def _refusal(folder: Path, difference: str) -> InputError:
    return InputError(
        f"{folder} holds a sweep {difference}. Choose another folder, or replace it with --force "
        "(force=True in Python)"
    )


def note(folder: Path, job: Job, outcome: Outcome) -> None:
    """Each entry begins a line, so one that was cut short spoils no other."""
    entry = {"run": job.name, "digest": job.point.parcel and job.point.parcel.digest}
    with (folder / JOURNAL).open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(entry | {"error": outcome.error, "row": outcome.measures}))


def noted(folder: Path, jobs: list[Job]) -> dict[str, Outcome]:
    """The outcomes of these jobs that the journal holds, by name."""
    parcels = {job.name: job.point.parcel for job in jobs}
    outcomes = {}
    for name, digest, outcome in _entries(folder / JOURNAL):
        if parcel := parcels.get(name):
            if parcel.digest != digest:
                raise _refusal(folder, "whose input files have changed")
            outcomes[name] = outcome
    return outcomes


def _entries(path: Path) -> Iterator[tuple[str, str, Outcome]]:
    if not path.exists():
        return
    with path.open("rb") as file:
        for line in file:
            with contextlib.suppress(ValueError, KeyError, TypeError):  # That run is done again.
                entry = json.loads(line)
                yield entry["run"], entry["digest"], Outcome(entry["row"], entry["error"])
