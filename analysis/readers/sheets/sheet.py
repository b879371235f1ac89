"""One view of a table with named columns, be it a text file or a DataFrame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from analysis.readers.observations import Codes, Labels
from analysis.readers.request import Request
from analysis.readers.sheets.dates import DAY, Refusal, to_seconds
from particles.array_types import Floats

MOST_GROUPS = 1000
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


def seconds_of(texts: Labels, request: Request, refusal: Refusal) -> Floats:
    """`refusal` is given the row at fault."""
    names, codes = texts
    return to_seconds(
        names, request.dates, lambda bad, why: refusal(int(np.argmax(codes == bad)), why)
    )[codes]


def midnights_of(days: Labels, request: Request, refusal: Refusal) -> Floats | float:
    """A recording made on one day needs no date, which might be read in two ways."""
    if len(days.names) == 1 and not request.among_files:
        return 0
    return seconds_of(days, request, refusal) // DAY * DAY


def footer_of(last_two: list[str]) -> str | None:
    is_summary = [cell.lower().rstrip(":") in _SUMMARIES for cell in last_two]
    return last_two[-1] if is_summary == [False, True] else None
