"""The steps that are fitted, and everyone who was in view as each began.

From here on, lengths are in neighbour distances, and vectors are by [axis, row].
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.inference.conclusion import FEWEST_BLOCKS
from analysis.inference.continuous.blocks import Blocks
from analysis.inference.continuous.paths import Paths
from analysis.inference.continuous.scales import (
    FEWEST_ANIMALS,
    STEPS_REMEMBERED,
    STEPS_WANTED,
    Scales,
    TooLittle,
)
from particles.array_types import Flags, Floats, Integers

MOST_ROWS = 120_000
_BLOCKS_OF_TIME = 24
_FEWEST_STEPS = 200
# A step is a tracker's jump if it is over this many neighbour distances, and as many times longer
# than 99% of steps.
_JUMP = 4.0


@dataclass(frozen=True)
class TrialSteps:
    """A row for each animal in each frame used. The focal ones are those whose step is fitted."""

    place: Floats
    frame: Integers  # Counts the frames used, from 0.
    time: Integers  # The recording's own frame.
    team: Integers  # 0 or 1, by identity.
    period: Floats
    last: Floats  # The move into this frame; NaN if unseen.
    since_decoy: Floats  # The move since the decoy's frame; NaN if unseen.
    focal: Integers
    # Of the focal rows alone:
    step: Floats
    final: Floats  # The move in the step's own last frame.
    history: Floats  # [lag, axis, row], the moves over the last `Steps.lags` frames

    @property
    def here(self) -> Floats:
        return self.place[:, self.focal]

    def fitting(self, kept: Flags) -> "TrialSteps":
        """With only some of the focal rows."""
        names = ("focal", "step", "final", "history")
        return replace(self, **{name: getattr(self, name)[..., kept] for name in names})


@dataclass(frozen=True)
class Steps:
    """The trials' focal rows follow one another in every pooled array."""

    trials: list[TrialSteps]
    scales: Scales
    lags: list[int]
    blocks: Blocks

    @property
    def count(self) -> int:
        return sum(trial.focal.size for trial in self.trials)

    @property
    def axes(self) -> int:
        return self.trials[0].period.size

    def pooled(self, name: str) -> Floats:
        return np.concatenate([getattr(trial, name) for trial in self.trials], axis=-1)

    def of_team(self, team: int) -> tuple["Steps", Flags]:
        """With one team's focal rows, in the same blocks, and which rows those are."""
        kept = [trial.team[trial.focal] == team for trial in self.trials]
        trials = [trial.fitting(rows) for trial, rows in zip(self.trials, kept, strict=True)]
        edges = np.r_[0, np.cumsum(is_kept := np.concatenate(kept))][self.blocks.edges].tolist()
        return replace(self, trials=trials, blocks=replace(self.blocks, edges=edges)), is_kept


def steps_of(trials: Sequence[Paths], scales: Scales, most_rows: int = MOST_ROWS) -> Steps:
    """Trials with too little in them are left out, unless all are."""
    step, kept, lack = scales.step, [], None
    lags = sorted({1, step, 2 * step, STEPS_REMEMBERED * step})
    for paths in trials:
        try:
            kept.append(_trial_steps(paths, scales, lags, most_rows // min(len(trials), 12)))
        except TooLittle as error:
            lack = error
    if lack and not kept:
        raise lack
    return Steps(kept, scales, lags, _blocks(kept))


def _trial_steps(paths: Paths, scales: Scales, lags: list[int], most_rows: int) -> TrialSteps:
    positions, step = paths.positions, scales.step
    thinning = min(math.ceil(positions.frame.size / most_rows), paths.frames // STEPS_WANTED)
    rows, frame = paths.rows_of_every(max(step, thinning))
    if (most := np.bincount(frame).max()) < FEWEST_ANIMALS:
        raise TooLittle(
            f"Too few animals: at most {most} at once, and it takes {FEWEST_ANIMALS} to tell a "
            "neighbour's pull from a move of the whole group. Film larger groups."
        )

    def shift(lag: int) -> Floats:
        return paths.shift(rows, lag) / scales.spacing

    ahead, history = shift(step), np.array([-shift(-lag) for lag in lags])
    final = ahead - shift(step - 1)
    is_focal = _is_sound(ahead) & np.isfinite(final[0])
    for move in history:
        is_focal &= _is_sound(move)
    is_focal &= np.bincount(frame, is_focal)[frame] >= FEWEST_ANIMALS
    if is_focal.sum() > 1.5 * most_rows:  # So many animals that a few frames are too much.
        is_focal &= np.random.default_rng(0).random(rows.size) < most_rows / is_focal.sum()
    focal = np.flatnonzero(is_focal)
    frames = np.count_nonzero(np.bincount(frame[focal]))
    if frames < FEWEST_BLOCKS or focal.size < _FEWEST_STEPS:
        raise TooLittle(
            f"Too few frames: there are {focal.size:,} step(s) to fit, at {frames:,} moment(s), "
            f"and it takes {_FEWEST_STEPS} at {FEWEST_BLOCKS}. A step counts if {FEWEST_ANIMALS} "
            f"animals are each followed for {lags[-1] + step + 1} frames. Record for longer, or "
            "join broken tracks."
        )
    # The teams are dealt in order of length of track, so that they are about equal.
    agent, rank = positions.agent[rows], np.empty(positions.individuals, np.int64)
    rank[np.argsort(np.bincount(agent[focal], minlength=rank.size))] = np.arange(rank.size)
    return TrialSteps(
        place=positions.place[:, rows] / scales.spacing,
        frame=frame,
        time=positions.frame[rows],
        team=rank[agent] % 2,
        period=positions.period / scales.spacing,
        last=history[0],
        since_decoy=-shift(-scales.lag),
        focal=focal,
        step=ahead[:, focal],
        final=final[:, focal],
        history=history[..., focal],
    )


def _is_sound(move: Floats) -> Flags:
    length = np.sqrt((move**2).sum(axis=0))
    known = length[np.isfinite(length)]
    return np.asarray(length <= _JUMP * max(1.0, np.quantile(known, 0.99) if known.size else 0))


def _blocks(trials: Sequence[TrialSteps]) -> Blocks:
    """Whole trials if there are enough; otherwise stretches of time with about as many steps."""
    ends = [0, *itertools.accumulate(trial.focal.size for trial in trials)]
    if len(trials) >= FEWEST_BLOCKS:
        return Blocks(ends, are_trials=True)
    edges = [0]
    for trial, start in zip(trials, ends, strict=False):
        frame = trial.frame[trial.focal]
        count = max(2, round(_BLOCKS_OF_TIME * frame.size / ends[-1]))
        block = np.searchsorted(frame, frame) * count // frame.size
        edges += (start + np.flatnonzero(np.diff(block, append=count)) + 1).tolist()
    return Blocks(edges, are_trials=False)
