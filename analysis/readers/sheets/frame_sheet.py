"""A DataFrame as a sheet."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from analysis.readers.observations import Labels
from analysis.readers.request import EmptyFile, Request
from analysis.readers.sheets.dates import is_date_or_time, since_1970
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
    is_number,
    merge_spellings,
)

_SAMPLE_ROWS = 100


class FrameSheet:
    def __init__(self, frame: pd.DataFrame, request: Request) -> None:
        if frame.empty:
            raise request.refusal("the table has no rows. Export the tracks again.", EmptyFile)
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
                time = time + midnights_of(self._labels(clock.date), self._request, refusal)
        few = [column for column in groups if self._has_few_values(column)]
        return Body(
            values,
            time,
            {column: self._labels(column) for column in labels},
            {column: self._labels(column).codes for column in few},
            footer_of([str(cell) for cell in self._columns[0].iloc[-2:]]),
        )

    def _has_few_values(self, column: int) -> bool:
        try:
            return self._columns[column].nunique() <= MOST_GROUPS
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
                return seconds_of(texts, self._request, partial(self._refusal, column))
        return self._numbers(column)

    def _refusal(self, column: int, row: int, problem: str) -> InputError:
        value = str(self._columns[column].iloc[row])
        source = self._request.source
        return InputError(f"{source}, column {self.names[column]!r}: {value!r} {problem}")
