"""The files that a scenario names, each parsed once."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from particles.array_types import Floats, Integers
from particles.errors import InputError
from particles.files.edges import read_edges
from particles.files.grids import read_grid
from particles.files.held import HeldEdges, HeldGrid

Content = TypeVar("Content")


class Inputs:
    """A file is known by its bytes, so one that is rewritten between two runs is parsed anew."""

    def __init__(self) -> None:
        self._parsed: dict[tuple[Path, object], tuple[bytes, Any]] = {}

    def grid(self, path: Path | HeldGrid) -> Floats:
        if isinstance(path, HeldGrid):
            return path.values
        grid = self._read(path, read_grid)
        grid.flags.writeable = False
        return grid

    def grid_covering(self, shape: tuple[int, ...], path: Path | HeldGrid, key: str) -> Floats:
        grid = self.grid(path)
        check_covers(grid, shape, key)
        return grid

    def edges(self, path: Path | HeldEdges) -> tuple[list[str], Integers]:
        return path.network if isinstance(path, HeldEdges) else self._read(path, read_edges)

    def _read(self, path: Path, reader: Callable[[Path], Content]) -> Content:
        if not path.is_file():
            return reader(path)  # It names the cause.
        try:
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").digest()
        except OSError:
            return reader(path)
        known = self._parsed.get((path, reader))
        if known is None or known[0] != digest:
            known = self._parsed[path, reader] = digest, reader(path)
        content: Content = known[1]
        return content

    def __eq__(self, other: object) -> bool:
        """Two scenarios with the same keys are equal, whatever each has read so far."""
        return isinstance(other, Inputs)

    def __hash__(self) -> int:
        return 0

    def __reduce__(self) -> tuple[type["Inputs"], tuple[()]]:
        return Inputs, ()


def check_covers(grid: Floats, shape: tuple[int, ...], key: str) -> None:
    """Axes of length 1 make no difference."""
    if [n for n in grid.shape if n != 1] != [n for n in shape if n != 1]:
        raise InputError(
            f"{key} has shape {list(grid.shape)}, but the lattice has shape {list(shape)}: "
            "make them agree"
        )
