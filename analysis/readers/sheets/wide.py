"""Tables with a row for each frame and columns for each individual: x1, y1, x2, y2, …"""

import re

import numpy as np

from analysis.readers.observations import AXES, Labels, Observations
from analysis.readers.poses import animals_in, follow_points, is_body_part
from analysis.readers.request import Request
from analysis.readers.sheets.names import TRIAL_WORDS, candidates, coordinates, matching, unit_of
from analysis.readers.sheets.roles import Roles
from analysis.readers.sheets.sheet import Body, Sheet
from particles.files import MISSING, merge_spellings

_IN_TRIAL = re.compile(rf"((?:{TRIAL_WORDS})[-_ ]?\d+)[-_. ].+", re.IGNORECASE)
_OF_DETECTIONS = "(class|detection)?(score|conf|confidence)|class(id|name)?|label"


def recognises(sheet: Sheet, request: Request) -> bool:
    if set(request.columns) - {"frame", "date", "trial"}:
        return False
    if candidates(sheet.names, "agent") or candidates(sheet.names, "x"):
        return False
    found = coordinates(sheet.names)
    points = list(dict.fromkeys(point for point, _, _ in found))
    if len(found) < 2 or {point.lower() for point in points} == {"min", "max"}:
        return False
    if _is_sleap(sheet) or any(map(is_body_part, points)):
        return _animals(sheet, points, request) is not None
    # Names without numbers may be body parts beside an identity that was not recognised.
    known = len(found) + len(candidates(sheet.names, "trial"))
    numbered = all(re.search(r"\d", point) for point in points)
    return numbered or sum(map(bool, sheet.names)) - known <= 1


def read(sheet: Sheet, request: Request) -> Observations:
    roles = Roles(sheet, request)
    points, clock, trials = roles.points(), roles.clock(), roles.find_all("trial")
    columns = [column for own in points.values() for column in own]
    probabilities = matching(sheet.names, r"probid\d+")
    rows_are_frames = probabilities or request.has_none("frame")
    unknown = roles.others([*columns, *trials])
    if clock is None and not rows_are_frames and any(map(roles.could_tell_time, unknown)):
        raise roles.ask("no column is recognised as frame; give frame=… alone, or frame=none.")
    slots = matching(sheet.names, r"inst\d+track")
    body = sheet.read(columns, clock, [*trials, *slots])
    if body.footer:
        body.numbers[-1] = np.nan
    seen = _individuals(sheet, points, body, request)
    roles.name_clock(clock, seen)
    if slots:
        _name_by_slot(seen, [body.labels[column] for column in slots], request)
    copies = len(seen.time) // len(body.time)
    tiled = {c: Labels(body.labels[c].names, np.tile(body.labels[c].codes, copies)) for c in trials}
    _divide_by_name(seen, request)
    roles.divide_into_trials(seen, tiled)
    if probabilities:
        seen.format, seen.unit = "idTracker", "px"
    if len(points) == 2:
        _doubt_box(seen, roles, body)
    return seen


def _is_sleap(sheet: Sheet) -> bool:
    dotted = all("." in sheet.names[column] for _, _, column in coordinates(sheet.names))
    return dotted and bool(matching(sheet.names, "frameidx"))


def _animals(
    sheet: Sheet, points: list[str], request: Request
) -> list[tuple[str, str] | None] | None:
    """Each point's animal and body part. SLEAP's are `mouse1.nose`, or `inst0.nose`."""
    if _is_sleap(sheet) and all("." in point for point in points):
        return [(point.partition(".")[0], point.partition(".")[2]) for point in points]
    is_pose = any(map(is_body_part, points)) and request.bodypart not in points
    return animals_in(points) if is_pose else None


def _individuals(
    sheet: Sheet, points: dict[str, list[int]], body: Body, request: Request
) -> Observations:
    first, *_, last = [*points.values()] * 2
    position = body.numbers.reshape(len(body.time), len(points), len(first))
    if animals := _animals(sheet, list(points), request):
        seen = follow_points("SLEAP", animals, position, request, body.time)
        if not _is_sleap(sheet):
            seen.format, seen.unit = "wide table", unit_of(sheet.names[first[0]])
        seen.notes.append(f"The names of the columns tell of {len(seen.names)} animal(s).")
        return seen
    taken = {"agent": "column names", "frame": ""}
    for axis, start, end in zip(AXES, first, last, strict=False):
        taken[axis] = f"{sheet.names[start]} … {sheet.names[end]}"
    is_animalta = all(re.fullmatch(r"Arena\d+_.+", point, re.IGNORECASE) for point in points)
    format = "AnimalTA" if is_animalta else "wide table"
    seen = Observations.from_array(format, list(points), position, taken, body.time)
    seen.unit = unit_of(sheet.names[first[0]])
    seen.notes.append(f"Each of {len(points)} sets of coordinates is taken as one individual.")
    return seen


def _name_by_slot(seen: Observations, slots: list[Labels], request: Request) -> None:
    """SLEAP's `inst0` is a place in each frame's list, and `inst0.track` says who is there."""
    if len(slots) != len(seen.names):
        raise request.refusal("not every instance has a track column. Export the file again.")
    names = [name for slot in slots for name in slot.names]
    if all(name.lower() in MISSING for name in names):
        seen.untracked = True
        return
    starts = np.cumsum([0, *(len(slot.names) for slot in slots[:-1])])
    codes = np.concatenate([slot.codes + start for slot, start in zip(slots, starts, strict=True)])
    seen.names, seen.agent = merge_spellings(names, codes)


def _divide_by_name(seen: Observations, request: Request) -> None:
    """`Arena0_Ind1` is an animal in the trial Arena0."""
    trials = [match[1] for name in seen.names if (match := _IN_TRIAL.fullmatch(name))]
    if len(trials) == len(seen.names) and not request.has_none("trial"):
        seen.trials = trials
        seen.columns["trial"] = "column names"


def _doubt_box(seen: Observations, roles: Roles, body: Body) -> None:
    """x1, y1, x2, y2 may as well be the corners of a box."""
    first, second = np.hsplit(body.numbers, 2)
    if (second <= first).any():
        return
    frames_repeat = len(np.unique(body.time)) < 0.9 * len(body.time) and seen.trials is None
    if frames_repeat:
        raise roles.ask(
            "the coordinates look like the corners of boxes, several in a frame, but no column is "
            "recognised as agent."
        )
    if matching(roles.sheet.names, _OF_DETECTIONS):
        seen.warn(
            "The two individuals may be the corners of one animal's box. If so, read the table "
            "with --columns agent=none."
        )
