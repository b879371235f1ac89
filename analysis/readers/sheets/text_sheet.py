"""A text file as a sheet: where its header is, and what its columns hold."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from analysis.readers.observations import Labels
from analysis.readers.request import EmptyFile, Request, UnreadableText
from analysis.readers.sheets.dates import is_date_or_time
from analysis.readers.sheets.names import header_score
from analysis.readers.sheets.sheet import (
    MOST_GROUPS,
    Body,
    Clock,
    footer_of,
    midnights_of,
    seconds_of,
)
from particles import InputError
from particles.array_types import Floats
from particles.files import (
    MISSING,
    Row,
    Table,
    TextCells,
    first_bytes,
    is_number,
    open_table,
)


def open_text_table(path: Path) -> Table:
    """As `open_table`, but its refusals let a folder pass the file over."""
    is_empty = not first_bytes(path).strip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    try:
        return open_table(path)
    except InputError as error:
        raise (EmptyFile if is_empty else UnreadableText)(str(error)) from error


class TextSheet:
    def __init__(self, path: Path, request: Request) -> None:
        self._table = table = open_text_table(path)
        self._request = request
        header = self._find_header(request)
        after = [row for row in table.head if row.line > (header.line if header else 0)]
        self._data = data = [row for row in after if self._is_data(row, titled=header is None)]
        if not data:
            raise EmptyFile(f"{path} has no rows of numbers. Export the tracks again.")
        self._first_line = data[0].line
        self.commented = header in table.comments
        self.names = header.cells if header else [""] * max(len(row.cells) for row in data)
        self.above = [row.cells for row in table.head if header and row.line < header.line]
        below = [row for row in after if header and row.line < self._first_line]
        self.below = [row.cells for row in below]
        lines = [row.line for row in (*table.head, *table.comments) if row.line < self._first_line]
        self.empty_start = self._first_line - max(lines, default=0) - 1

    def _find_header(self, request: Request) -> Row | None:
        """The row with most known names; failing that, a full row of words above the numbers."""
        table, width = self._table, self._table.width
        rows = table.head + [row for row in table.comments if len(row.cells) == width]
        rows = [row for row in rows if 2 * sum(map(is_number, row.cells)) < len(row.cells)]
        scores = [header_score(row.cells, request) for row in rows]
        if max(scores, default=0) >= 2:
            ranks = [(n, len(row.cells) == width) for n, row in zip(scores, rows, strict=True)]
            return rows[ranks.index(max(ranks))]
        for row in table.head:
            if len(row.cells) >= width:
                return None if any(map(is_number, row.cells)) or _is_all_missing(row) else row
        return None

    def _is_data(self, row: Row, titled: bool) -> bool:
        if titled and len(row.cells) != self._table.width:
            return is_number(row.cells[0])
        return any(map(is_number, row.cells)) or _is_all_missing(row)

    def sample(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self._data]

    def read(
        self,
        numbers: Sequence[int],
        clock: Clock | None = None,
        labels: Sequence[int] = (),
        groups: Sequence[int] = (),
    ) -> Body:
        singles = list({0, *labels, *groups, *(c for c in clock or () if c is not None)})
        wanted = [numbers, *([column] for column in singles)]
        block, *others = self._table.read(self._first_line, len(self.names), *wanted)
        cells = dict(zip(singles, others, strict=True))
        rows, values = block.lines, block.numbers()
        # The text of a large file is let go as soon as it is parsed.
        del block, others
        pa.default_memory_pool().release_unused()
        if clock is None:
            time = (rows - self._first_line).astype(np.float64)
        else:
            time = self._times(cells[clock.time])
            if clock.date is not None:
                days = cells[clock.date]
                time += midnights_of(_labels_of(days), self._request, days.refusal)
        few = [column for column in groups if cells[column].count_distinct() <= MOST_GROUPS]
        body = Body(
            values,
            time,
            {column: _labels_of(cells[column]) for column in labels},
            {column: _labels_of(cells[column]).codes for column in few},
            footer_of([cell.as_py() for cell in cells[0].text[-2:]]),
        )
        cells.clear()
        pa.default_memory_pool().release_unused()
        return body

    def _times(self, cells: TextCells) -> Floats:
        if not any(map(is_date_or_time, cells.text[:1000].to_pylist())):
            return cells.numbers()[:, 0]
        return seconds_of(_labels_of(cells), self._request, cells.refusal)


def _is_all_missing(row: Row) -> bool:
    return all(cell.lower() in MISSING for cell in row.cells)


def _labels_of(cells: TextCells) -> Labels:
    names, codes = cells.labels()
    return Labels(names, codes[:, 0])
