"""A field of non-negative numbers from an array, a table or an image."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles import limits
from particles.errors import InputError
from particles.files.arrays import NPY_MARK, map_array
from particles.files.cells import TextCells, is_number, is_word
from particles.files.images import is_image, read_image
from particles.files.tables import HEAD_ROWS, Row, Table, open_table, plain_name
from particles.files.text import first_bytes

_RULE = "Every cell needs a finite number, zero or more."
_SMALL_BYTES = 2**18
_PLAIN = re.compile(r"\d+(\.\d*)?([eE][-+]?\d\d?)?", re.ASCII)
_COORDINATE_NAMES = ({"x", "y"}, {"row", "col"}, {"row", "column"}, {"i", "j"}, {"x", "value"})


def read_grid(path: Path) -> NDArray[np.float64]:
    """Read a C-contiguous grid of one to three axes. Row 0 is the file's top row."""
    start = first_bytes(path)
    if start.startswith(NPY_MARK):
        grid = map_array(path, "Save a plain array of numbers with numpy.save.")
    elif is_image(path, start):
        grid = read_image(path)
    elif (plain := _read_plain(path)) is not None:
        grid = plain
    else:
        return _read_table(open_table(path))
    return checked_grid(grid, path)


def checked_grid(values: NDArray[Any], source: Path | str) -> NDArray[np.float64]:
    _check_shape(values.shape, source)
    grid = np.array(values, dtype=np.float64, order="C")
    if (index := _first_invalid(grid)) is not None:
        axes = ("layer", "row", "column")[-grid.ndim :]
        place = zip(axes, np.unravel_index(index, grid.shape), strict=True)
        where = ", ".join(f"{axis} {position}" for axis, position in place)
        raise InputError(f"{source}, {where} (counting from 0) is {grid.flat[index]}. {_RULE}")
    return grid


def _check_shape(shape: tuple[int, ...], path: Path | str) -> None:
    if not 1 <= len(shape) <= 3 or 0 in shape:
        raise InputError(f"{path} has shape {shape}. A grid has one to three axes, none empty.")
    if np.prod(shape, dtype=float) > limits.CELLS:
        raise InputError(
            f"{path} has shape {shape}; the limit is {limits.CELLS:,} cells. Crop or coarsen it."
        )


def _first_invalid(grid: NDArray[np.float64]) -> int | None:
    valid = np.isfinite(grid) & (grid >= 0)
    return None if valid.all() else int(valid.argmin())


def _read_plain(path: Path) -> NDArray[np.float64] | None:
    """A small file of nothing but numbers and commas, read without loading Arrow and pandas."""
    content = first_bytes(path, _SMALL_BYTES)
    rows = [line.split(",") for line in content.decode("latin-1").rstrip("\r\n").split("\n")]
    if len(content) == _SMALL_BYTES or len(set(map(len, rows))) > 1:
        return None
    rows = [[*row[:-1], row[-1].removesuffix("\r")] for row in rows]
    if not all(_PLAIN.fullmatch(cell) for row in rows for cell in row) or _counter_in(
        rows[:HEAD_ROWS]
    ):
        return None
    grid = np.array([[float(cell) for cell in row] for row in rows])
    return grid.ravel() if 1 in grid.shape else grid


def _read_table(table: Table) -> NDArray[np.float64]:
    rows = _below_titles(table)
    width = max(table.width, len(rows[0].cells)) if len(rows) <= 2 else table.width
    if _has_row_labels(rows, width):
        (cells,) = table.read(rows[1].line, width, range(1, width))
    else:
        if not any(map(is_number, rows[0].cells)) and any(map(is_word, rows[0].cells)):
            _refuse_list_of_cells(table.path, rows[0])
            rows = rows[1:] or rows
        (cells,) = table.read(rows[0].line, width, range(width))
        _refuse_counters(cells, rows)
    grid = cells.numbers()
    _check_shape(grid.shape, table.path)
    if (index := _first_invalid(grid)) is not None:
        raise cells.refusal(index, f"cannot be in a grid. {_RULE}")
    return grid.ravel() if 1 in grid.shape else grid


def _below_titles(table: Table) -> list[Row]:
    """The head from the first row of numbers on, or from the header just above it."""
    width = table.width
    for index, row in enumerate(table.head):
        full = len(row.cells) == width
        if any(map(is_number, row.cells)) if full else not is_word(row.cells[0]):
            above = table.head[index - 1].cells if index else []
            return table.head[index - (len(above) == width) :]
        if not any(map(is_word, row.cells)):
            return table.head[index:]
    raise InputError(f"{table.path}, line {table.head[0].line}: no row of numbers follows. {_RULE}")


def _counts_up(cells: Sequence[str], first: int) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, start=first))


def _has_row_labels(rows: list[Row], width: int) -> bool:
    """Whether the grid is framed by a header and an index, as pandas and R write it."""
    corner, *names = rows[0].cells
    if len(rows) < 2 or len(names) != width - 1 or not names or is_number(corner):
        return False
    labels = [row.cells[0] for row in rows[1:]]
    if not corner and all(map(is_word, names)):
        return True
    return any(_counts_up(names, first) and _counts_up(labels, first) for first in (0, 1))


def _refuse_list_of_cells(path: Path, header: Row) -> None:
    names = set(map(plain_name, header.cells))
    if any(pair <= names for pair in _COORDINATE_NAMES):
        raise InputError(
            f"{path}, line {header.line}: the header {', '.join(header.cells)} belongs to a list "
            "of places, not a grid. Pivot it to one row of the file for each row of the lattice."
        )


def _refuse_counters(cells: TextCells, rows: list[Row]) -> None:
    """Half of the frame that pandas writes cannot be told from data."""
    if counter := _counter_in([row.cells for row in rows]):
        raise cells.refusal(
            0,
            f"starts a {'row' if counter == 'header' else 'column'} that counts from 0, as the "
            f"{counter} from pandas does. Save with header=False, index=False; or, if these are "
            "data, write this cell as 0.0.",
        )


def _counter_in(rows: list[list[str]]) -> str | None:
    top, left = rows[0], [row[0] for row in rows]
    if len(rows) < 2:
        return None
    if len(top) == 1:
        return "header" if top == ["0"] and all("." in cell for cell in left[1:]) else None
    if _counts_up(top, 0):
        return "header"
    return "index" if len(rows) > 2 and _counts_up(left, 0) else None
