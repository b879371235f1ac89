"""What every reader hands back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from particles.array_types import Flags, Floats

Codes: TypeAlias = NDArray[np.int32]

AXES = ("x", "y", "z")


class Labels(NamedTuple):
    """A column of text: its distinct names, and for each row the index of its own."""

    names: list[str]
    codes: Codes

    def among(self, *wanted: str) -> Flags:
        """Which rows have one of some names, in any letter case."""
        return np.array([name.lower() in wanted for name in self.names], dtype=bool)[self.codes]


@dataclass
class Observations:
    """Rows as a file has them: in any order, on its own clock, with NaN or inf where missing."""

    format: str
    names: list[str]
    agent: Codes  # indices into `names`
    time: Floats
    position: Floats  # (row, axis)
    columns: dict[str, str]
    trials: list[str] | None = None  # the trial of each of `names`, which may then repeat
    counts_frames: bool = True  # rather than measuring time
    unit: str | None = None
    lattice: dict[str, list[int] | list[bool] | bool] | None = None
    in_degrees: bool = False  # of longitude and latitude
    divides: bool = False  # both daughters of a cell keep its name
    untracked: bool = False  # the names may be places in a list, not individuals
    is_one_of_a_group: bool = False  # one animal, whose companions may be in other files
    unused: dict[str, Codes] = field(default_factory=dict)  # columns that could mark groups
    files: Sequence[Path] = ()  # of a recording that is kept in several
    title: str | None = None  # what those files' names share
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those of the notes that tell of doubt

    @classmethod
    def from_array(
        cls,
        format: str,
        names: Sequence[str],
        position: Floats,
        columns: dict[str, str],
        time: Floats | None = None,
    ) -> "Observations":
        """From positions by (frame, individual, axis). The rows go individual by individual."""
        frames, agents, axes = position.shape
        time = np.arange(frames, dtype=np.float64) if time is None else time
        agent = np.repeat(np.arange(agents, dtype=np.int32), frames)
        rows = np.array(position.swapaxes(0, 1), dtype=np.float64, order="C").reshape(-1, axes)
        return cls(format, list(names), agent, np.tile(time, agents), rows, columns)

    def divide_into_trials(self, trial: Labels, source: str) -> None:
        """Give each row a trial, or a further part of its trial's name."""
        codes, pairs = pd.factorize(self.agent.astype(np.int64) * len(trial.names) + trial.codes)
        agents, trials = np.divmod(pairs, len(trial.names))
        before = [f"{name}/" for name in self.trials] if self.trials else [""] * len(self.names)
        self.trials = [before[a] + trial.names[t] for a, t in zip(agents, trials, strict=True)]
        self.names = [self.names[agent] for agent in agents]
        self.agent = codes.astype(np.int32)
        earlier = self.columns.get("trial")
        self.columns["trial"] = f"{earlier}/{source}" if earlier else source

    def select(self, rows: Flags | NDArray[np.intp] | slice) -> None:
        self.agent = self.agent[rows]
        self.time = self.time[rows]
        self.position = _rows_of(self.position, rows)
        self.unused = {name: codes[rows] for name, codes in self.unused.items()}

    def sort(self) -> None:
        """By individual and time. Most files are in the order of one or the other already."""
        if (self.agent[1:] < self.agent[:-1]).any():
            narrow = self.agent.astype(np.min_scalar_type(len(self.names)))
            self.select(np.argsort(narrow, kind="stable"))
        if (self.same_agent() & (self.time[1:] < self.time[:-1])).any():
            self.select(np.lexsort((self.time, self.agent)))

    def drop(self, rows: Flags, reason: str) -> None:
        """Leave rows out, and say so."""
        if rows.any():
            self.notes.append(f"Left out {rows.sum():,} row(s) {reason}.")
            self.select(~rows)

    def warn(self, note: str) -> None:
        self.notes.append(note)
        self.warnings.append(note)

    def same_agent(self) -> Flags:
        """For each row but the first, whether the one before is of the same individual."""
        same: Flags = self.agent[1:] == self.agent[:-1]
        return same

    def repeats(self) -> Flags:
        """Which of the sorted rows have the individual and the time of the row before."""
        repeat = np.zeros(len(self.agent), dtype=bool)
        repeat[1:] = self.same_agent() & (self.time[1:] == self.time[:-1])
        return repeat


def _rows_of(table: Floats, rows: Flags | NDArray[np.intp] | slice) -> Floats:
    """As `table[rows]`, which is several times slower."""
    if isinstance(rows, slice):
        return table[rows]
    return table.take(np.flatnonzero(rows) if rows.dtype == bool else rows, axis=0)
