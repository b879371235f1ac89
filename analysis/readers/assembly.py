"""From recordings to the table that `read_tracks` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.readers.cleaning.trials import Trial, clean
from analysis.readers.observations import AXES, Observations
from analysis.readers.request import Request
from particles.files import order_names

_STEPS_AGREE = 0.02


def assemble(recordings: Mapping[str, Observations], request: Request) -> pd.DataFrame:
    trials: dict[str, Trial] = {}
    # Each note, the trials that it holds for, and whether it is a warning.
    notes: dict[tuple[str, bool], list[str]] = {}
    for name, seen in recordings.items():
        asked = replace(request, source=f"{request.source}, trial {name}") if name else request
        own = {"/".join(filter(None, (name, trial.name))): trial for trial in clean(seen, asked)}
        trials |= own
        for source, labels in [(seen, list(own)), *((t.seen, [n]) for n, t in own.items())]:
            for note in source.notes:
                notes.setdefault((note, note in source.warnings), []).extend(labels)
    if len(trials) > 1:
        _refuse_unlike(trials, request)
        notes = {_count(trials): list(trials), **notes}
        notes |= {(doubt, True): list(trials) for doubt in _doubts(trials)}
    sentences = {_about(n, labels, len(trials)): warns for (n, warns), labels in notes.items()}

    tracks = _table(trials, request)
    parts = list(recordings.values())
    columns = dict(parts[0].columns)
    if len(trials) == 1:
        columns.pop("trial", None)
    elif len(recordings) > 1:
        columns["trial"] = "/".join(filter(None, ("path", columns.get("trial"))))
    tracks.attrs = {
        "source": request.source,
        "format": " and ".join(dict.fromkeys(seen.format for seen in parts)),
        "columns": columns,
        "unit": parts[0].unit if all(seen.unit == parts[0].unit for seen in parts) else None,
        "notes": list(sentences),
    }
    if any(sentences.values()):
        tracks.attrs["warnings"] = [sentence for sentence, warns in sentences.items() if warns]
    if parts[0].lattice and all(seen.lattice == parts[0].lattice for seen in parts):
        tracks.attrs["lattice"] = parts[0].lattice
    return tracks


def _table(trials: dict[str, Trial], request: Request) -> pd.DataFrame:
    if len(trials) == 1:
        return _rows(*trials.values())
    names, places = order_names(list(trials), request.source)
    if len(names) < len(trials):  # "1" and "+1" are one number, but two files.
        names, places = sorted(trials), np.argsort(np.argsort(list(trials)))
    tables = [_rows(trial) for trial in trials.values()]
    if len({table["agent"].dtype for table in tables}) > 1:
        as_text = (table.astype({"agent": str}) for table in tables)
        tables = [table.sort_values("agent", kind="stable") for table in as_text]
    tables = [tables[index] for index in np.argsort(places)]
    tracks = pd.concat(tables, ignore_index=True)
    tracks.insert(0, "trial", pd.Index(names).repeat([len(table) for table in tables]))
    return tracks


def _rows(trial: Trial) -> pd.DataFrame:
    seen = trial.seen
    columns = {"agent": trial.agents.take(seen.agent), "frame": seen.time.astype(np.int64)}
    axes = {axis: along.copy() for axis, along in zip(AXES, seen.position.T, strict=False)}
    return pd.DataFrame(columns | axes, copy=False)


def _refuse_unlike(trials: dict[str, Trial], request: Request) -> None:
    axes = {f"in {t.seen.position.shape[1]}D": name for name, t in trials.items()}
    units = {f"in {t.seen.unit}": name for name, t in trials.items() if t.seen.unit}
    for kinds in axes, units:
        if len(kinds) > 1:
            unlike = " and ".join(f"{name} is {kind}" for kind, name in kinds.items())
            raise request.refusal(f"of the trials, {unlike}. Convert them, or read them apart.")


def _count(trials: dict[str, Trial]) -> tuple[str, bool]:
    return f"There are {len(trials):,} trials, whose animals never meet.", False


def _doubts(trials: dict[str, Trial]) -> Iterable[str]:
    if all(trial.seen.same_agent().all() for trial in trials.values()):
        yield (
            "Each trial has only one animal. If they were together, name the folder that holds "
            "their files, or give --columns trial=none."
        )
    for counts_frames in (True, False):
        steps = [t.step for t in trials.values() if t.seen.counts_frames == counts_frames]
        steps = [step for step in steps if step > 0]
        if steps and max(steps) > min(steps) * (1 + _STEPS_AGREE):
            yield (
                f"A frame is {min(steps):.6g} long in one trial and {max(steps):.6g} in another, "
                "so their steps cannot be compared. Give an interval that suits them all."
            )


def _about(note: str, labels: list[str], trials: int) -> str:
    """Say which trials a note holds for, unless that is all of them."""
    names = list(dict.fromkeys(labels))
    if len(names) == trials:
        return note
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"Trial{'s' * (len(names) > 1)} {', '.join(names[:5])}{more}: {note}"
