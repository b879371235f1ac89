"""From a file, a shipped name or a run folder to a validated scenario."""

import os
import re
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from particles.errors import InputError
from particles.files.text import read_text
from particles.folders.manifest import MANIFEST, Manifest, read_manifest
from particles.scenario.complaints import complaints
from particles.scenario.key_table import suggestion
from particles.scenario.model import Scenario
from particles.scenario.overrides import with_overrides
from particles.scenario.shipped import shipped_scenarios


def load_scenario(
    source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a TOML file, a shipped scenario by its name, or the scenario of a run folder.

    `overrides` maps dotted keys to new values: `{"phase.0.gamma": 0.04}`. Paths in them are
    relative to the scenario file, like those in it.
    """
    path = _locate(Path(source))
    if path.name == MANIFEST:
        manifest = read_manifest(path.parent)
        if manifest.interventions:
            warnings.warn(
                f"{path.parent} was changed by hand as it ran, so its scenario gives another run",
                stacklevel=2,
            )
        return stored_scenario(path.parent, manifest, overrides)
    return validate(_parse(path), overrides or {}, origin=str(path), folder=path.parent)


def stored_scenario(
    folder: Path, manifest: Manifest, overrides: Mapping[str, Any] | None = None
) -> Scenario:
    manifest.check_inputs(folder)
    origin = str(folder / MANIFEST)
    return validate(manifest.scenario, overrides or {}, origin=origin, folder=folder)


def validate(
    data: Mapping[str, Any], overrides: Mapping[str, Any], *, origin: str, folder: Path
) -> Scenario:
    try:
        return Scenario.model_validate(with_overrides(data, overrides), context={"folder": folder})
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    except ValidationError as error:
        raise InputError("\n".join(f"{origin}: {one}" for one in complaints(error))) from None


def _locate(path: Path) -> Path:
    if (path / MANIFEST).is_file():
        return path / MANIFEST
    shipped = shipped_scenarios()
    if path.is_file() or str(path) not in shipped:
        if not path.exists():
            hint = f" Nor is it a shipped scenario. {suggestion(path.stem, shipped)}"
            raise InputError(f"{path}: no such file.{hint if len(path.parts) == 1 else ''}")
        return path
    return shipped[str(path)]


def _parse(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip() if found else ""
        raise InputError(f"{path}: not valid TOML: {error}. {line[:80]!r} {_mend(line)}") from None


def _mend(line: str) -> str:
    if re.search(r"=\s*\d+,\d+", line):
        return "has a decimal comma: write a point."
    if re.search("[“”‘’]", line):
        return 'has curly quotes: write plain ones (").'
    if "\xa0" in line:
        return "has a non-breaking space: type a plain one."
    if "\\" in line:
        return "has a backslash: write paths with /."
    return "should read key = value, with words in quotes; a comment starts with #."
