"""The one reader of delimited tables.

`open_table` finds the separator and shows the first rows, from which the caller tells titles and
headers from data. `Table.read` then streams the body and keeps only the columns asked for.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.files.cells import TextCells, is_number
from particles.files.rows import (
    COMMENT,
    WHITESPACE,
    Rows,
    blocks,
    by_rows,
    finish_row,
    split_regular,
    split_rows,
)
from particles.files.text import find_encoding, open_text

if TYPE_CHECKING:
    import pyarrow as pa

HEAD_ROWS = 100
_SEPARATOR_LINE = re.compile(r'\A"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)


class Row(NamedTuple):
    """A line's number, from 1, and its cells without the empty ones at its end."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """A delimited file: its first rows that hold anything, and the comments among them."""

    path: Path
    encoding: str
    separator: str
    head: list[Row]
    comments: list[Row]

    @property
    def width(self) -> int:
        """The usual number of cells in a row, judged away from any titles."""
        widths = Counter(len(row.cells) for row in self.head[len(self.head) // 2 :])
        return max(widths, key=lambda width: (widths[width], width))

    def read(self, first_line: int, width: int, *groups: Sequence[int]) -> list[TextCells]:
        """Each group of columns, from `first_line` on, in rows that must have `width` cells."""
        import pyarrow as pa

        chunks: list[list[pa.Array]] = [[] for _ in groups]
        numbers = [np.empty(0, np.int64)]
        with open_text(self.path, self.encoding) as stream:
            line = 1
            for block in islice(stream, first_line - 1):
                self._refuse_commented_data(block, line, width)
                line += 1
            for block in blocks(stream):
                lines, taken = self._split(block, line, width, groups)
                for kept, cells in zip(chunks, taken, strict=True):
                    kept.append(cells)
                numbers.append(lines)
                line += block.count("\n")
        lines = np.concatenate(numbers)
        if not len(lines):
            raise InputError(f"{self.path} has no rows of data. Export it again.")
        return [
            TextCells(
                self.path, self.separator, columns, lines, pa.chunked_array(filter(len, kept))
            )
            for kept, columns in zip(chunks, groups, strict=True)
        ]

    def _split(
        self, block: str, line: int, width: int, groups: Sequence[Sequence[int]]
    ) -> tuple[NDArray[np.int64], list[pa.Array]]:
        """The line of each row in a block, and each group's cells, row after row."""
        wanted = [column for group in groups for column in group]
        if columns := split_regular(block, self.separator, width, wanted):
            lines = line + np.arange(len(columns[wanted[0]]))
            return lines, [by_rows([columns[column] for column in group]) for group in groups]
        self._refuse_commented_data(block, line, width)
        rows = split_rows(block, self.separator, line, self.path)
        self._refuse_ragged(rows, width)
        return rows.lines, [rows.take(group) for group in groups]

    def _refuse_ragged(self, rows: Rows, width: int) -> None:
        ragged = np.flatnonzero((rows.lengths < width) | (rows.filled > width))
        if len(ragged):
            found = rows.filled[ragged[0]]
            raise InputError(
                f"{self.path}, line {rows.lines[ragged[0]]}, column {min(found, width) + 1}: "
                f"this row has {found} cell(s) where {width} are expected. Complete or remove it. "
                "Numbers with decimal commas need semicolons or tabs between them."
            )

    def _refuse_commented_data(self, text: str, first_line: int, width: int) -> None:
        """A line such as `#7,0,1.5,2` is a row switched off, or one of the animal called #7."""
        if "#" not in text or width == 1:
            return
        for match in re.finditer(r"^#\d.*", text, re.MULTILINE):
            cells = _loose_cells(match[0], self.separator)
            if len(cells) == width:
                line = first_line + text.count("\n", 0, match.start())
                raise InputError(
                    f"{self.path}, line {line}: {cells[0]!r} could start a comment or be a name. "
                    "Put a space after the # of a comment, or quotes round a name."
                )


def open_table(path: Path) -> Table:
    """Look at the start of a delimited file."""
    encoding = find_encoding(path)
    text = _read_head(path, encoding)
    declared = _SEPARATOR_LINE.match(text)
    text = _SEPARATOR_LINE.sub("", text)
    separator = declared[1] if declared else _find_separator(text)
    rows = split_rows(text, separator, 1, path)
    cells = rows.cells.to_pylist()
    head = [
        Row(int(line), cells[start : start + filled])
        for line, start, filled in zip(rows.lines, rows.starts, rows.filled, strict=True)
    ]
    if not head:
        raise InputError(f"{path} is empty: it has no rows of data. Export it again.")
    comments = [
        Row(number, _loose_cells(line.lstrip("# \t"), separator))
        for number, line in enumerate(text.split("\n"), start=1)
        if COMMENT.match(line)
    ]
    return Table(path, encoding, separator, head, comments)


def plain_name(header: str) -> str:
    """A column's name without case, spaces or punctuation: "Track ID" is "trackid"."""
    return re.sub(r"[\W_]+", "", header.casefold())


def _read_head(path: Path, encoding: str) -> str:
    lines, rows = [], 0
    with open_text(path, encoding) as stream:
        while rows < HEAD_ROWS and (line := stream.readline()):
            lines.append(line)
            rows += _holds_data(line)
        return finish_row("".join(lines), stream)


def _holds_data(line: str) -> bool:
    return bool(line.strip(',;" \t\n')) and not COMMENT.match(line)


def _find_separator(text: str) -> str:
    """The first separator that most rows have. Commas come last, as they may be decimal."""
    unquoted = re.sub(r'"[^"]*"', "0", COMMENT.sub("", text))
    lines = [line for line in unquoted.split("\n") if _holds_data(line)]
    lines = lines[len(lines) // 2 :]

    def most(votes: list[bool]) -> bool:
        return 2 * sum(votes) >= len(votes)

    if most([_is_spaced_numbers(line) for line in lines]):
        return WHITESPACE
    for separator in "\t;,":
        if most([separator in line.strip() for line in lines]):
            return separator
    return WHITESPACE


def _is_spaced_numbers(line: str) -> bool:
    words = line.split()
    return len(words) > 1 and "\t" not in line and all(map(is_number, words))


def _loose_cells(line: str, separator: str) -> list[str]:
    """Split a comment, which may be spaced where the rows below it are tabbed."""
    if separator == WHITESPACE or separator not in line:
        return line.split()
    return [cell.strip(' "') for cell in line.rstrip(f"{separator} ").split(separator)]
