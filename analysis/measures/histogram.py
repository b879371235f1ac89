"""The relation that holds between density classes when a group's histogram is stable."""

import numpy as np
import pandas as pd

from analysis.fitting.result import Z_95
from analysis.frames import ticks_of, total_density
from analysis.measures.paths import tracks_of
from particles import InputError, Run

_FEWEST_MOVES = 10


def stable_histogram(run: Run, classes: int = 12) -> pd.DataFrame:
    """Both sides of p(i→j) − p(j→i) = p(j→i) (N_j C_j − N_i C_i) / (N_i C_i), for C_i < C_j.

    Cells are classed by their mean density over the run, N counts the cells of a class, and p is
    the chance that a tracked agent changes class between frames. The columns are c_i, c_j, n_i,
    n_j, p_ij, p_ji, measured (the left side), predicted (the right), and margin, within which 95%
    of differences would lie if moves were independent. Pairs with few moves are left out.
    """
    if "species" in run.tracks:
        raise InputError(
            "The stable-histogram relation is for one species, and this run has several"
        )
    tracks, lattice = (
        tracks_of(run, None, "The stable-histogram relation"),
        run.setup.lattice,
    )
    frames = ticks_of(run).size
    density = sum((total_density(run, k) for k in range(frames)), np.zeros(lattice.cells)) / frames
    class_of = np.digitize(density, np.histogram_bin_edges(density[lattice.is_open], classes)[1:-1])
    cells, mass = (np.bincount(class_of, w, classes) for w in (lattice.is_open, density))

    places = [pd.Index(labels).get_indexer(tracks[dim]) for dim, labels in lattice.labels().items()]
    visited = class_of[np.ravel_multi_index(places, lattice.shape)].reshape(-1, frames)
    pairs = (visited[:, :-1] * classes + visited[:, 1:]).ravel()
    moves = np.bincount(pairs, minlength=classes**2).reshape(classes, classes)
    i, j = np.nonzero(np.triu(np.minimum(moves, moves.T) >= _FEWEST_MOVES, 1))
    present = moves.sum(axis=1)
    p_ij, p_ji, ratio = moves[i, j] / present[i], moves[j, i] / present[j], mass[j] / mass[i]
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
            "margin": Z_95 * np.sqrt(p_ij / present[i] + ratio**2 * p_ji / present[j]),
        }
    )
