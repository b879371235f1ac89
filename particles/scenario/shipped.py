"""The scenarios that come with the package."""

import re
import shutil
import tomllib
from pathlib import Path

from particles.errors import InputError
from particles.scenario.key_table import suggestion

_IN_WHEEL = Path(__file__).with_name("bundled")
_IN_CHECKOUT = Path(__file__).parents[2] / "scenarios"


def shipped_scenarios() -> dict[str, Path]:
    """Each one's file, by name."""
    folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def shipped_titles() -> dict[str, str]:
    files = shipped_scenarios().items()
    return {name: tomllib.loads(path.read_text("utf-8"))["title"] for name, path in files}


def copy_shipped(name: str, folder: Path, *, force: bool) -> list[Path]:
    """Copy a scenario, and the files in data/ that it names, into `folder`."""
    shipped = shipped_scenarios()
    if (source := shipped.get(name.removesuffix(".toml"))) is None:
        raise InputError(f"No shipped scenario is called '{name}'. {suggestion(name, shipped)}")
    names = [source.name, *re.findall(r'"(data/[^"]+)"', source.read_text("utf-8"))]
    copies = {folder / name: source.parent / name for name in names}
    for copy, original in copies.items():
        if copy.exists() and not force and copy.read_bytes() != original.read_bytes():
            raise InputError(f"{copy} already exists. Choose another --out, or use --force")
    for copy, original in copies.items():
        if copy.resolve() != original.resolve():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
    return list(copies)
