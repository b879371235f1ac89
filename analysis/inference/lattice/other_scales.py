"""γ and its control at other cell sizes and steps."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from analysis.fitting.likelihood import Shape
from analysis.inference.lattice.control import shifted_gammas
from analysis.inference.lattice.estimate import rough_gamma
from analysis.inference.lattice.fit import Effort, LatticeFit, counter_of, lattice_fit
from analysis.inference.lattice.scales import fitting_cell, steps_around
from analysis.inference.positions import Positions, Tracks
from particles import InputError
from particles.host import follow

_FEWEST_CONTROLS, _MOST_CONTROLS = 9, 39
_ROWS_SHIFTED = 10**8
_ROUGH = Effort(controls=_FEWEST_CONTROLS, most_rows=50_000, is_exact=False)
COLUMNS = ["cell", "step", "skipped", "gamma", "low", "high", "control_low", "control_high"]


def effort_for(tracks: Tracks) -> Effort:
    """Fewer controls for very many rows, since they are slow and all but equal."""
    if not tracks.are_lattice_agents:
        return _ROUGH
    return Effort(max(_FEWEST_CONTROLS, min(_ROWS_SHIFTED // tracks.rows - 1, _MOST_CONTROLS)))


def other_scales(tracks: Tracks, chosen: LatticeFit, seed: int, *, progress: bool) -> pd.DataFrame:
    factors, trials, effort = (0.5, 0.7, 1.4, 2), tracks.trials, effort_for(tracks)
    cells = {fitting_cell(trials[0], float(f"{chosen.cell * factor:.2g}")) for factor in factors}
    scales = list(itertools.product(sorted(cells | {chosen.cell}), steps_around(chosen.step)))
    shape, rows = chosen.fit.shape, []

    def at(cell: float, step: int) -> dict[str, float]:
        if (cell, step) == (chosen.cell, chosen.step):
            return _row_of(chosen, effort.controls)
        if effort.is_exact:
            return _row_of(lattice_fit(trials, cell, step, shape, seed, effort), effort.controls)
        return _rough_row(trials, cell, step, shape, seed, is_fair=not chosen.control.objection)

    def work() -> Iterator[int]:
        for cell, step in scales:
            try:
                rows.append({"cell": cell, "step": step} | at(cell, step))
            except InputError:  # Too many cells. The row stays, empty.
                rows.append({"cell": cell, "step": step})
            yield len(rows)

    follow(work(), "Other cells and steps", len(scales), visibly=progress)
    return pd.DataFrame(rows, columns=COLUMNS)


def _row_of(found: LatticeFit, controls: int) -> dict[str, float]:
    gamma = found.fit.gamma
    row = {"skipped": found.skipped, "gamma": gamma.value, "low": gamma.low, "high": gamma.high}
    return row | _range_of(found.control.gammas[:controls])


def _rough_row(
    trials: Sequence[Positions], cell: float, step: int, shape: Shape, seed: int, *, is_fair: bool
) -> dict[str, float]:
    counter, rng = counter_of(trials, cell, step, _ROUGH)[0], np.random.default_rng(seed)
    gamma, skipped = rough_gamma(counter, shape, rng), counter.timeline.skipped
    row = {"skipped": skipped, "gamma": gamma.value, "low": gamma.low, "high": gamma.high}
    if math.isnan(gamma.value) or not is_fair:
        return row
    return row | _range_of(shifted_gammas(counter, shape, _ROUGH.controls, rng))


def _range_of(controls: np.ndarray) -> dict[str, float]:
    return {"control_low": controls.min(), "control_high": controls.max()} if controls.size else {}
