"""Tracks as plain arrays, trial by trial, and what they show of the space they lie in."""

import itertools
import warnings
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analysis.inference.edges import is_crowded_onto_sites, lattice_wraps, seen_wraps
from analysis.inference.outline import Outline, outline_of
from analysis.readers import AXES, Source, TracksWarning, read_tracks
from particles import InputError
from particles.array_types import Flags, Floats, Integers

Periodic = bool | Collection[str] | None
_ROWS_OUTLINED = 100_000


@dataclass(frozen=True)
class Positions:
    """One trial, sorted by individual and frame. Axes are in NumPy's order, so x is the last."""

    source: str
    trial: str
    agent: Integers  # from 0
    frame: Integers  # from 0
    place: Floats  # [axis, row]
    low: Floats
    high: Floats
    periodic: tuple[bool, ...]
    is_whole: bool  # Every coordinate is a whole number.
    is_on_lattice: bool  # And no step is longer than one, along one axis.
    has_no_walls: bool  # The source says that all from `low` to `high` is open.

    @property
    def individuals(self) -> int:
        return int(self.agent[-1]) + 1

    @cached_property
    def frames(self) -> int:
        return int(self.frame.max()) + 1

    @cached_property
    def outline(self) -> Outline:
        """Around a sample of the places. An edge that wraps counts as a wall."""
        sample = self.place[:, spread_over(self.frame.size, _ROWS_OUTLINED)]
        return outline_of(sample, np.ones(len(sample), np.bool_))

    @property
    def period(self) -> Floats:
        """The length of each axis that wraps, and infinity for the rest."""
        length = (self.high - self.low) * (1 + 1e-9) + self.is_whole
        return np.where(np.array(self.periodic) & (length > 0), length, np.inf)

    def rows_of_every(self, frames: int) -> Integers:
        return np.flatnonzero(self.frame % frames == 0)

    def followed(self, rows: Integers, step: int) -> Flags:
        """Whether each row's individual is seen in all of the next `step` frames."""
        later = np.minimum(rows + step, self.agent.size - 1)
        return np.asarray(
            (later - rows == step)
            & (self.agent[later] == self.agent[rows])
            & (self.frame[later] - self.frame[rows] == step)
        )

    def refusal(self, problem: str) -> InputError:
        return InputError(f"{self.source}: {problem}")


@dataclass(frozen=True)
class Tracks:
    """What was read and how, from the `attrs` of `read_tracks`. Trials never meet."""

    trials: list[Positions]
    source: str
    format: str
    columns: dict[str, str]
    unit: str | None
    notes: list[str]
    warnings: list[str]
    are_lattice_agents: bool

    @property
    def largest(self) -> Positions:
        return max(self.trials, key=lambda trial: trial.frame.size)

    @property
    def rows(self) -> int:
        return sum(trial.frame.size for trial in self.trials)

    @property
    def individuals(self) -> int:
        return sum(trial.individuals for trial in self.trials)

    @property
    def frames(self) -> int:
        return sum(trial.frames for trial in self.trials)


def tracks_of(source: Source, periodic: Periodic = None, **options: Any) -> Tracks:
    """`options` are those of `read_tracks`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TracksWarning)  # They are in the attrs too.
        table = read_tracks(source, **options)
    read = _history(source, table)
    axes = [axis for axis in reversed(AXES) if axis in table]
    chosen = None if periodic is None else _chosen_wraps(periodic, axes, read["source"])
    cuts = [0, len(table)]
    if "trial" in table:
        cuts[1:1] = (np.flatnonzero(np.diff(table["trial"].factorize()[0])) + 1).tolist()
    trials = [
        _positions(table.iloc[start:stop], read["source"], axes, chosen)
        for start, stop in itertools.pairwise(cuts)
    ]
    if not any(_is_next(trial.agent, trial.frame).any() for trial in trials):
        raise trials[0].refusal(
            "no individual is seen in two frames in a row, so there is no move to count. Check "
            "the columns taken for agent and frame, or give an interval."
        )
    notes, wraps = read["notes"], np.any([trial.periodic for trial in trials], axis=0)
    if chosen is None and "lattice" not in table.attrs and wraps.any():
        notes.append(
            f"Taken as periodic along {' and '.join(np.array(axes)[wraps][::-1])}: positions jump "
            "from one edge to the other, and otherwise move little. To overrule this, use "
            "--periodic none (periodic=False in Python)."
        )
    are_lattice_agents = read["format"] == "run" or all(
        trial.is_on_lattice or (trial.is_whole and is_crowded_onto_sites(trial.frame, trial.place))
        for trial in trials
    )
    named = {key: read[key] for key in ("source", "format", "columns", "unit", "warnings")}
    return Tracks(trials, notes=notes, are_lattice_agents=are_lattice_agents, **named)


def spread_over(rows: int, most: int) -> Integers:
    """A sample by the golden ratio, which no regular pattern of rows can fall in step with."""
    if rows <= most:
        return np.arange(rows)
    return np.sort((np.arange(most) * (5**0.5 - 1) / 2 % 1 * rows).astype(np.int64))


def _history(source: Source, table: pd.DataFrame) -> dict[Any, Any]:
    """A table from `read_tracks` is checked again, as it may be edited, but keeps its history."""
    now = table.attrs
    was_read = isinstance(source, pd.DataFrame) and now.keys() - {"warnings"} <= source.attrs.keys()
    first = source.attrs if isinstance(source, pd.DataFrame) and was_read else now
    lists = ("notes", "warnings")
    return first | {k: list(dict.fromkeys([*first.get(k, ()), *now.get(k, ())])) for k in lists}


def _positions(
    table: pd.DataFrame, source: str, axes: list[str], chosen: tuple[bool, ...] | None
) -> Positions:
    agent = pd.factorize(table["agent"])[0].astype(np.int64, copy=False)
    frame = table["frame"].to_numpy(np.int64) - int(table["frame"].min())
    place = np.array([table[axis].to_numpy(np.float64) for axis in axes])
    low, high = place.min(axis=1), place.max(axis=1)
    if not np.abs([low, high]).max() < 1e100:
        raise InputError(f"{source}: a position is beyond 1e100. Leave such rows empty.")
    is_whole = all((along == np.rint(along)).all() for along in place)

    known = table.attrs.get("lattice", {})
    shape = np.array(known.get("shape", []), np.float64)
    is_known = is_whole and shape.size == len(axes) and (low >= 0).all() and (high < shape).all()
    if is_known:
        low, high = np.zeros(len(axes)), shape - 1
    is_next = _is_next(agent, frame)
    on_lattice = lattice_wraps(place, is_next, high - low) if is_whole else None
    stated = chosen or (tuple(known["periodic"]) if is_known else None)
    return Positions(
        source=source,
        trial=str(table["trial"].iloc[0]) if "trial" in table else "",
        agent=agent,
        frame=frame,
        place=place,
        low=low,
        high=high,
        periodic=stated or on_lattice or seen_wraps(place, is_next, high - low),
        is_whole=is_whole,
        is_on_lattice=on_lattice is not None,
        has_no_walls=bool(is_known and not known.get("masked")),
    )


def _is_next(agent: Integers, frame: Integers) -> Flags:
    return np.asarray((agent[1:] == agent[:-1]) & (np.diff(frame) == 1))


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
