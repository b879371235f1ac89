"""γ and its control at other cell sizes and steps."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.fitting.likelihood import Shape
from analysis.inference.control import shifted_gammas
from analysis.inference.counting import Counter
from analysis.inference.estimate import estimate
from analysis.inference.positions import Positions
from analysis.inference.scales import fitting_cell
from analysis.inference.stationarity import objection
from analysis.inference.walks import Timeline, walks_of
from particles import InputError
from particles.host import follow

_FEWEST_CONTROLS, _MOST_CONTROLS = 9, 39
_ROWS_SHIFTED = 10**8
COLUMNS = ["cell", "step", "skipped", "gamma", "low", "high", "control_low", "control_high"]


def controls_for(positions: Positions) -> int:
    """Fewer for very many rows, whose controls are slow and all but equal."""
    return max(_FEWEST_CONTROLS, min(_ROWS_SHIFTED // positions.frame.size - 1, _MOST_CONTROLS))


def scales_around(positions: Positions, cell: float, step: int) -> list[tuple[float, int]]:
    others = {
        fitting_cell(positions, float(f"{cell * factor:.2g}")) for factor in (0.5, 0.7, 1.4, 2)
    }
    steps = {max(1, step // 2), step, 2 * step, 4 * step}
    return list(itertools.product(sorted(others | {cell}), sorted(steps)))


def grid_of(
    positions: Positions,
    scales: list[tuple[float, int]],
    shape: Shape,
    seed: int,
    *,
    progress: bool,
) -> pd.DataFrame:
    rows = []

    def work() -> Iterator[int]:
        for cell, step in scales:
            rows.append({"cell": cell, "step": step} | _at(positions, cell, step, shape, seed))
            yield len(rows)

    follow(work(), "Other cells and steps", len(scales), visibly=progress)
    return pd.DataFrame(rows, columns=COLUMNS)


def _at(positions: Positions, cell: float, step: int, shape: Shape, seed: int) -> dict[str, float]:
    try:
        walks = walks_of(positions, cell, step)
    except InputError:  # Too many cells. The row stays, empty.
        return {}
    counter = Counter(Timeline(walks))
    resampling, shifting = np.random.default_rng(seed).spawn(2)
    gamma = estimate(counter, shape, resampling).fit.gamma
    row = {"skipped": walks.skipped, "gamma": gamma.value, "low": gamma.low, "high": gamma.high}
    if math.isnan(gamma.value) or objection(counter.timeline, shifting):
        return row
    controls = shifted_gammas(counter, shape, controls_for(positions), shifting)
    return row | {"control_low": controls.min(), "control_high": controls.max()}
