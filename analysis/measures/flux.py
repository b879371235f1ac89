"""Which way a response pushes one cell, for every pair of neighbours it might have."""

import numpy as np
import pandas as pd

from particles import InputError, Scenario
from particles.kernels import ResponseFunction, Surroundings, probabilities
from particles.lattice import Square
from particles.scenario import law_of


def net_flux(
    scenario: Scenario,
    phase: int = 0,
    *,
    middle: float = 100.0,
    points: int = 101,
    response: ResponseFunction | None = None,
) -> pd.DataFrame:
    """c_left, c_right, flux: the mean gain in a tick of a cell of density `middle`, on a line.

    Its neighbours each range from 0 to twice `middle`. A profile is steady where the flux is 0.
    """
    if not (0 <= phase < len(scenario.phase) and middle > 0 and points >= 2):
        raise InputError("net_flux needs one of the scenario's phases, middle > 0 and points ≥ 2")
    if scenario.signal or scenario.phase[phase].species:
        raise InputError(
            "net_flux is for one law of response to the density, so it cannot allow for a signal, "
            "or for a phase that gives species their own rates"
        )
    sides = np.linspace(0, 2 * middle, points)
    left, right = (side.ravel() for side in np.meshgrid(sides, sides, indexing="ij"))
    # The triples lie end to end on one line. Only the edges within each are read.
    C = np.column_stack([left, np.full(left.size, middle), right])
    line = Square((C.size,), periodic=(True,))
    around = Surroundings(line.neighbours, C.ravel(), C.ravel())
    flow = C.reshape(-1, 1) * probabilities(law_of(scenario.phase[phase], response), around)
    flux = flow.ravel()[line.incoming[1::3]].sum(axis=1) - flow[1::3].sum(axis=1)
    return pd.DataFrame({"c_left": left, "c_right": right, "flux": flux})
