"""The journal: a line for each finished run, by which a sweep goes on where it stopped."""

import json
import os
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from analysis.sweeps.results.corrections import MEASURES_VERSION, without_outdated
from analysis.sweeps.results.outcome import Outcome, Taken
from particles.folders import data_checksum, replacing

JOURNAL = "journal.jsonl"


class Entry(NamedTuple):
    """`name` tells the run's values and replicate, and `digest` its scenario and input files."""

    name: str
    digest: str
    outcome: Outcome


def append_entry(folder: Path, entry: Entry) -> None:
    """Each entry begins a line, so one that was cut short spoils no other."""
    data: dict[str, object] = {
        "measures": MEASURES_VERSION,
        "run": entry.name,
        "digest": entry.digest,
        "error": entry.outcome.error,
        "row": entry.outcome.measures,
    }
    if entry.outcome.own:
        data["own"] = entry.outcome.own
    with (folder / JOURNAL).open("ab") as file:
        file.write(b"\n" + json.dumps({"checksum": data_checksum(data)} | data).encode())
        file.flush()
        os.fsync(file.fileno())


def read_journal(folder: Path) -> list[Entry]:
    """Damaged entries are dropped from the file, with a warning, so their runs are done again."""
    path = folder / JOURNAL
    lines = [line for line in path.read_bytes().split(b"\n") if line] if path.exists() else []
    whole = [(line, entry) for line in lines if (entry := _parse(line))]
    if lost := len(lines) - len(whole):
        message = f"{path} is damaged in {lost:,} of its lines. Those runs are done again."
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        with replacing(path) as file:
            file.writelines(b"\n" + line for line, _ in whole)
    return [entry for _, entry in whole]


def _parse(line: bytes) -> Entry | None:
    try:
        data: dict[str, Any] = dict(json.loads(line))
        # Release 0.1.0 wrote neither a checksum nor the version of its measures.
        if data.keys() & {"checksum", "measures"} and data.pop("checksum") != data_checksum(data):
            return None
        measures = without_outdated(data["row"], data.get("measures", 1))
        own = {name: Taken(*taken) for name, taken in dict(data.get("own", {})).items()}
        return Entry(data["run"], data["digest"], Outcome(measures, data["error"], own=own))
    except (ValueError, KeyError, TypeError):
        return None
