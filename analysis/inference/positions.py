"""Tracks as plain arrays, and what they show of the space they lie in."""

import os
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.readers import read_tracks
from analysis.readers.observations import AXES
from particles import InputError, Run
from particles.array_types import Flags, Floats, Integers

Source = str | os.PathLike[str] | pd.DataFrame | Run


@dataclass(frozen=True)
class Reading:
    """What was read, and how: the `attrs` of `read_tracks`."""

    source: str
    format: str
    columns: dict[str, str]
    unit: str | None
    notes: list[str]


@dataclass(frozen=True)
class Positions:
    """Rows sorted by individual and frame. Axes are in NumPy's order, so x is the last."""

    reading: Reading
    agent: Integers
    frame: Integers  # from 0
    place: Floats  # [axis, row]
    low: Floats
    high: Floats
    periodic: tuple[bool, ...]
    is_whole: bool  # Every coordinate is a whole number.
    is_on_lattice: bool  # And no step is longer than one, along one axis.
    has_no_walls: bool  # The source says that all from `low` to `high` is open.
    notes: list[str]

    @property
    def individuals(self) -> int:
        return int(self.agent[-1]) + 1

    def followed(self, rows: Integers, step: int) -> Flags:
        """Whether each row's individual is seen in all of the next `step` frames."""
        later = np.minimum(rows + step, self.agent.size - 1)
        return np.asarray(
            (later - rows == step)
            & (self.agent[later] == self.agent[rows])
            & (self.frame[later] - self.frame[rows] == step)
        )

    def refusal(self, problem: str) -> InputError:
        return InputError(f"{self.reading.source}: {problem}")


def positions_of(source: Source, periodic: bool | Collection[str] | None) -> Positions:
    tracks = read_tracks(source)
    reading = _reading(source, tracks)
    axes = [axis for axis in reversed(AXES) if axis in tracks]
    agent = pd.factorize(tracks["agent"])[0].astype(np.int64)
    frame = tracks["frame"].to_numpy(np.int64) - int(tracks["frame"].min())
    place = np.array([tracks[axis].to_numpy(np.float64) for axis in axes])
    is_next = (np.diff(agent) == 0) & (np.diff(frame) == 1)
    if not is_next.any():
        raise InputError(
            f"{reading.source}: no individual is seen in two frames in a row, so there is no move "
            "to count. Check the columns taken for agent and frame, or give an interval."
        )
    low, high = place.min(axis=1), place.max(axis=1)
    if not np.abs([low, high]).max() < 1e100:
        raise InputError(f"{reading.source}: a position is beyond 1e100. Leave such rows empty.")
    is_whole = all((along == np.rint(along)).all() for along in place)

    known = tracks.attrs.get("lattice", {})
    shape = np.array(known.get("shape", []), np.float64)
    is_known = is_whole and shape.size == len(axes) and (low >= 0).all() and (high < shape).all()
    if is_known:
        low, high = np.zeros(len(axes)), shape - 1
    seen_wraps = _lattice_wraps(place, is_next, high - low) if is_whole else None
    notes = []
    if periodic is not None:
        wraps = _chosen_wraps(periodic, axes, reading.source)
    elif is_known:
        wraps = tuple(known["periodic"])
    else:
        wraps = seen_wraps or (False,) * len(axes)
        if names := [axis for axis, does in zip(axes, wraps, strict=True) if does]:
            notes.append(
                f"Taken as periodic along {' and '.join(reversed(names))}: positions jump between "
                "the two extreme cells, and otherwise step by one. To overrule this, use "
                "--periodic none (periodic=False in Python)."
            )
    is_on_lattice, has_no_walls = seen_wraps is not None, is_known and not known.get("masked")
    return Positions(
        reading, agent, frame, place, low, high, wraps, is_whole, is_on_lattice,
        bool(has_no_walls), notes,
    )  # fmt: skip


def _reading(source: Source, tracks: pd.DataFrame) -> Reading:
    """A table from `read_tracks` is checked again, as it may be edited, but keeps its history."""
    was_read = isinstance(source, pd.DataFrame) and tracks.attrs.keys() <= source.attrs.keys()
    first = source.attrs if isinstance(source, pd.DataFrame) and was_read else tracks.attrs
    notes = list(dict.fromkeys([*first["notes"], *tracks.attrs["notes"]]))
    return Reading(first["source"], first["format"], first["columns"], first["unit"], notes)


def _lattice_wraps(place: Floats, is_next: Flags, extent: Floats) -> tuple[bool, ...] | None:
    """Which axes wrap, if these are the steps of lattice agents."""
    wraps, length = [], np.zeros(int(is_next.sum()))
    for along, width in zip(place, extent, strict=True):
        jump = np.abs(np.diff(along)[is_next])
        is_wrap = (jump == width) & (jump > 1)
        wraps.append(bool(is_wrap.any()))
        length += np.where(is_wrap, 1, jump)
    return tuple(wraps) if length.max() <= 1 else None


def _chosen_wraps(
    periodic: bool | Collection[str], axes: list[str], source: str
) -> tuple[bool, ...]:
    if isinstance(periodic, bool):
        return (periodic,) * len(axes)
    if not (isinstance(periodic, Collection) and set(periodic) <= set(axes)):
        raise InputError(
            f"{source}: periodic is {periodic!r}. Name the axes that wrap, from "
            f"{', '.join(reversed(axes))}."
        )
    return tuple(axis in periodic for axis in axes)
