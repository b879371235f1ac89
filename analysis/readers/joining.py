"""One recording from a file for each animal."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from analysis.readers.observations import Observations
from analysis.readers.request import Request
from analysis.readers.sheets.names import TRIAL_WORDS

_TRIAL = re.compile(rf"(?<![a-z])(?:{TRIAL_WORDS})[-_ ]*(?:no)?\d+", re.IGNORECASE)


def can_join(files: Mapping[str, Observations]) -> bool:
    """Whether each file holds one animal, and no two the same."""
    animals = _animals(files)
    each_has_one = all(seen.is_one_of_a_group for seen in files.values())
    return each_has_one and len(set(animals)) == len(animals)


def join_animals(files: Mapping[str, Observations], request: Request) -> Observations:
    parts = list(files.values())
    first_name, first = next(iter(files.items()))
    for name, seen in files.items():
        if _kind(seen) != _kind(first):
            raise request.refusal(
                f"{first_name} and {name} differ in their axes, unit or kind of time. "
                "Export all the animals alike."
            )
    trials, names = map(list, zip(*_animals(files), strict=True))
    if request.has_none("trial"):
        trials = [""] * len(names)
    starts = np.cumsum([0, *(len(seen.names) for seen in parts[:-1])], dtype=np.int32)
    joined = replace(
        first,
        names=names,
        trials=trials if any(trials) else None,
        agent=np.concatenate([seen.agent + n for seen, n in zip(parts, starts, strict=True)]),
        time=np.concatenate([seen.time for seen in parts]),
        position=np.concatenate([seen.position for seen in parts]),
        unused={},
        is_one_of_a_group=False,
        notes=list(dict.fromkeys(note for seen in parts for note in seen.notes)),
        warnings=list(dict.fromkeys(note for seen in parts for note in seen.warnings)),
    )
    together = "" if len(set(trials)) > 1 else ", all taken to be in one arena"
    joined.notes.insert(0, f"Read {len(parts)} files, one an individual{together}.")
    if joined.trials:
        joined.trials = [trial or "other" for trial in joined.trials]
        joined.columns.setdefault("trial", "file name")
    return joined


def _animals(files: Mapping[str, Observations]) -> list[tuple[str, str]]:
    """The trial and the name of each individual. A file's name may tell its trial."""
    return [
        (seen.trials[code] if seen.trials else "/".join(_TRIAL.findall(file)), name)
        for file, seen in files.items()
        for code, name in enumerate(seen.names)
    ]


def _kind(seen: Observations) -> tuple[object, ...]:
    return seen.position.shape[1], seen.unit, seen.counts_frames, seen.in_degrees
