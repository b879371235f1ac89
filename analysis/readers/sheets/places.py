"""Where a row of a tidy table puts its animal: at x and y, in a box, or at several body parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from analysis.readers.observations import AXES, Observations
from analysis.readers.poses import choose_part, is_body_part
from analysis.readers.request import NoTracks
from analysis.readers.sheets.layouts import Layout
from analysis.readers.sheets.names import candidates, coordinates, key, matching
from analysis.readers.sheets.roles import Roles

_BOX = "(bb|bbox|box)"
# Patterns for two opposite corners, and for a corner and the size.
_CORNERS = (
    "x1 y1 x2 y2",
    "x0 y0 x1 y1",
    "xmin|minx ymin|miny xmax|maxx ymax|maxy",
    "left top right bottom",
    "xtl ytl xbr ybr",
)
_SIZED = (f"{_BOX}?left|{_BOX}x", f"{_BOX}?top|{_BOX}y", f"{_BOX}?w(idth)?", f"{_BOX}?h(eight)?")


class Place(Protocol):
    @property
    def columns(self) -> list[int]: ...

    def reduce(self, seen: Observations, roles: Roles) -> None:
        """Turn the columns' values, which `seen.position` holds, into one position."""


@dataclass(frozen=True)
class Point:
    columns: list[int]

    def reduce(self, seen: Observations, roles: Roles) -> None:
        seen.columns |= dict(zip(AXES, map(roles.name, self.columns), strict=False))
        if len(self.columns) < 3 and candidates(roles.sheet.names, "z"):
            seen.notes.append("Left out z, which is not among the columns asked for.")


@dataclass(frozen=True)
class Box:
    columns: list[int]
    has_size: bool  # in place of a second corner

    def reduce(self, seen: Observations, roles: Roles) -> None:
        corner, other = seen.position[:, :2], seen.position[:, 2:]
        seen.position = corner + other / 2 if self.has_size else (corner + other) / 2
        left, top, right, bottom = map(roles.name, self.columns)
        seen.columns |= {"x": f"{left}, {right}", "y": f"{top}, {bottom}"}
        seen.notes.append(f"Took the centre of the box {left}, {top}, {right}, {bottom}.")


@dataclass(frozen=True)
class Pose:
    parts: dict[str, list[int]]

    @property
    def columns(self) -> list[int]:
        return [column for own in self.parts.values() for column in own]

    def reduce(self, seen: Observations, roles: Roles) -> None:
        parts = list(self.parts)
        poses = seen.position.reshape(len(seen.position), len(parts), -1)
        index, note = choose_part(parts, np.isfinite(poses).all(axis=2).sum(axis=0), roles.request)
        seen.position = poses[:, index].copy()
        seen.columns["bodypart"] = parts[index]
        seen.columns |= dict(zip(AXES, map(roles.name, self.parts[parts[index]]), strict=False))
        seen.notes.append(note)


def find_place(roles: Roles, layout: Layout, used: Sequence[int | None]) -> Place | None:
    x, y = (roles.find(axis, first_of_rivals=layout.rescaled_twins) for axis in "xy")
    box, asked = _find_box(roles.sheet.names), roles.request.columns
    if x is None or (layout.in_boxes and "x" not in asked):
        return box or _find_pose(roles, layout)
    if y is None:
        if not _has_one_axis(roles, [*used, x]):
            raise roles.ask("no column is recognised as y.", NoTracks)
        return Point([x])
    z = roles.find("z") if "z" in asked or not {"x", "y"} <= set(asked) else None
    return Point([x, y] if z is None else [x, y, z])


def _find_box(names: Sequence[str]) -> Box | None:
    if any(axis == "z" for _, axis, _ in coordinates(names)):
        return None
    numbered = {point for point, _, _ in coordinates(names) if point.isdecimal()}
    if len(numbered) <= 2:
        for corners in _CORNERS:
            found = [matching(names, f"{_BOX}?({pattern})") for pattern in corners.split()]
            if all(found):
                return Box([columns[0] for columns in found], has_size=False)
    found = [matching(names, pattern) for pattern in _SIZED]
    return Box([columns[0] for columns in found], has_size=True) if all(found) else None


def _find_pose(roles: Roles, layout: Layout) -> Pose | None:
    named = {point for point, _, _ in coordinates(roles.sheet.names)}
    parts = {
        point
        for point in named
        if layout.has_poses or is_body_part(point) or point == roles.request.bodypart
    }
    if not parts:
        return None
    return Pose({part: own for part, own in roles.points().items() if part in parts})


def _has_one_axis(roles: Roles, used: Sequence[int | None]) -> bool:
    """Whether no other column could be a y under a name that is not recognised."""
    if roles.find_all("z"):
        return False
    rest = {key(roles.name(column)) for column in roles.others(used)}
    return "x" in roles.request.columns or rest <= {"species"}
