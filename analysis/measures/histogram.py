"""The relation that holds between density classes when a group's histogram is stable."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.frames import ticks_of, total_density
from analysis.measures.paths import tracks_of
from particles import InputError, Run
from particles.array_types import Floats

_FEWEST_MOVES = 10


def stable_histogram(run: Run, classes: int = 12) -> pd.DataFrame:
    """Both sides of p(i→j) − p(j→i) = p(j→i) (N_j C_j − N_i C_i) / (N_i C_i), for C_i < C_j.

    Cells are classed by their mean density over the run, N counts the cells of a class, and p is
    the chance that a tracked agent changes class between frames. The columns are c_i, c_j, n_i,
    n_j, p_ij, p_ji, measured (the left side), predicted (the right), and margin, within which 95%
    of differences lie if agents are independent. Pairs with few moves are left out.
    """
    if "species" in run.tracks:
        raise InputError(
            "The stable-histogram relation is for one species, and this run has several"
        )
    if run.interventions:
        raise InputError("The stable-histogram relation is for a run that was not changed by hand")
    tracks, lattice = tracks_of(run, None, "The stable-histogram relation"), run.setup.lattice
    frames = ticks_of(run).size
    density = sum((total_density(run, k) for k in range(frames)), np.zeros(lattice.cells)) / frames
    class_of = np.digitize(density, np.histogram_bin_edges(density[lattice.is_open], classes)[1:-1])
    cells, mass = (np.bincount(class_of, w, classes) for w in (lattice.is_open, density))

    places = [pd.Index(labels).get_indexer(tracks[dim]) for dim, labels in lattice.labels().items()]
    visited = class_of[np.ravel_multi_index(places, lattice.shape)].reshape(-1, frames)
    before, after = visited[:, :-1], visited[:, 1:]
    agent, step = np.nonzero(before != after)
    kinds = before[agent, step] * classes + after[agent, step]
    moves = np.bincount(kinds, minlength=classes**2).reshape(classes, classes)
    i, j = np.nonzero(np.triu(np.minimum(moves, moves.T) >= _FEWEST_MOVES, 1))
    stays = {k: np.count_nonzero(before == k, axis=1) for k in {*i, *j}}

    def chance(start: int, end: int) -> tuple[float, Floats]:
        """p(start → end), and each agent's share of its error."""
        own = np.bincount(agent[kinds == start * classes + end], minlength=len(visited))
        p = own.sum() / stays[start].sum()
        return p, (own - p * stays[start]) / stays[start].sum()

    p_ij, p_ji, margin, ratio = *np.zeros((3, i.size)), mass[j] / mass[i]
    for k, pair in enumerate(zip(i.tolist(), j.tolist(), strict=True)):
        (p_ij[k], up), (p_ji[k], down) = chance(*pair), chance(*reversed(pair))
        margin[k] = _margin(up - ratio[k] * down)
    return pd.DataFrame(
        {
            "c_i": mass[i] / cells[i],
            "c_j": mass[j] / cells[j],
            "n_i": cells[i].astype(np.int64),
            "n_j": cells[j].astype(np.int64),
            "p_ij": p_ij,
            "p_ji": p_ji,
            "measured": p_ij - p_ji,
            "predicted": p_ji * (ratio - 1),
            "margin": margin,
        }
    )


def _margin(errors: Floats) -> float:
    """The 95% reach of a sum over agents.

    One agent crosses the same border again and again, so it is agents that are independent, and
    not moves. Where a few of them carry the sum, it has few degrees of freedom (Satterthwaite).
    """
    squares = errors**2
    if not squares.any():  # One agent alone says nothing of the scatter between agents.
        return math.inf
    return float(stdtrit(squares.sum() ** 2 / (squares**2).sum(), 0.975) * np.sqrt(squares.sum()))
