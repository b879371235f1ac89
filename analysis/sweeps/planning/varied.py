"""What a sweep varies: keys and values in one spelling, and the seed of each run."""

import hashlib
import itertools
import json
import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd

from analysis.sweeps.planning.ranges import expanded, is_range
from particles import InputError, Scenario, limits
from particles.scenario import KINDS, folded, suggestion, with_overrides

Vary = Mapping[str, Iterable[object]]
Points = Iterable[Mapping[str, object]] | pd.DataFrame
Grid = dict[str, list[object]]
Values = dict[str, object]

# Spreadsheets keep 15 digits.
_SEEDS = 10**15
_EXACT_FLOATS = 2**53
_BY_SPECIES = ("weights", "species")
_TEXT_KEYS = ("title", "name", "at")
_FILE_KEYS = ("path", "mask", "edges")


class ArrayLabel(str):
    """What the table, the seed and the journal have in place of an array that stands for a file."""

    array: object

    @classmethod
    def of(cls, array: Any) -> Self:
        rows = np.asarray(array) if hasattr(array, "__array__") else list(array)
        label = cls(f"array {hashlib.sha256(canonical(_plain(rows)).encode()).hexdigest()[:12]}")
        label.array = array
        return label


def grid_from(vary: Vary, scenario: Scenario) -> Grid:
    """Keys as the scenario spells them, and values as plain data."""
    if not isinstance(vary, Mapping):
        raise InputError(
            'vary should map keys to values, as in {"phase.0.gamma": [0.02, 0.04]}. '
            "Give a list of chosen points as points=..."
        )
    keys = [spelt(key, scenario) for key in vary]
    check_keys(keys)
    return {key: _values(key, values) for key, values in zip(keys, vary.values(), strict=True)}


def chosen_from(points: Points, scenario: Scenario) -> list[Values]:
    """Each point's values, spelt as `grid_from` spells them."""
    rows: Any = points.to_dict("records") if isinstance(points, pd.DataFrame) else points
    rows = _listed("points", rows) if isinstance(rows, Iterable) else [rows]
    if not all(isinstance(row, Mapping) and row for row in rows):
        raise InputError(
            'points should be a list of dicts, as in [{"phase.0.D": 0.02, "phase.0.gamma": 0.04}]'
        )
    spelling = {key: spelt(key, scenario) for key in {key for row in rows for key in row}}
    keys = [spelling[key] for key in rows[0]]
    check_keys(keys)
    chosen = []
    for number, row in enumerate(rows, start=1):
        if sorted(map(spelling.__getitem__, row)) != sorted(keys):
            raise InputError(
                f"Every point must set the same keys. The first has {', '.join(keys)}, and point "
                f"{number} has {', '.join(row)}"
            )
        values = {spelling[key]: value for key, value in row.items()}
        chosen.append({key: _value(key, values[key]) for key in keys})
    _check_distinct("points", chosen)
    return chosen


def check_keys(keys: list[str]) -> None:
    for one, other in itertools.permutations(keys, 2):
        if f"{other}.".startswith(f"{one}."):
            raise InputError(f"{other} is varied twice: give all its values together")
    if any(key.split(".")[0] == "sweep" for key in keys):
        raise InputError("The keys of [sweep] change no run, so they cannot be varied")


def spelt(key: str, scenario: Scenario) -> str:
    """A dotted key in the scenario's own letter case. One that it cannot have is refused."""
    data = scenario.model_dump(mode="json")
    parts = [part.strip() for part in str(key).split(".")]
    holder: object = data
    for depth, part in enumerate(parts):
        if isinstance(holder, list) and part.isdecimal() and int(part) < len(holder):
            parts[depth], holder = str(int(part)), holder[int(part)]
        elif isinstance(holder, dict) and not (depth and parts[depth - 1] in _BY_SPECIES):
            parts[depth] = _name_in(holder, part, key)
            holder = holder.get(parts[depth])
        else:
            break
    with_overrides(data, {".".join(parts): None})  # Refuses a position that a list lacks.
    return ".".join(parts)


def _name_in(table: Mapping[str, object], part: str, key: str) -> str:
    # The kind of an initial field may be varied too, and each kind has keys of its own.
    others = [name for kind in KINDS.values() for name in kind.model_fields if "kind" in table]
    for name in (*table, *others):
        if folded(name) == folded(part):
            return name
    raise InputError(f"{key}: unknown key '{part}'. {suggestion(part, table)}")


def _values(key: str, given: Iterable[object]) -> list[object]:
    if is_range(given):
        given = [given]
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(
            f'{key}: give a list of values, such as [{given!r}], or a range, such as "0:0.1:0.02"'
        )
    takes_text = key.rpartition(".")[2] in _TEXT_KEYS
    groups = (expanded(key, str(v)) if is_range(v) and not takes_text else [v] for v in given)
    values = [_value(key, one) for one in _listed(key, itertools.chain.from_iterable(groups))]
    _check_distinct(key, values)
    return values


def _listed(name: str, given: Iterable[object]) -> list[object]:
    values = list(itertools.islice(given, limits.SWEEP_RUNS + 1))
    if not values:
        raise InputError(f"{name} has no values: give at least one")
    if len(values) > limits.SWEEP_RUNS:
        raise InputError(f"{name} has too many values: at most {limits.SWEEP_RUNS:,} runs fit")
    return values


def _check_distinct(name: str, values: Iterable[object]) -> None:
    seen: set[str] = set()
    for text in map(canonical, values):
        if text in seen:
            raise InputError(f"{name} has the value {text} twice. To repeat a run, use replicates")
        seen.add(text)


def _value(key: str, value: object) -> object:
    is_array = isinstance(value, Collection) and not isinstance(value, str | bytes | dict)
    takes_file = key.rpartition(".")[2].lower() in _FILE_KEYS or key == "attractor"
    return ArrayLabel.of(value) if is_array and takes_file else _plain(value)


def _plain(value: object) -> object:
    """JSON data, in which 1e4 and 10000 are the same."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) <= _EXACT_FLOATS else value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value if value is None or isinstance(value, int) else str(value)


def canonical(data: object) -> str:
    return json.dumps(data, sort_keys=True)


def run_seed(seed: int, values: Values, replicate: int) -> int:
    """It depends on the values and not on their place, so a grid can grow without changing it."""
    digest = hashlib.sha256(canonical([seed, values, replicate]).encode()).digest()
    return int.from_bytes(digest) % _SEEDS
