"""The trackers whose tables have a row for each individual in each frame: one entry for each.

Patterns are matched against a column's name in lower case, without punctuation or unit.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from analysis.readers.request import Request
from analysis.readers.sheets.names import candidates, matching
from analysis.readers.sheets.sheet import Sheet
from particles.array_types import Floats
from particles.files import is_number


@dataclass(frozen=True)
class Layout:
    format: str
    # Patterns, with spaces between them, that must each match some column.
    marks: str = ""
    # For each role, the tracker's own patterns in order of preference.
    own: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # Roles that are given once, in the lines above the header.
    above: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    # A column in which false or 0 switches a row off.
    switch: str | None = None
    # The identity of a detection that belongs to no track.
    nobody: str | None = None
    counts_frames: bool = False  # whatever the column is called
    divides: bool = False  # both daughters of a cell keep its identity
    has_poses: bool = False  # every named point is a body part
    in_comment: bool = False  # the header is a comment
    in_degrees: bool = False
    in_boxes: bool = False  # whose centres are taken, even if there is an x and a y
    rescaled_twins: bool = False  # `x_cm` may follow `x`


LONGITUDE = ("locationlong", "longitude|long|lon|lng")
_GPS = {
    "agent": ["individuallocalidentifier", "individualid", "taglocalidentifier"],
    "x": LONGITUDE,
    "y": ("locationlat", "latitude|lat"),
}

TIDY = Layout("tidy table")
LAYOUTS = (
    Layout("TrackMate", "trackid positionx positiony frame", {"agent": ["trackid"]}, divides=True),
    Layout(
        "Imaris",
        "positionx positiony unit|category|collection parent|trackid",
        {"agent": ["trackid", "parent"], "frame": ["timeindex"]},
        divides=True,
    ),
    Layout(
        "ImageJ manual tracking",
        "trackn.{0,2} slicen.{0,2} x y",
        {"agent": ["trackn.{0,2}"], "frame": ["slicen.{0,2}"]},
        unit="px",
        counts_frames=True,
    ),
    Layout(
        "FastTrack",
        "xbody ybody imagenumber id",
        {"frame": ["imagenumber"], "x": ["xbody"], "y": ["ybody"]},
        unit="px",
        counts_frames=True,
    ),
    Layout("ToxTrac", "arena track x|posx y|posy label", {"agent": ["track"]}),
    Layout("AnimalTA", "frame time arena ind x y", {"agent": ["ind"]}),
    Layout(
        "trackR",
        "frame track x y trackfixed|id|n trackfixed|size|angle",
        {"agent": ["trackfixed", "track"]},
        rescaled_twins=True,
    ),
    Layout(
        "EthoVision",
        "trialtime|recordingtime xcenter ycenter",
        {"frame": ["trialtime", "recordingtime"]},
        above={"agent": "subjectname", "trial": "trialname|arenaname"},
    ),
    Layout(
        "MOTChallenge",
        "frame id bbleft bbtop bbwidth",
        unit="px",
        switch="consider",
        nobody="-1",
        in_boxes=True,
    ),
    Layout(
        "SLEAP", "track frameidx instancescore|trackscore|node|.+score", unit="px", has_poses=True
    ),
    Layout("SLEAP", "frameidx instancescore", unit="px", has_poses=True),
    Layout("trackpy", "particle frame x y mass"),
    Layout("PeTrack", "id|persid frame x y", in_comment=True),
    Layout("Movebank", "locationlong locationlat", _GPS, switch="visible", in_degrees=True),
    Layout(
        "longitude and latitude",
        "longitude|long|lon|lng latitude|lat",
        _GPS,
        switch="visible",
        in_degrees=True,
    ),
)


def find_layout(sheet: Sheet, request: Request) -> Layout:
    # Lengths are preferred to degrees, where a table has both.
    has_lengths = "x" not in request.columns and candidates(sheet.names, "x")
    for layout in LAYOUTS:
        if (layout.in_degrees and has_lengths) or (layout.in_comment and not sheet.commented):
            continue
        if all(matching(sheet.names, mark) for mark in layout.marks.split()):
            return layout
    return TIDY


def _is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())


def _fits_toxtrac(rows: Floats) -> bool:
    """Rows go arena by arena, each track's frames rise, and labels are 0 to 3."""
    counters, label = rows[:, :3], rows[:, -1]
    if not _is_whole(counters) or _is_whole(rows[:, 3:5]) or not np.isin(label, range(4)).all():
        return False
    frame, arena, track = np.diff(counters[np.lexsort(counters.T[1:])], axis=0).T
    rising = frame[(arena == 0) & (track == 0)] > 0
    # In a table of frame, identity and something else, the second column keeps changing.
    return bool(len(rising) and rising.all() and (np.diff(counters[:, 1]) >= 0).all())


def _has_boxes(rows: Floats) -> bool:
    return _is_whole(rows[:, :2]) and bool((rows[:, 0] >= 0).all() and (rows[:, 4:6] > 0).all())


def _fits_mot_result(rows: Floats) -> bool:
    """Columns that a tracker in 2D has no use for hold -1."""
    return _has_boxes(rows) and bool(np.isin(rows[:, -1], (-1, 0)).all())


def _fits_mot_truth(rows: Floats) -> bool:
    flags = np.isin(rows[:, 6], (0, 1)).all() and (np.abs(rows[:, -1]) <= 1).all()
    return _has_boxes(rows) and bool(flags and rows[:, 6].any())


_BOX = "frame id bb_left bb_top bb_width bb_height"
# Tables with no header: the tracker, the columns, and a test of the first rows.
_BARE: tuple[tuple[str, str, Callable[[Floats], bool]], ...] = (
    ("ToxTrac", "frame arena track x y label", _fits_toxtrac),
    ("ToxTrac", "frame arena track x y angle left top width height label", _fits_toxtrac),
    ("MOTChallenge", f"{_BOX} consider class visibility", _fits_mot_truth),
    ("MOTChallenge", f"{_BOX} consider world1 world2 world3", _fits_mot_truth),
    ("MOTChallenge", f"{_BOX} confidence class visibility", _fits_mot_result),
    ("MOTChallenge", f"{_BOX} confidence world1 world2 world3", _fits_mot_result),
)


def name_bare_columns(sheet: Sheet, request: Request) -> list[str]:
    """Give names to a table with no header, if it is a known tracker's. Returns a note if so."""
    if any(sheet.names) or set(request.columns) - {"trial"}:
        return []
    sample = zip(*map(sheet.sample, range(len(sheet.names))), strict=True)
    plain = [[cell.replace(",", ".").replace("−", "-") for cell in row] for row in sample]
    rows = np.array([row for row in plain if all(map(is_number, row))], dtype=np.float64)
    for format, header, fits in _BARE:
        if len(names := header.split()) == len(sheet.names) and len(rows) and fits(rows):
            sheet.names = names
            return [f"There is no header. The columns fit those of {format}: {', '.join(names)}."]
    return []
