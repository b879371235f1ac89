"""A scenario as plain data and files, to be read again somewhere else."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w

from particles.files.held import Held
from particles.folders import INPUTS
from particles.scenario.model import Scenario


def pack(scenario: Scenario) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The scenario as JSON data, and the contents of its input files by their paths in it."""
    names = _stored_names(scenario)
    files = {name: source.read_bytes() for source, name in names.items()}
    return scenario.model_dump(mode="json", context=names), files


def to_toml(scenario: Scenario) -> str:
    """The scenario as a file, without defaults, and with paths as a run folder has them."""
    names = _stored_names(scenario)
    return tomli_w.dumps(scenario.model_dump(mode="json", exclude_defaults=True, context=names))


def write_inputs(folder: Path, files: dict[str, bytes]) -> None:
    """Put the files from `pack` where its data expects them."""
    for name, content in files.items():
        (folder / INPUTS).mkdir(exist_ok=True)
        (folder / name).write_bytes(content)


def _stored_names(scenario: Scenario) -> dict[Path | Held, str]:
    """Where each input goes. An array is named after its key."""
    names: dict[Path | Held, str] = {}
    for key, source in _sources(scenario.model_dump(), ""):
        own = source.name if isinstance(source, Path) else key.removesuffix(".path") + source.suffix
        name = f"{INPUTS}/{own}"
        if name.lower() in (taken.lower() for taken in names.values()):
            name = f"{INPUTS}/{key}-{own}"
        names.setdefault(source, name)
    return names


def _sources(value: object, key: str) -> Iterator[tuple[str, Path | Held]]:
    if isinstance(value, Path | Held):
        yield key.removeprefix("."), value
    elif isinstance(value, dict | tuple):
        for part, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _sources(inner, f"{key}.{part}")
