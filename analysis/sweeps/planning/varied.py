"""What a sweep varies: keys and values in one spelling, and the seed of each run."""

import hashlib
import itertools
import json
import os
from collections.abc import Iterable, Mapping

import numpy as np

from particles import InputError, Scenario, limits
from particles.scenario import KINDS, folded, suggestion, with_overrides

Vary = Mapping[str, Iterable[object]]
Grid = dict[str, list[object]]
Values = dict[str, object]

# Spreadsheets keep 15 digits.
_SEEDS = 10**15
_EXACT_FLOATS = 2**53


def grid_from(vary: Vary, scenario: Scenario) -> Grid:
    """Keys as the scenario spells them, and values as plain data."""
    if not isinstance(vary, Mapping):
        raise InputError('vary should map keys to values, as in {"phase.0.gamma": [0.02, 0.04]}')
    keys = [spelt(key, scenario) for key in vary]
    for one, other in itertools.permutations(keys, 2):
        if f"{other}.".startswith(f"{one}."):
            raise InputError(f"{other} is varied twice: give all its values together")
    if any(key.split(".")[0] == "sweep" for key in keys):
        raise InputError("The keys of [sweep] change no run, so they cannot be varied")
    pairs = zip(keys, vary.values(), strict=True)
    return {key: _values(key, values) for key, values in pairs}


def spelt(key: str, scenario: Scenario) -> str:
    """A dotted key in the scenario's own letter case. One that it cannot have is refused."""
    data = scenario.model_dump(mode="json")
    parts = [part.strip() for part in str(key).split(".")]
    holder: object = data
    for depth, part in enumerate(parts):
        if isinstance(holder, list) and part.isdecimal() and int(part) < len(holder):
            parts[depth], holder = str(int(part)), holder[int(part)]
        elif isinstance(holder, dict) and parts[depth - 1] != "weights":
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
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key}: give a list of values, such as [{given!r}]")
    values = list(itertools.islice(given, limits.SWEEP_RUNS + 1))
    if not values:
        raise InputError(f"{key} has no values: give at least one")
    if len(values) > limits.SWEEP_RUNS:
        raise InputError(f"{key} has too many values: at most {limits.SWEEP_RUNS:,} runs fit")
    values = [_plain(value) for value in values]
    seen: set[str] = set()
    for text in map(canonical, values):
        if text in seen:
            raise InputError(f"{key} has the value {text} twice. To repeat a run, use replicates")
        seen.add(text)
    return values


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
