"""What every reader is asked, and what it hands back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from particles import InputError

Floats: TypeAlias = NDArray[np.float64]
Codes: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]

AXES = ("x", "y", "z")
ROLES = ("agent", "frame", *AXES)


@dataclass(frozen=True)
class Request:
    """The arguments of `read_tracks`, with the name by which messages call the source."""

    source: str
    columns: dict[str, str | int] = field(default_factory=dict)
    interval: float | None = None
    bodypart: str | None = None
    min_likelihood: float = 0.0

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in ROLES:
                raise self.refusal(f"columns has the key {role!r}. Use {', '.join(ROLES)}.")
        if self.interval is not None and not 0 < self.interval < math.inf:
            raise self.refusal(f"interval is {self.interval}. Give a time above zero.")
        if not 0 <= self.min_likelihood <= 1:
            raise self.refusal(f"min_likelihood is {self.min_likelihood}. Give one from 0 to 1.")

    def refusal(self, problem: str) -> InputError:
        return InputError(f"{self.source}: {problem}")

    def refuse_columns(self, kind: str) -> None:
        if self.columns:
            raise self.refusal(f"{kind} has a fixed layout. Leave out the choice of columns.")


@dataclass
class Observations:
    """Rows as a file has them: in any order, on its own clock, with NaN or inf where missing."""

    format: str
    names: Sequence[str]
    agent: Codes  # indices into `names`
    time: Floats
    position: Floats  # (row, axis)
    columns: dict[str, str]
    counts_frames: bool = True  # rather than measuring time
    unit: str | None = None
    notes: list[str] = field(default_factory=list)
    lattice: dict[str, list[int] | list[bool] | bool] | None = None

    @classmethod
    def from_array(
        cls,
        format: str,
        names: Sequence[str],
        position: Floats,
        columns: dict[str, str],
        time: Floats | None = None,
    ) -> "Observations":
        """From positions by (frame, individual, axis)."""
        frames, agents, axes = position.shape
        time = np.arange(frames, dtype=np.float64) if time is None else time
        agent = np.repeat(np.arange(agents, dtype=np.int32), frames)
        rows = np.array(position.swapaxes(0, 1), dtype=np.float64, order="C").reshape(-1, axes)
        return cls(format, names, agent, np.tile(time, agents), rows, columns)

    def select(self, rows: Mask | NDArray[np.intp]) -> None:
        self.agent = self.agent[rows]
        self.time = self.time[rows]
        self.position = self.position[rows]

    def drop(self, rows: Mask, reason: str) -> None:
        """Leave rows out, and say so."""
        if rows.any():
            self.notes.append(f"Left out {rows.sum():,} row(s) {reason}.")
            self.select(~rows)

    def drop_missing(self, axes: int = 3) -> None:
        self.drop(~np.isfinite(self.time), "with no time")
        placed = np.asarray(np.isfinite(self.position[:, :axes]).all(axis=1))
        self.drop(~placed, "with a missing position")

    def same_agent(self) -> Mask:
        """For each row but the first, whether the one before is of the same individual."""
        same: Mask = self.agent[1:] == self.agent[:-1]
        return same
