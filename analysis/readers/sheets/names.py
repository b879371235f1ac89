"""The names that trackers and people give to columns."""

import re
from collections.abc import Sequence

from analysis.readers.observations import AXES
from analysis.readers.request import Request
from particles.files import plain_name

_UNITS = "m|cm|mm|[uµμ]m|px|pixels?|s|ms|sec|seconds"
_UNIT = re.compile(rf"\s*\((.*)\)$|\s*\[(.*)\]$|[/_ ]({_UNITS})$", re.IGNORECASE)
_WHO = (
    "agent|track|particle|object|individual|animal|trajectory|traj|identity|subject"
    "|fish|ant|bird|person|pers|pedestrian|ped"
)
_WHO_ELSE = "tracking|tracker|tracklet|ind|fly|bee|mouse|worm|larva|collar"
_NUMBER = "(id|no|nr|number|index|idx)?"
_PLACE = "(pos|position|coord|coordinate|centroid|center|centre|loc|location|splined|smoothed)"
FRAME_NAMES = f"frame{_NUMBER}|framenum|frames|tick|step|timestep"
TRIAL_WORDS = "trial|arena|replicate|rep|video"
# For each role, patterns in order of preference. Two columns that match the same one are a tie.
PATTERNS = {
    "agent": (f"id|({_WHO}){_NUMBER}", f"({_WHO_ELSE}){_NUMBER}|({_WHO})name"),
    "frame": (
        FRAME_NAMES,
        "t|time|timestamp|datetime|seconds|positiont",
        "(utc|gmt|local|gps)(date)?time|(date)?time(utc|gmt|local)",
    ),
    **{
        axis: (axis, f"{axis}{_PLACE}|{_PLACE}{axis}", f"c{axis}|{axis}c|{_PLACE}{{2}}{axis}")
        for axis in AXES
    },
    "date": ("date", "(utc|gmt|local|gps)date|date(utc|gmt|local)"),
    "trial": (f"({TRIAL_WORDS})(id|no|nr|num|number|index|idx|name|path|file|filename)?",),
}
_COORDINATE = (
    re.compile(r"(?P<axis>[xyz])(?:[-_. ]+|(?=\d))(?P<point>.+)", re.IGNORECASE),
    re.compile(r"(?P<point>.+?)(?:[-_. ]+|(?<=\d))(?P<axis>[xyz])", re.IGNORECASE),
)


def key(name: str) -> str:
    """A column's name without case, punctuation or unit."""
    return plain_name(_UNIT.sub("", name))


def unit_of(name: str) -> str | None:
    """The unit at the end of a name, or one that stands alone."""
    match = _UNIT.search(name) or _UNIT.fullmatch(f" {name}")
    return (match[1] or match[2] or match[3]) if match else None


def matching(names: Sequence[str], *patterns: str) -> list[int]:
    """The columns that match the first pattern that any does."""
    keys = [key(name) for name in names]
    for pattern in patterns:
        if found := [column for column, name in enumerate(keys) if re.fullmatch(pattern, name)]:
            return found
    return []


def candidates(names: Sequence[str], role: str) -> list[int]:
    return matching(names, *PATTERNS[role])


def coordinates(names: Sequence[str]) -> list[tuple[str, str, int]]:
    """The point, axis and column of each name such as `x1` or `head.y`."""
    found = []
    for column, name in enumerate(names):
        for pattern in _COORDINATE:
            if match := pattern.fullmatch(_UNIT.sub("", name)):
                found.append((match["point"], match["axis"].lower(), column))
                break
    return found


def header_score(names: Sequence[str], request: Request) -> int:
    """How much a row looks like the header."""
    keys = {re.sub(r"^\d+|\d+$", "", key(name)) for name in names}
    keys |= {axis for _, axis, _ in coordinates(names)}
    known = sum(bool(candidates(list(keys), role)) for role in ("agent", "frame", *AXES))
    asked = {plain_name(name) for name in request.columns.values() if isinstance(name, str)}
    return known + len({name for name in map(plain_name, names) if not name.isdigit()} & asked)
