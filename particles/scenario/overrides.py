"""Dotted keys, such as `phase.0.gamma`, that change a scenario's values."""

import copy
import tomllib
from collections.abc import Mapping
from typing import Any

from particles.errors import InputError
from particles.scenario.key_table import folded

_LISTS_OF_TABLES = ("phase", "species")


def parse_value(text: str) -> Any:
    """A value as TOML reads it; failing that, as Python's `float` does; failing that, a word."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        pass
    try:
        return float(text)
    except ValueError:
        return {"true": True, "false": False}.get(text.strip().lower(), text.strip())


def with_overrides(data: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a scenario's raw tables, with each dotted key set to its value."""
    changed = copy.deepcopy(dict(data))
    for key, value in overrides.items():
        *path, last = key.strip().split(".")
        holder: Any = changed
        for part in path:
            slot = _slot(holder, part, key)
            if isinstance(holder, dict) and holder.get(slot) is None:
                holder[slot] = [] if holder is changed and folded(part) in _LISTS_OF_TABLES else {}
            holder = holder[slot]
        holder[_slot(holder, last, key)] = value
    return changed


def merged(
    table: Mapping[str, Any], changes: Mapping[str, Any], *, of_names: bool = False
) -> dict[str, Any]:
    """A copy in which inner tables are changed key by key. Letter case matters only in names."""
    changed = dict(table)
    for key, value in changes.items():
        slot = key if of_names else _slot(changed, str(key), key)
        if isinstance(value, Mapping) and isinstance(changed.get(slot), Mapping):
            value = merged(changed[slot], value, of_names=slot == "species" and not of_names)
        changed[slot] = value
    return changed


def _slot(holder: object, part: str, key: str) -> Any:
    if isinstance(holder, dict):
        same = (name for name in holder if folded(name) == folded(part))
        return part if part in holder else next(same, part)
    if not isinstance(holder, list):
        raise InputError(f"{key}: '{part}' follows a value that has no keys of its own")
    if not (part.isdecimal() and int(part) < len(holder)):
        raise InputError(
            f"{key}: '{part}' should be a position in a list of {len(holder)}, counted from 0, "
            "as in phase.0.gamma"
        )
    return int(part)
