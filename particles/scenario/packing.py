"""A scenario as plain data and files, to be read again somewhere else."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w

from particles.folders import INPUTS
from particles.scenario.model import Scenario
from particles.scenario.overrides import with_overrides


def pack(scenario: Scenario) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The scenario as JSON data, and the contents of its input files by their paths in it."""
    keys, names = _stored_names(scenario)
    data = with_overrides(scenario.model_dump(mode="json"), keys)
    return data, {name: path.read_bytes() for path, name in names.items()}


def to_toml(scenario: Scenario) -> str:
    """The scenario as a file, without defaults, and with paths as a run folder has them."""
    data = scenario.model_dump(mode="json", exclude_defaults=True)
    return tomli_w.dumps(with_overrides(data, _stored_names(scenario)[0]))


def write_inputs(folder: Path, files: dict[str, bytes]) -> None:
    """Put the files from `pack` where its data expects them."""
    for name, content in files.items():
        (folder / INPUTS).mkdir(exist_ok=True)
        (folder / name).write_bytes(content)


def _stored_names(scenario: Scenario) -> tuple[dict[str, str], dict[Path, str]]:
    """Where each input file goes, by its dotted key and by its present path."""
    keys: dict[str, str] = {}
    names: dict[Path, str] = {}
    for key, path in _paths(scenario.model_dump(), ""):
        name = f"{INPUTS}/{path.name}"
        if name.lower() in (taken.lower() for taken in names.values()):
            name = f"{INPUTS}/{key}-{path.name}"
        keys[key] = names.setdefault(path, name)
    return keys, names


def _paths(value: object, key: str) -> Iterator[tuple[str, Path]]:
    if isinstance(value, Path):
        yield key.removeprefix("."), value
    elif isinstance(value, dict | tuple):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _paths(inner, f"{key}.{part}")
