"""Cutting delimited text into rows of cells, a block at a time.

Arrow's CSV reader cuts every block that is regular. Ours stays for the rest, since neither Arrow's
nor pandas' reader keeps each row's line number past comments, blank lines and cells of several
lines. Arrow's also cannot split at runs of spaces, and pandas' pads a short row without a word.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

WHITESPACE = " "
# A spreadsheet's error value, such as #DIV/0!, is a cell and starts no comment.
COMMENT = re.compile(r"^[ \t]*(#(?!N/A|[A-Z/0]+[!?]|##+[,;\t])|```).*", re.MULTILINE)

_SPACES = " \t\v\f"
_BLOCK_CHARACTERS = 2**22
_LINES_IN_A_CELL = 1000


@dataclass(frozen=True)
class Rows:
    """The rows of a block that hold anything. Row i is `cells[starts[i]:][:lengths[i]]`."""

    cells: pa.Array
    lines: NDArray[np.int64]
    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]
    # Each row's length without its trailing empty cells.
    filled: NDArray[np.int64]

    def take(self, columns: Sequence[int]) -> pa.Array:
        return self.cells.take(np.add.outer(self.starts, np.asarray(columns)).ravel())


def blocks(stream: TextIO) -> Iterator[str]:
    """The rest of a stream in pieces that end with a line, and not inside quotes."""
    while block := stream.read(_BLOCK_CHARACTERS):
        yield finish_row(block + stream.readline(), stream)


def finish_row(text: str, stream: TextIO) -> str:
    """Read on until the quotes in `text` are closed."""
    parts, quotes = [text], text.count('"')
    while quotes % 2 and len(parts) < _LINES_IN_A_CELL:
        parts.append(stream.readline())
        quotes += parts[-1].count('"')
    return "".join(parts)


def split_regular(
    text: str, separator: str, width: int, columns: Sequence[int]
) -> dict[int, pa.Array] | None:
    """Some columns, trimmed, if each line of the text is a row of `width` cells."""
    import pyarrow as pa
    import pyarrow.compute as pc
    from pyarrow import csv as arrow_csv

    odd_quotes = '"' in text and text.count('"') % 2
    if separator == WHITESPACE or not separator.isascii() or odd_quotes or has_comment(text):
        return None
    # A separator at the end of each row makes one more column, which must be empty.
    spare = [width] * (text.count(separator, 0, text.find("\n")) == width and '"' not in text)
    wanted = sorted({*columns, *spare})
    names = [str(column) for column in range(width + len(spare))]
    data = text.encode()
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(data),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                include_columns=[names[column] for column in wanted],
                column_types={names[column]: pa.string() for column in wanted},
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    cells = {column: table[names[column]].combine_chunks() for column in wanted}
    if '"' in text and (
        len(table) != text.count("\n") + (not text.endswith("\n"))
        or any(pc.any(pc.match_substring(values, '"')).as_py() for values in cells.values())
    ):
        return None
    if not text.isascii() or any(space in text for space in _SPACES.replace(separator, "") + '"'):
        cells = {column: pc.utf8_trim_whitespace(values) for column, values in cells.items()}
    used = np.array([np.asarray(pc.binary_length(cells[column])) > 0 for column in wanted])
    return cells if used.any(axis=0).all() and not (spare and used[-1].any()) else None


def by_rows(columns: Sequence[pa.Array]) -> pa.Array:
    """The cells of some columns, row after row."""
    import pyarrow as pa

    if len(columns) == 1:
        return columns[0]
    cells = pa.concat_arrays(columns)
    return cells.take(np.arange(len(cells)).reshape(len(columns), -1).T.ravel())


def has_comment(text: str) -> bool:
    return ("#" in text or "`" in text) and COMMENT.search(text) is not None


def split_rows(text: str, separator: str, first_line: int, path: Path) -> Rows:
    """Cut text into trimmed cells, leaving out comments and rows with nothing in them."""
    import pyarrow.compute as pc

    if has_comment(text):
        text = COMMENT.sub("", text)
    rows = _split_plain(text, separator)
    cells, lines = rows.flatten(), first_line + np.arange(len(rows))
    if '"' in text:
        # Quotes that hide no separator or newline can simply go, which is far quicker.
        quoted = cells.filter(pc.match_substring(cells, '"'))
        if pc.all(pc.match_substring_regex(quoted, '^"[^"]*"$')).as_py():
            cells = pc.ascii_trim(cells, '"')
        else:
            rows, lines = _split_quoted(text, separator, first_line, path)
            cells = rows.flatten()
    cells = pc.utf8_trim_whitespace(cells)
    offsets = np.asarray(rows.offsets, dtype=np.int64)
    starts, ends = offsets[:-1], offsets[1:]
    used = np.asarray(pc.binary_length(cells)) > 0
    last_used = np.maximum.accumulate(np.r_[0, used * np.arange(1, len(used) + 1)])
    filled = last_used[ends] - starts
    keep = filled > 0
    return Rows(cells, lines[keep], starts[keep], (ends - starts)[keep], filled[keep])


def _split_plain(text: str, separator: str) -> pa.ListArray:
    import pyarrow as pa
    import pyarrow.compute as pc

    lines = pc.split_pattern(pa.array([text]), "\n").flatten()
    if separator == WHITESPACE:
        return pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    return pc.split_pattern(lines, separator)


def _split_quoted(
    text: str, separator: str, first_line: int, path: Path
) -> tuple[pa.ListArray, NDArray[np.int64]]:
    import pyarrow as pa

    source = text.split("\n")
    if separator == WHITESPACE:
        source = [line.replace("\t", " ").strip() for line in source]
    reader = csv.reader(
        (f"{line}\n" for line in source), delimiter=separator, skipinitialspace=True
    )
    cells: list[str] = []
    offsets, lines = [0], [first_line]
    try:
        for row in reader:
            cells += row
            offsets.append(len(cells))
            lines.append(first_line + reader.line_num)
    except csv.Error as error:
        raise _open_quote(path, lines[-1]) from error
    # Only a quote that is never closed takes in the newline added to the last line.
    if cells and cells[-1].endswith("\n") and offsets[-1] > offsets[-2]:
        raise _open_quote(path, lines[-2])
    return pa.ListArray.from_arrays(offsets, pa.array(cells, pa.string())), np.array(lines[:-1])


def _open_quote(path: Path, line: int) -> InputError:
    return InputError(f"{path}, line {line}: a quotation mark is never closed. Close or remove it.")
