"""Which column is which, from the names that trackers and people use."""

import re
from collections.abc import Mapping, Sequence

from analysis.readers.observations import AXES, Request
from particles import InputError
from particles.files import plain_name

_UNIT = re.compile(
    r"\s*\((.*)\)$|\s*\[(.*)\]$|[/_ ](m|cm|mm|[uµμ]m|px|pixels?|s|ms|sec|seconds)$", re.IGNORECASE
)
_WHO = (
    "agent|track|particle|object|individual|animal|trajectory|traj|identity|subject"
    "|fish|ant|bird|person|pers|pedestrian|ped"
)
_NUMBER = "(id|no|nr|number|index|idx)?"
_PLACE = "(pos|position|coord|coordinate|centroid|center|centre|loc|location|splined|smoothed)"
FRAME_NAMES = f"frame{_NUMBER}|framenum|frames|tick|step|timestep"
# For each role, patterns in order of preference. Two columns that match the same one are a tie.
_PATTERNS = {
    "agent": (f"id|({_WHO}){_NUMBER}",),
    "frame": (FRAME_NAMES, "t|time|timestamp|datetime|seconds|positiont"),
    **{axis: (axis, f"{axis}{_PLACE}|{_PLACE}{axis}") for axis in AXES},
}


def key(name: str) -> str:
    """A column's name without case, punctuation or unit."""
    return plain_name(_UNIT.sub("", name))


def without_unit(name: str) -> str:
    return _UNIT.sub("", name)


def unit_of(name: str) -> str | None:
    match = _UNIT.search(name)
    return (match[1] or match[2] or match[3]) if match else None


def matching(names: Sequence[str], *patterns: str) -> list[int]:
    """The columns that match the first pattern that any does."""
    keys = [key(name) for name in names]
    for pattern in patterns:
        if found := [column for column, name in enumerate(keys) if re.fullmatch(pattern, name)]:
            return found
    return []


def candidates(names: Sequence[str], role: str) -> list[int]:
    return matching(names, *_PATTERNS[role])


def header_score(names: Sequence[str], request: Request) -> int:
    """How much a row looks like the header."""
    keys = {re.sub(r"^\d+|\d+$", "", key(name)) for name in names}
    known = sum(bool(candidates(list(keys), role)) for role in _PATTERNS)
    asked = {plain_name(name) for name in request.columns.values() if isinstance(name, str)}
    return known + len({name for name in map(plain_name, names) if not name.isdigit()} & asked)


def find_column(
    names: Sequence[str], role: str, request: Request, patterns: Sequence[str] = ()
) -> int | None:
    """The column asked for, or else the only one with a usual name."""
    if role in request.columns:
        return _asked_for(names, role, request)
    taken = {_asked_for(names, other, request) for other in request.columns}
    free = ["" if column in taken else name for column, name in enumerate(names)]
    found = matching(free, *patterns, *_PATTERNS[role])
    if len(found) > 1:
        rivals = " and ".join(repr(names[column]) for column in found)
        raise ask(names, f"{rivals} could each be the {role} column.", request)
    return found[0] if found else None


def choose_columns(
    names: Sequence[str], request: Request, own: Mapping[str, Sequence[str]]
) -> dict[str, int]:
    """The column for each role. `own` has a format's own patterns, which come first."""
    chosen: dict[str, int] = {}
    for role in _PATTERNS:
        if role == "z" and "z" not in request.columns and {"x", "y"} <= set(request.columns):
            continue
        column = find_column(names, role, request, own.get(role, ()))
        if column in chosen.values():
            raise ask(names, f"the column for {role} already has another role.", request)
        if column is not None:
            chosen[role] = column
        elif role != "z" and not (role == "y" and _has_one_axis(names, chosen, request)):
            raise ask(names, f"no column is recognised as {role}.", request)
    return chosen


def ask(names: Sequence[str], problem: str, request: Request) -> InputError:
    listed = ", ".join(f"{column}: {name!r}" for column, name in enumerate(names[:30]))
    if not any(names):
        problem, listed = "the table has no header.", f"0 to {len(names) - 1}"
    return request.refusal(
        f"{problem} Say which is which with --columns agent=…,frame=…,x=…,y=… (in Python, "
        f"columns={{…}}), by name or by position from 0. The columns are {listed}."
    )


def _has_one_axis(names: Sequence[str], chosen: dict[str, int], request: Request) -> bool:
    """Whether no other column could be a y under a name that is not recognised."""
    rest = {key(name) for column, name in enumerate(names) if column not in chosen.values()}
    if "z" in request.columns or candidates(names, "z"):
        return False
    return "x" in request.columns or rest <= {"", "species", "time", "unnamed0"}


def _asked_for(names: Sequence[str], role: str, request: Request) -> int:
    wanted = str(request.columns[role]).strip()
    if isinstance(request.columns[role], str):
        for form in (str, plain_name, key):
            found = [column for column, name in enumerate(names) if form(name) == form(wanted)]
            if len(found) == 1:
                return found[0]
    if wanted.isdecimal() and int(wanted) < len(names):
        return int(wanted)
    raise ask(names, f"{role}={wanted} does not name exactly one column.", request)
