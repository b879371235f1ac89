"""The fit and its control, at one cell size and one step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.fitting.likelihood import Shape
from analysis.fitting.result import Estimate, WeberFit
from analysis.inference.conclusion import Conclusion, LawName
from analysis.inference.lattice.control import Control, p_value, shifted_gammas
from analysis.inference.lattice.counting import Counter
from analysis.inference.lattice.estimate import estimate
from analysis.inference.lattice.stationarity import objection
from analysis.inference.lattice.walks import Timeline, Walks, walks_of
from analysis.inference.positions import Positions

_NAMED_LAWS: dict[str, LawName] = {"weber": "weber", "absolute": "absolute"}


@dataclass(frozen=True)
class Effort:
    """No answer rests on the description of animals off a lattice, so it is given less."""

    controls: int
    most_rows: float = math.inf
    is_exact: bool = True  # Or the bootstrap's refits are linear approximations.


EXACT = Effort(controls=199)
DESCRIPTIVE = Effort(controls=39, most_rows=500_000, is_exact=False)


@dataclass(frozen=True, eq=False)
class LatticeFit:
    trials: Sequence[Walks]
    every: int  # One step in this many was counted.
    skips: int
    skipped: float
    counts_cut_cells: bool
    transitions: pd.DataFrame
    fit: WeberFit
    strength: Estimate
    blocks: int
    control: Control

    @property
    def cell(self) -> float:
        return self.trials[0].mesh.cell

    @property
    def step(self) -> int:
        return self.trials[0].step

    @property
    def largest(self) -> Walks:
        return max(self.trials, key=lambda walks: walks.cell.size)

    @property
    def conclusion(self) -> Conclusion:
        """The model compares adjacent cells, so it has no radius; and it has no test for a cue."""
        return Conclusion(
            law=_NAMED_LAWS.get(self.fit.law, "undecided"),
            exponent=self.fit.exponent,
            strength=self.strength,
            p_place=self.control.p,
            p_social=self.control.p,
        )


def counter_of(
    trials: Sequence[Positions], cell: float, step: int, effort: Effort
) -> tuple[Counter, int]:
    """The counter, and one step in how many it counts."""
    rows = sum(trial.frame.size for trial in trials) / step
    shortest = min(trial.frames for trial in trials) // step
    every = max(1, min(math.ceil(rows / effort.most_rows), shortest // 20))
    return Counter(Timeline([walks_of(trial, cell, step, every) for trial in trials])), every


def lattice_fit(
    trials: Sequence[Positions],
    cell: float,
    step: int,
    shape: Shape,
    seed: int,
    effort: Effort,
    *,
    progress: bool = False,
) -> LatticeFit:
    counter, every = counter_of(trials, cell, step, effort)
    timeline, (resampling, shifting) = counter.timeline, np.random.default_rng(seed).spawn(2)
    found = estimate(counter, shape, resampling, is_exact=effort.is_exact)
    gamma = found.fit.gamma.value
    if reason := found.fit.warnings[0] if math.isnan(gamma) else objection(timeline, shifting):
        control = Control(np.zeros(0), objection=reason)
    else:
        gammas = shifted_gammas(counter, shape, effort.controls, shifting, progress=progress)
        control = Control(gammas, p_value(gamma, gammas))
    return LatticeFit(
        trials=timeline.trials,
        every=every,
        skips=timeline.skips,
        skipped=timeline.skipped,
        counts_cut_cells=timeline.counts_cut_cells,
        transitions=found.transitions,
        fit=found.fit,
        strength=found.strength,
        blocks=found.blocks,
        control=control,
    )
