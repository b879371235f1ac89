"""A file for each axis, such as X.csv and Y.csv: a row is a frame, and a column an animal."""

import re
from pathlib import Path

import numpy as np

from analysis.readers.observations import AXES, Observations
from analysis.readers.request import Request, stem_of
from analysis.readers.sheets.names import candidates, coordinates
from analysis.readers.sheets.text_sheet import open_text_table
from particles.array_types import Floats
from particles.files import NPY_MARK, Row, Table, first_bytes, is_word, map_array

FORMAT = "X and Y matrices"

_PLACE = "(?i:pos|coord|traj|data|mat|track)"
# The letter of an axis as a word of its own in a file's name: 50-X, posX, xcoords, xs.
_AXIS = re.compile(
    rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[XYZ])|(?<=pos)|(?<=coord))[xyzXYZ](?=s?(?![a-z])|{_PLACE})"
)


def recognises(path: Path, request: Request) -> bool:
    if request.columns or not _files(path):
        return False
    if first_bytes(path).startswith(NPY_MARK):
        return _load_array(path).ndim == 2
    # A table that names both x and y is a whole recording, whatever its file is called.
    names = [cell for row in open_text_table(path).head[:10] for cell in row.cells if is_word(cell)]
    axes = {axis for _, axis, _ in coordinates(names)} | {a for a in AXES if candidates(names, a)}
    return len(axes) < 2


def read(path: Path, request: Request) -> Observations:
    files = _files(path)
    header: list[str] = []
    if first_bytes(path).startswith(NPY_MARK):
        matrices = [np.array(_load_array(file), dtype=np.float64) for file in files]
        rows = np.arange(len(matrices[0]), dtype=np.float64)
    else:
        matrices, rows, header = _read_tables([open_text_table(file) for file in files], request)
    if len({matrix.shape for matrix in matrices}) > 1:
        sizes = (f"{f.name} has {m.shape}" for f, m in zip(files, matrices, strict=True))
        raise request.refusal(f"in rows and columns, {' but '.join(sizes)}. Export them again.")
    position = np.stack(matrices, axis=2)
    taken = {"agent": "column", "frame": "row"} | dict(
        zip(AXES, (file.name for file in files), strict=False)
    )
    # A column that is the same for every axis, and rises, is an index or a clock.
    while position.shape[1] > 1 and _is_clock(position[:, 0]):
        rows, position = position[:, 0, 0], position[:, 1:]
        taken["frame"] = "first column"
    is_turned = _is_turned(position)
    if is_turned:
        position, header = position.swapaxes(0, 1), []
        rows = np.arange(len(position), dtype=np.float64)
        taken |= {"agent": "row", "frame": "column"}
    frames, animals, _ = position.shape
    names = header[-animals:]
    if len(set(names)) != animals:
        names = [str(number) for number in range(animals)]
    seen = Observations.from_array(FORMAT, names, position, taken, rows)
    seen.files, seen.title = files, _title(files)
    (seen.warn if is_turned else seen.notes.append)(
        f"{' and '.join(file.name for file in files)} are taken as {frames:,} frames of "
        f"{animals:,} individuals, with a {taken['agent']} for each."
    )
    return seen


def _files(path: Path) -> list[Path]:
    """The files for x, y and perhaps z, if this is one of them."""
    for match in _AXIS.finditer(stem_of(path)):
        before, after = path.name[: match.start()], path.name[match.end() :]
        letters = "XYZ" if match[0].isupper() else "xyz"
        x, y, z = (path.with_name(before + letter + after) for letter in letters)
        if x.is_file() and y.is_file():
            return [x, y, z] if z.is_file() else [x, y]
    return []


def _title(files: list[Path]) -> str | None:
    shared = "".join(x for x, y in zip(*map(stem_of, files[:2]), strict=True) if x == y)
    return shared.strip("-_. ") or None


def _load_array(path: Path) -> Floats:
    return map_array(path, "Save a plain array of numbers.")


def _read_tables(tables: list[Table], request: Request) -> tuple[list[Floats], Floats, list[str]]:
    """The matrices, the place of each row, and the header if they share one."""
    heads = [[row for row in t.head if not any(map(is_word, row.cells))] for t in tables]
    if not all(heads):
        raise request.refusal("a matrix must hold only numbers, below any header.")
    # pandas heads the columns with numbers, which are then the same for each axis.
    if all(len(head) > 1 and head[0].cells == heads[0][0].cells for head in heads) and all(
        cell.isdecimal() for cell in heads[0][0].cells[1:]
    ):
        heads = [head[1:] for head in heads]
    headers = [_row_above(table, head[0]) for table, head in zip(tables, heads, strict=True)]
    width = max(len(row.cells) for head in heads for row in head)
    cells = [
        table.read(head[0].line, width, range(width))[0]
        for table, head in zip(tables, heads, strict=True)
    ]
    # A row with nothing in it is a frame in which nobody was seen.
    rows = (cells[0].lines - cells[0].lines[0]).astype(np.float64)
    shared = headers[0] if all(header == headers[0] for header in headers) else []
    return [own.numbers() for own in cells], rows, shared


def _row_above(table: Table, first: Row) -> list[str]:
    return next((row.cells for row in reversed(table.head) if row.line < first.line), [])


def _is_clock(column: Floats) -> bool:
    return bool((column == column[:, :1]).all() and (np.diff(column[:, 0]) > 0).all())


def _is_turned(position: Floats) -> bool:
    """Whether the rows are long, and far smoother than the columns, as tracks would be."""
    if not 1 < len(position) < position.shape[1]:
        return False
    down, along = (np.abs(np.diff(position, axis=axis)) for axis in (0, 1))
    down, along = down[np.isfinite(down)], along[np.isfinite(along)]
    return bool(len(down) and len(along) and 3 * along.mean() < down.mean())
