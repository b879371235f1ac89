"""The cells of a table, and the numbers that they spell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.files.labels import merge_spellings

if TYPE_CHECKING:
    import pyarrow as pa

MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "-nan", "<na>", "null", "none")

_NUMBER = re.compile(r"[-+−]?((\d+([.,]\d+|\.)?|\.\d+)(e[-+]?\d+)?|inf|infinity)", re.I | re.A)
# What "1,234" and "1.234" look like when the mark may be there to group thousands.
_GROUPED = r"^[-+−]?[1-9]\d?\d?[.,]\d\d\d$"
_PLAIN_NUMBERS = "Write numbers plainly, such as 1234.5, with no mark between thousands."


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor a way of saying that one is missing."""
    return not is_number(cell) and cell.lower() not in MISSING and not cell.startswith("#")


@dataclass(frozen=True)
class TextCells:
    """Some columns of a table as trimmed text, row after row, and where each cell came from."""

    path: Path
    separator: str
    columns: Sequence[int]
    lines: NDArray[np.int64]
    text: pa.ChunkedArray

    def refusal(self, index: int, problem: str) -> InputError:
        """An error that points at a cell, given by its place in `text`."""
        row, column = divmod(int(index), len(self.columns))
        value = self.text[int(index)].as_py()
        return InputError(
            f"{self.path}, line {self.lines[row]}, column {self.columns[column] + 1}: "
            f"{repr(value[:60]) if value else 'an empty cell'} {problem}"
        )

    def labels(self) -> tuple[list[str], NDArray[np.int32]]:
        """The distinct texts, and for each row and column the index of its own."""
        import pyarrow.compute as pc

        coded = pc.dictionary_encode(self.text).combine_chunks()
        codes = coded.indices.to_numpy().reshape(-1, len(self.columns))
        return merge_spellings(coded.dictionary.to_pylist(), codes)

    def count_distinct(self) -> int:
        import pyarrow.compute as pc

        return len(pc.unique(self.text))

    def numbers(self) -> NDArray[np.float64]:
        """The nearest float to each cell, by row and column; NaN where it is missing."""
        decimal_comma = self._has_decimal_comma()
        values = np.empty(len(self.text))
        start = 0
        for chunk in self.text.chunks:
            parsed = _parse(chunk, decimal_comma)
            if parsed is None:
                index = start + _first_unparsed(chunk, decimal_comma)
                raise self.refusal(index, f"is not a number. {_PLAIN_NUMBERS}")
            values[start : start + len(chunk)] = parsed
            start += len(chunk)
        return values.reshape(-1, len(self.columns))

    def _has_decimal_comma(self) -> bool:
        """Tell the decimal mark from all the cells, and refuse one that may group thousands."""
        import pyarrow.compute as pc

        if self.separator != ";" and not any(b"," in _bytes(chunk) for chunk in self.text.chunks):
            return False
        commas, points = (pc.match_substring(self.text, mark) for mark in ",.")
        if not pc.any(commas).as_py():
            # Where semicolons separate, "987;1.234" is how whole numbers are often shown.
            if self.separator == ";" and pc.any(points).as_py() and not pc.all(points).as_py():
                self._refuse_if_grouped(points)
            return False
        if pc.any(points).as_py():
            rarer = min(commas, points, key=lambda marked: pc.sum(marked).as_py())
            raise self.refusal(
                pc.index(rarer, True).as_py(),
                f"is unclear among numbers with both points and commas. {_PLAIN_NUMBERS}",
            )
        if self.separator != ";":
            self._refuse_if_grouped(commas)
        return True

    def _refuse_if_grouped(self, marked: pa.ChunkedArray) -> None:
        import pyarrow.compute as pc

        for text, mask in zip(self.text.chunks, marked.chunks, strict=True):
            if pc.all(pc.match_substring_regex(text.filter(mask), _GROUPED)).as_py() is False:
                return
        raise self.refusal(
            pc.index(marked, True).as_py(),
            "could have a decimal mark or a mark between thousands. Remove the mark if it groups "
            "thousands; otherwise write one more decimal, such as 1.2340.",
        )


def _bytes(text: pa.Array) -> bytes:
    """All the characters at once, which are searched far faster than cell by cell."""
    return bytes(text.buffers()[2] or b"")


def _parse(text: pa.Array, decimal_comma: bool) -> NDArray[np.float64] | None:
    import pyarrow as pa
    import pyarrow.compute as pc

    if decimal_comma:
        text = pc.replace_substring(text, ",", ".")
    with suppress(pa.ArrowInvalid):
        return np.asarray(text.cast(pa.float64()))
    missing = pc.is_in(pc.ascii_lower(text), value_set=pa.array(MISSING))
    text = pc.if_else(missing, "nan", pc.replace_substring(text, "−", "-"))
    try:
        return np.asarray(text.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None


def _first_unparsed(text: pa.Array, decimal_comma: bool) -> int:
    """Bisect, since Arrow does not say which cell it failed on."""
    low, high = 0, len(text)
    while high - low > 1:
        middle = (low + high) // 2
        if _parse(text[low:middle], decimal_comma) is None:
            high = middle
        else:
            low = middle
    return low
