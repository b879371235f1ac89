"""What every reader is asked, and the ways in which it declines."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from analysis.readers.observations import AXES
from particles import InputError

ROLES = ("agent", "frame", *AXES, "date", "trial")
DATE_ORDERS = ("day-first", "month-first")


class TracksWarning(UserWarning):
    """The tracks were read, but may not be what the file means."""


class NoTracks(InputError):
    """A file holds something other than tracks. In a folder, it is passed over."""


class EmptyFile(NoTracks):
    """A file holds no rows, as that of an animal that was never seen."""


class UnreadableText(NoTracks):
    """A file cannot be opened as a table, so it is not known whether it holds tracks."""


class ForeignFormat(InputError):
    """A tracker's file of a kind that is known, but not read."""


@dataclass(frozen=True)
class Request:
    """The arguments of `read_tracks`, with the name by which messages call the source."""

    source: str
    columns: dict[str, str | int] = field(default_factory=dict)
    interval: float | None = None
    bodypart: str | None = None
    min_likelihood: float = 0.0
    dates: str | None = None
    # The file is one of several in a folder, so it may well hold a single animal.
    among_files: bool = False

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in ROLES:
                raise self.refusal(f"columns has the key {role!r}. Use {', '.join(ROLES)}.")
        if self.interval is not None and not 0 < self.interval < math.inf:
            raise self.refusal(f"interval is {self.interval}. Give a time above zero.")
        if not 0 <= self.min_likelihood <= 1:
            raise self.refusal(f"min_likelihood is {self.min_likelihood}. Give one from 0 to 1.")
        if self.dates not in (None, *DATE_ORDERS):
            raise self.refusal(f"dates is {self.dates!r}. Give {' or '.join(DATE_ORDERS)}.")

    def has_none(self, role: str) -> bool:
        """Whether the user said that no column has this role."""
        return str(self.columns.get(role)).lower() == "none" and role in self.columns

    def refusal(self, problem: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.source}: {problem}")

    def refuse_columns(self, kind: str) -> None:
        if self.columns:
            raise self.refusal(f"{kind} has a fixed layout. Leave out the choice of columns.")


def stem_of(path: Path) -> str:
    """The name by which a file or folder calls its animal or trial."""
    if path.is_dir():
        return path.resolve().name
    return re.sub(r"(\.[a-z]\w*)?(\.gz)?$", "", path.name, count=1, flags=re.IGNORECASE)
