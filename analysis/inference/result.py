"""What `infer` found."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from analysis.fitting.result import WeberFit
from analysis.inference.grid import grid_of, scales_around
from analysis.inference.positions import Positions
from analysis.inference.walks import Walks
from particles.array_types import Floats


@dataclass(frozen=True)
class Workings:
    """What a report needs beyond the findings."""

    positions: Positions
    walks: Walks
    seed: int
    blocks: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Inference:
    """The findings for one set of tracks. Whatever the data cannot tell is NaN.

    Attributes:
        fit: D, γ and the exponent, for one step, with 95% block-bootstrap intervals.
        p_social: the two-sided p-value of γ among its time-shifted controls.
        answers: the three questions, each with its answer in words.
        cell: the side of a cell, in the tracks' unit.
        step: the frames in one tick.
        skipped: the share of changes of cell that ended in no neighbour, and were left out.
        transitions: the table that was fitted, as a run has it.
        controls: γ in each control; empty if the control would prove nothing.
        notes: what was left out or assumed in reading the tracks.
        warnings: why a value should be read with care.
    """

    fit: WeberFit
    p_social: float
    answers: dict[str, str]
    cell: float
    step: int
    skipped: float
    transitions: pd.DataFrame = field(repr=False)
    controls: Floats = field(repr=False)
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    _workings: Workings = field(repr=False)

    @property
    def verdict(self) -> str:
        """The questions and their answers, one to a line."""
        return "\n".join(f"{question} {answer}" for question, answer in self.answers.items())

    def across_scales(self, *, progress: bool = False) -> pd.DataFrame:
        """γ at cells from half to twice the size, and at steps from half to four times as long.

        The columns are cell, step, skipped, gamma, its interval in low and high, and the range
        of 39 controls (as few as 9, for millions of rows) in control_low and control_high.
        """
        positions, seed = self._workings.positions, self._workings.seed
        scales = scales_around(positions, self.cell, self.step)
        return grid_of(positions, scales, self.fit.shape, seed, progress=progress)

    def write_report(
        self, out: str | os.PathLike[str], *, force: bool = False, progress: bool = False
    ) -> Path:
        """Write the page, figures, summary, table and scenario, and return the page's path."""
        from analysis.inference.folder import write_folder  # Plotting is slow to import.

        return write_folder(self, self._workings, Path(out), force=force, progress=progress)
