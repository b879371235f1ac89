"""What `infer` found, and the tables that are worked out only when asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import pandas as pd

from analysis.fitting.result import WeberFit
from analysis.inference.conclusion import Conclusion
from analysis.inference.continuous.response import Response, response_of
from analysis.inference.lattice.fit import EXACT, LatticeFit, lattice_fit
from analysis.inference.lattice.other_scales import other_scales
from analysis.inference.lattice.scales import steps_around
from analysis.inference.positions import Positions, Tracks
from particles.array_types import Floats
from particles.host import follow

_Case = tuple[Sequence[Positions], int]  # Trials, and a step.
_ROWS_IN_A_TABLE = 60_000


@dataclass(frozen=True)
class Workings:
    """What a report needs beyond the findings. Lattice agents have no `response`."""

    tracks: Tracks
    lattice: LatticeFit
    response: Response | None
    seed: int

    @property
    def step(self) -> int:
        """The step behind the answers."""
        scales = self.response and self.response.scales
        return scales.step if scales else self.lattice.step


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings(Conclusion):
    """An `Inference`, less the writing of its report, which is made from this."""

    fit: WeberFit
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

    def by_trial(self, *, progress: bool = False) -> pd.DataFrame:
        """Each trial tested alone, at the same step.

        The columns are trial, individuals, social, p_place, p_cue, p_social and law; exponent,
        radius and strength, each with _low and _high; and for lattice agents gamma, likewise.
        """
        trials, step = self._workings.tracks.trials, self._workings.step
        table = self._tested([([trial], step) for trial in trials], "Each trial", progress)
        table.insert(0, "trial", [trial.trial for trial in trials])
        table.insert(1, "individuals", [trial.individuals for trial in trials])
        return table

    def across_steps(self, *, progress: bool = False) -> pd.DataFrame:
        """The test at steps from half to four times as long: step, and the rest as `by_trial`."""
        trials, steps = self._workings.tracks.trials, steps_around(self._workings.step)
        table = self._tested([(trials, step) for step in steps], "Other steps", progress)
        table.insert(0, "step", steps)
        return table

    def across_scales(self, *, progress: bool = False) -> pd.DataFrame:
        """γ at cells from half to twice the size, and at steps from half to four times as long.

        The columns are cell, step, skipped, gamma, its interval in low and high, and the range
        of the controls in control_low and control_high. Lattice agents get 39 controls, or as few
        as 9 for millions of rows; other animals get 9.
        """
        made = self._workings
        return other_scales(made.tracks, made.lattice, made.seed, progress=progress)

    def _tested(self, cases: list[_Case], label: str, progress: bool) -> pd.DataFrame:
        rows = []

        def work() -> Iterator[int]:
            for trials, step in cases:
                rows.append(self._row(trials, step))
                yield len(rows)

        follow(work(), label, len(cases), visibly=progress)
        return pd.DataFrame(rows)

    def _row(self, trials: Sequence[Positions], step: int) -> dict[str, object]:
        made = self._workings
        is_all = len(trials) == len(made.tracks.trials)
        is_done = is_all and step == made.step
        if made.response:
            if is_done:
                return self._as_row()
            scales = made.response.scales if is_all else None
            response = response_of(
                trials,
                step,
                made.seed,
                scales=scales,
                most_rows=_ROWS_IN_A_TABLE,
                with_curves=False,
            )
            return response.conclusion._as_row()
        found = made.lattice
        if not is_done:
            found = lattice_fit(trials, self.cell, step, self.fit.shape, made.seed, EXACT)
        gamma = found.fit.gamma
        ends = {"gamma": gamma.value, "gamma_low": gamma.low, "gamma_high": gamma.high}
        return found.conclusion._as_row() | ends
