"""One view of a table with named columns, be it a text file or a DataFrame."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from analysis.readers.names import header_score
from analysis.readers.observations import Codes, Floats, Request
from particles import InputError
from particles.files import MISSING, Cells, Row, is_number, merge_spellings, open_table


@dataclass(frozen=True)
class Body:
    """The columns that were asked for. Dates and times of day come as seconds."""

    labels: list[tuple[list[str], Codes]]
    time: Floats
    numbers: Floats


class Sheet(Protocol):
    names: list[str]
    # Header rows above and below the names, and whether the names stood in a comment.
    above: list[list[str]]
    below: list[list[str]]
    commented: bool

    def read(self, labels: Sequence[int], time: int | None, numbers: Sequence[int]) -> Body:
        """Without a time column, the time is the place of the row."""


class TextSheet:
    def __init__(self, path: Path, request: Request) -> None:
        self._table = table = open_table(path)
        header = self._find_header(request)
        after = [row for row in table.head if row.line > (header.line if header else 0)]
        data = [row for row in after if self._is_data(row, titled=header is None)]
        if not data:
            raise InputError(f"{path} has no rows of numbers. Export the tracks again.")
        self._first_line = data[0].line
        self.commented = header in table.comments
        self.names = header.cells if header else [""] * max(len(row.cells) for row in data)
        self.above = [row.cells for row in table.head if header and row.line < header.line]
        self.below = [row.cells for row in after if header and row.line < self._first_line]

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
                return None if any(map(is_number, row.cells)) else row
        return None

    def _is_data(self, row: Row, titled: bool) -> bool:
        if titled and len(row.cells) != self._table.width:
            return is_number(row.cells[0])
        return any(map(is_number, row.cells))

    def read(self, labels: Sequence[int], time: int | None, numbers: Sequence[int]) -> Body:
        groups = [numbers, *([column] for column in labels), *([] if time is None else [[time]])]
        cells = self._table.read(self._first_line, len(self.names), *groups)
        # Each column's text is let go as soon as it is parsed.
        if time is None:
            times = (cells[0].lines - self._first_line).astype(np.float64)
        else:
            times = _times(cells.pop())
        values = cells.pop(0).numbers()
        coded = [(names, codes[:, 0]) for names, codes in map(Cells.labels, cells)]
        cells.clear()
        pa.default_memory_pool().release_unused()
        return Body(coded, times, values)


class FrameSheet:
    def __init__(self, frame: pd.DataFrame, source: str) -> None:
        self._source = source
        self._columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
        levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        *self.above, self.names = [[str(name).strip() for name in level] for level in levels]
        self.below: list[list[str]] = []
        self.commented = False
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

    def read(self, labels: Sequence[int], time: int | None, numbers: Sequence[int]) -> Body:
        values = np.column_stack([self._numbers(column) for column in numbers])
        times = np.arange(len(values), dtype=np.float64) if time is None else self._times(time)
        return Body([self._labels(column) for column in labels], times, values)

    def _labels(self, column: int) -> tuple[list[str], Codes]:
        codes, values = pd.factorize(self._columns[column], use_na_sentinel=False)
        return merge_spellings([str(value) for value in values], codes)

    def _numbers(self, column: int) -> Floats:
        if self._columns[column].dtype.kind in "iuf":
            return self._columns[column].to_numpy(dtype=np.float64, na_value=np.nan)
        names, codes = self._labels(column)
        for name in names:
            if name.lower() not in MISSING and (not is_number(name) or "," in name):
                raise self._refusal(column, name, "is not a number. Mend it, or make it NaN.")
        values = ["nan" if name.lower() in MISSING else name.replace("−", "-") for name in names]
        return np.array(values, dtype=np.float64)[codes]

    def _times(self, column: int) -> Floats:
        values = self._columns[column]
        if values.dtype.kind in "mM":
            return np.asarray((values - values.min()) / pd.Timedelta(seconds=1), dtype=np.float64)
        if values.dtype.kind in "iuf":
            return self._numbers(column)
        names, codes = self._labels(column)
        if not any(map(_is_date, names)):
            return self._numbers(column)
        seconds = _seconds(names, lambda bad, problem: self._refusal(column, names[bad], problem))
        return seconds[codes]

    def _refusal(self, column: int, value: str, problem: str) -> InputError:
        return InputError(f"{self._source}, column {self.names[column]!r}: {value!r} {problem}")


def _is_date(cell: str) -> bool:
    return re.search(r"^\d+[-/.]\d+[-/.]\d|\d:\d\d|[A-Za-z]{3}.* \d{4}", cell) is not None


def _times(cells: Cells) -> Floats:
    if not any(map(_is_date, cells.text[:1000].to_pylist())):
        return cells.numbers()[:, 0]
    names, codes = cells.labels()
    seconds = _seconds(names, lambda bad, why: cells.refusal(int(np.argmax(codes == bad)), why))
    return seconds[codes[:, 0]]


def _seconds(texts: list[str], refusal: Callable[[int, str], InputError]) -> Floats:
    """Seconds since the earliest of some ISO dates, or of some times such as 01:02:03.5."""
    missing: NDArray[np.bool_] = np.array([text.lower() in (*MISSING, "nat") for text in texts])
    column = pd.Series(texts).mask(missing)
    if column.dropna().str.fullmatch(r"\d+:\d\d:\d\d(\.\d+)?").all():
        elapsed = pd.to_timedelta(column, errors="coerce")
    else:
        dates = pd.to_datetime(column, format="ISO8601", utc=True, errors="coerce")
        elapsed = dates - dates.min()
    seconds = np.asarray(elapsed.dt.total_seconds(), dtype=np.float64)
    if (unread := np.isnan(seconds) & ~missing).any():
        raise refusal(
            int(unread.argmax()),
            "is not an ISO time, which reads in only one way. Write it as 2024-01-31 14:05:00.",
        )
    return seconds
