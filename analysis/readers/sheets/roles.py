"""Which column is which: the one that the user named, or else the only one with a usual name."""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from analysis.readers.observations import AXES, Labels, Observations
from analysis.readers.request import NoTracks, Request
from analysis.readers.sheets.dates import is_date_or_time, is_past_midnight, is_time_of_day
from analysis.readers.sheets.names import (
    FRAME_NAMES,
    PATTERNS,
    candidates,
    coordinates,
    key,
    matching,
)
from analysis.readers.sheets.sheet import Clock, Sheet
from particles import InputError
from particles.files import MISSING, is_number, plain_name


class Roles:
    """Finds a sheet's columns. `own` has a layout's own patterns, which come first."""

    def __init__(
        self, sheet: Sheet, request: Request, own: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        self.sheet, self.request, self._own = sheet, request, own or {}
        self._asked: dict[str, int] = {}
        for role in request.columns:
            if not request.has_none(role):
                column = self._asked_for(role)
                if column in self._asked.values():
                    raise self.ask(f"the column for {role} already has another role.")
                self._asked[role] = column

    def find(self, role: str, *, first_of_rivals: bool = False) -> int | None:
        found = self.find_all(role)
        names, sample = self.sheet.names, self.sheet.sample
        # trackpy writes `frame` twice, as the index and as a column.
        copies = all(names[c] == names[found[0]] and sample(c) == sample(found[0]) for c in found)
        if len(found) > 1 and not (copies or first_of_rivals):
            rivals = " and ".join(repr(names[column]) for column in found)
            raise self.ask(f"{rivals} could each be the {role} column.")
        return found[0] if found else None

    def find_all(self, role: str) -> list[int]:
        if role in self.request.columns:
            return [self._asked[role]] if role in self._asked else []
        taken = self._asked.values()
        free = ["" if column in taken else name for column, name in enumerate(self.sheet.names)]
        return matching(free, *self._own.get(role, ()), *PATTERNS[role])

    def clock(self) -> Clock | None:
        """A column of dates is joined to one of times of day, or else serves alone."""
        time = self.find("frame")
        if time is not None and not any(map(is_time_of_day, self.sheet.sample(time))):
            if "date" in self._asked:
                raise self.ask("a date is joined only to times of day, such as 14:05:00.")
            return Clock(time)
        date = self.find("date")
        days = [] if date is None else self.sheet.sample(date)
        if date is None or all(day.lower() in MISSING for day in days):
            return None if time is None else Clock(time)
        if time is None:
            # The date on which a video was made is no clock.
            tells_time = any(map(is_date_or_time, days)) and "frame" not in self.request.columns
            return Clock(date) if tells_time else None
        return Clock(date) if any(map(is_past_midnight, days)) else Clock(time, date)

    def name_clock(self, clock: Clock | None, seen: Observations) -> None:
        names = [self.name(c) for c in reversed(clock) if c is not None] if clock else ["row"]
        seen.columns["frame"] = " ".join(names)
        seen.counts_frames = not clock or bool(matching(names, FRAME_NAMES))
        if not clock:
            seen.notes.append(
                "There is no time column: each row is a frame, and an empty row a gap."
            )

    def divide_into_trials(self, seen: Observations, labels: Mapping[int, Labels]) -> None:
        """A column with one value matters only if none varies: it tells this file from others."""
        varying = [column for column, trial in labels.items() if len(trial.names) > 1]
        filled = [c for c, trial in labels.items() if trial.names[0].lower() not in MISSING]
        for column in varying or filled:
            seen.divide_into_trials(labels[column], self.name(column))

    def points(self) -> dict[str, list[int]]:
        """The columns of each named point, such as `head_x, head_y`, in the order of the axes."""
        points: dict[str, dict[str, int]] = {}
        for point, axis, column in coordinates(self.sheet.names):
            if points.setdefault(point, {}).setdefault(axis, column) != column:
                raise self.request.refusal(
                    f"two columns hold {axis} of {point!r}. Remove or rename one."
                )
        axes = AXES[: 1 + max(AXES.index(axis) for own in points.values() for axis in own)]
        for point, own in points.items():
            if lacking := [axis for axis in axes if axis not in own]:
                raise self.request.refusal(
                    f"{point!r} has no {lacking[0]} column. Add it, or remove the rest."
                )
        return {point: [own[axis] for axis in axes] for point, own in points.items()}

    def others(self, used: Collection[int | None]) -> list[int]:
        """The named columns that are neither used nor another way to tell the time."""
        return [
            column
            for column, name in enumerate(self.sheet.names)
            if column not in used
            and key(name) not in ("", "unnamed0")
            and not candidates([name], "frame")
        ]

    def could_tell_time(self, column: int) -> bool:
        """Whether a column of unknown name starts with dates, or with numbers that mostly rise."""
        sample = self.sheet.sample(column)
        numbers = [float(c.replace(",", ".").replace("−", "-")) for c in sample if is_number(c)]
        falls = sum(later < earlier for earlier, later in pairwise(numbers))
        return falls < len(numbers) / 5 or any(map(is_date_or_time, sample))

    def name(self, column: int) -> str:
        return self.sheet.names[column] or f"column {column}"

    def ask(self, problem: str, kind: type[InputError] = InputError) -> InputError:
        names = self.sheet.names
        listed = ", ".join(f"{column}: {name!r}" for column, name in enumerate(names[:30]))
        if not any(names):
            problem, listed = "the table has no header.", f"0 to {len(names) - 1}"
        return self.request.refusal(
            f"{problem} Say which is which with --columns agent=…,frame=…,x=…,y=… (in Python, "
            f"columns={{…}}), by name or by position from 0. The columns are {listed}.",
            kind,
        )

    def _asked_for(self, role: str) -> int:
        names, wanted = self.sheet.names, str(self.request.columns[role]).strip()
        if isinstance(self.request.columns[role], str):
            for form in (str, plain_name, key):
                found = [column for column, name in enumerate(names) if form(name) == form(wanted)]
                if len(found) == 1:
                    return found[0]
        if wanted.isdecimal() and int(wanted) < len(names):
            return int(wanted)
        raise self.ask(f"{role}={wanted} does not name exactly one column.", NoTracks)
