"""One view of a table with named columns, be it a text file or a DataFrame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa

from analysis.readers.observations import Codes, Labels
from analysis.readers.request import EmptyFile, Request, UnreadableText
from analysis.readers.sheets.dates import DAY, Refusal, is_date_or_time, since_1970, to_seconds
from analysis.readers.sheets.names import header_score
from particles import InputError
from particles.array_types import Floats
from particles.files import (
    MISSING,
    Row,
    Table,
    TextCells,
    first_bytes,
    is_number,
    merge_spellings,
    open_table,
)

_SAMPLE_ROWS = 100
_MOST_GROUPS = 1000
_SUMMARIES = ("total", "totals", "sum", "mean", "average")


class Clock(NamedTuple):
    """The column of frames or times, and that of the dates if they stand apart."""

    time: int
    date: int | None = None


@dataclass(frozen=True)
class Body:
    """The columns that were asked for. Dates and times of day come as seconds."""

    numbers: Floats
    time: Floats
    labels: dict[int, Labels]
    groups: dict[int, Codes]
    # The first cell of the last row, if that is a row of sums, such as "Total".
    footer: str | None


class Sheet(Protocol):
    names: list[str]
    # Header rows above and below the names, and whether the names stood in a comment.
    above: list[list[str]]
    below: list[list[str]]
    commented: bool
    # The number of empty rows between the header and the first row of data.
    empty_start: int

    def sample(self, column: int) -> list[str]:
        """The first cells of a column."""

    def read(
        self,
        numbers: Sequence[int],
        clock: Clock | None = None,
        labels: Sequence[int] = (),
        groups: Sequence[int] = (),
    ) -> Body:
        """Without a clock, the time is the place of the row. `groups` are kept if they are few."""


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
                time += _midnights(_labels_of(days), self._request, days.refusal)
        few = [column for column in groups if cells[column].count_distinct() <= _MOST_GROUPS]
        body = Body(
            values,
            time,
            {column: _labels_of(cells[column]) for column in labels},
            {column: _labels_of(cells[column]).codes for column in few},
            _footer([cell.as_py() for cell in cells[0].text[-2:]]),
        )
        cells.clear()
        pa.default_memory_pool().release_unused()
        return body

    def _times(self, cells: TextCells) -> Floats:
        if not any(map(is_date_or_time, cells.text[:1000].to_pylist())):
            return cells.numbers()[:, 0]
        return _seconds(_labels_of(cells), self._request, cells.refusal)


def _seconds(texts: Labels, request: Request, refusal: Refusal) -> Floats:
    """`refusal` is given the row at fault."""
    names, codes = texts
    return to_seconds(
        names, request.dates, lambda bad, why: refusal(int(np.argmax(codes == bad)), why)
    )[codes]


def _midnights(days: Labels, request: Request, refusal: Refusal) -> Floats | float:
    """A recording made on one day needs no date, which might be read in two ways."""
    if len(days.names) == 1 and not request.among_files:
        return 0
    return _seconds(days, request, refusal) // DAY * DAY


def _footer(last_two: list[str]) -> str | None:
    is_summary = [cell.lower().rstrip(":") in _SUMMARIES for cell in last_two]
    return last_two[-1] if is_summary == [False, True] else None


def _is_all_missing(row: Row) -> bool:
    return all(cell.lower() in MISSING for cell in row.cells)


def _labels_of(cells: TextCells) -> Labels:
    names, codes = cells.labels()
    return Labels(names, codes[:, 0])


class FrameSheet:
    def __init__(self, frame: pd.DataFrame, request: Request) -> None:
        self._request = request
        self._columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
        levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        *self.above, self.names = [[str(name).strip() for name in level] for level in levels]
        self.below: list[list[str]] = []
        self.commented = False
        self.empty_start = 0
        if self.above:
            # Laid out as `to_csv` would: the index first, under the names of the levels.
            self._columns.insert(0, frame.index.to_series())
            for row, level in zip([*self.above, self.names], levels, strict=True):
                row.insert(0, str(level.name))
            return
        for name in frame.index.names:
            if name is not None and name not in frame.columns:
                self.names.append(str(name))
                self._columns.append(frame.index.get_level_values(str(name)).to_series())

    def sample(self, column: int) -> list[str]:
        return [str(value) for value in self._columns[column].iloc[:_SAMPLE_ROWS]]

    def read(
        self,
        numbers: Sequence[int],
        clock: Clock | None = None,
        labels: Sequence[int] = (),
        groups: Sequence[int] = (),
    ) -> Body:
        values = np.column_stack([self._numbers(column) for column in numbers])
        if clock is None:
            time = np.arange(len(values), dtype=np.float64)
        else:
            time = self._times(clock.time)
            if clock.date is not None:
                refusal = partial(self._refusal, clock.date)
                time = time + _midnights(self._labels(clock.date), self._request, refusal)
        few = [column for column in groups if self._has_few_values(column)]
        return Body(
            values,
            time,
            {column: self._labels(column) for column in labels},
            {column: self._labels(column).codes for column in few},
            _footer([str(cell) for cell in self._columns[0].iloc[-2:]]),
        )

    def _has_few_values(self, column: int) -> bool:
        try:
            return self._columns[column].nunique() <= _MOST_GROUPS
        except (TypeError, pa.ArrowException):  # The cells are lists or arrays.
            return False

    def _labels(self, column: int) -> Labels:
        codes, values = pd.factorize(self._columns[column], use_na_sentinel=False)
        return Labels(*merge_spellings([str(value) for value in values], codes))

    def _numbers(self, column: int) -> Floats:
        if self._columns[column].dtype.kind in "iuf":
            return self._columns[column].to_numpy(dtype=np.float64, na_value=np.nan)
        names, codes = self._labels(column)
        for code, name in enumerate(names):
            if name.lower() not in MISSING and (not is_number(name) or "," in name):
                row = int(np.argmax(codes == code))
                raise self._refusal(column, row, "is not a number. Mend it, or make it NaN.")
        values = ["nan" if name.lower() in MISSING else name.replace("−", "-") for name in names]
        return np.array(values, dtype=np.float64)[codes]

    def _times(self, column: int) -> Floats:
        values = self._columns[column]
        if values.dtype.kind == "M":
            return since_1970(values)
        if values.dtype.kind == "m":
            return np.asarray(values.dt.total_seconds(), dtype=np.float64)
        if values.dtype.kind not in "iuf":
            texts = self._labels(column)
            if any(map(is_date_or_time, texts.names)):
                return _seconds(texts, self._request, partial(self._refusal, column))
        return self._numbers(column)

    def _refusal(self, column: int, row: int, problem: str) -> InputError:
        value = str(self._columns[column].iloc[row])
        source = self._request.source
        return InputError(f"{source}, column {self.names[column]!r}: {value!r} {problem}")
