"""The move law, written once. Every engine takes its probabilities from here.

    p(i→j) = D + min(1/z − D, F)

S is what agents sense, C is the live count, and F is the response, which is 0 unless S_j > S_i.
"""

from typing import NamedTuple

import numpy as np

from particles.array_types import Cells, Flags, Floats
from particles.kernels.intrinsics import call_address
from particles.kernels.jit import inline, jit

# Sites are taken in batches small enough that every stage works in the first-level cache.
BATCH = 64
# Stands for the sensed value behind a wall. Real ones are never negative.
WALL = -1.0


class Law(NamedTuple):
    """A phase's parameters, as kernels take them. `ceiling` and `capacity` are 0 when unset."""

    D: float
    gamma: float
    response: int
    shape: float
    threshold: float
    ceiling: float
    capacity: float
    exchange: bool


class Surroundings(NamedTuple):
    """All that the law looks at."""

    neighbours: Cells
    S: Floats
    C: Floats


class LawWork(NamedTuple):
    """One thread's scratch space, with room for a batch of sites."""

    S_i: Floats
    S_j: Floats
    F: Floats
    p: Floats
    failed: Flags


def law_work(z: int) -> LawWork:
    S_i, S_j, F = np.zeros((3, BATCH * z))
    return LawWork(S_i, S_j, F, np.zeros((BATCH, z)), np.zeros(1, np.bool_))


@jit
def move_probabilities(
    law: Law, around: Surroundings, sites: Cells, p: Floats, work: LawWork
) -> None:
    """Fill `p[k, edge]` for an agent in cell `sites[k]`, for at most `BATCH` sites.

    Each stage is its own flat loop over edges, so that it compiles to vector instructions.
    """
    z = around.neighbours.shape[1]
    edges = sites.size * z
    S_i, S_j, F, flat_p = work.S_i, work.S_j, work.F, p.reshape(p.size)
    sense(around, sites, S_i, S_j)
    if law.exchange:
        for e in range(edges):
            flat_p[e] = exchange_probability(law.D, S_i[e], S_j[e])
        return
    if law.gamma == 0.0:
        F[:edges] = 0.0
    elif not call_address(law.response, (S_i, S_j, F, edges, law.gamma, law.shape, z)):
        work.failed[0] = True
    if law.threshold > 0.0:
        for e in range(edges):
            F[e] = 0.0 if weber_fraction(S_i[e], S_j[e]) < law.threshold else F[e]
    if law.ceiling > 0.0 or law.capacity > 0.0:
        _crowd(law, around, sites, F)
    cap = 1.0 / z - law.D
    for e in range(edges):
        weber_move = min(cap, F[e]) if S_j[e] > S_i[e] else 0.0
        flat_p[e] = 0.0 if S_j[e] == WALL else law.D + weber_move


@inline
def weber_fraction(S_i: float, S_j: float) -> float:
    """w = (S_j − S_i) / S_i, which is infinite on the way up from an empty cell."""
    return (S_j - S_i) / S_i


@inline
def exchange_probability(D: float, S_i: float, S_j: float) -> float:
    """p = flow / S_i, with flow = D S_i S_j / (D S_i + S_j) + D S_i S_j / (D S_j + S_i)."""
    if D == 0.0 or S_i <= 0.0 or S_j <= 0.0:
        return 0.0
    return D * (S_j / (D * S_i + S_j) + S_j / (D * S_j + S_i))


@jit
def sense(around: Surroundings, sites: Cells, S_i: Floats, S_j: Floats) -> None:
    """The sensed values at both ends of each edge of the sites."""
    z = around.neighbours.shape[1]
    if z == 4:  # With z a constant, the compiler unrolls the edges.
        _sense(around, sites, 4, S_i, S_j)
    else:
        _sense(around, sites, z, S_i, S_j)


@inline
def _sense(around: Surroundings, sites: Cells, z: int, S_i: Floats, S_j: Floats) -> None:
    neighbours, S = around.neighbours.reshape(around.neighbours.size), around.S
    for k in range(sites.size):
        i = sites[k]
        here = S[i]
        for edge in range(z):
            j = neighbours[np.uint64(i * z + edge)]
            there, e = S[j], np.uint64(k * z + edge)
            S_i[e] = here
            S_j[e] = WALL if j == i else there


@inline
def _crowd(law: Law, around: Surroundings, sites: Cells, F: Floats) -> None:
    """F ≤ max(0, K − C_j) / (z C_i) for a ceiling, then F × max(0, m (1 − m)) for a capacity."""
    z = around.neighbours.shape[1]
    for k in range(sites.size):
        C_i = around.C[sites[k]]
        for edge in range(z):
            C_j = around.C[around.neighbours[sites[k], edge]]
            e = np.uint64(k * z + edge)
            if law.ceiling > 0.0:
                F[e] = min(F[e], (law.ceiling - C_j) / (z * C_i)) if C_j < law.ceiling else 0.0
            if law.capacity > 0.0:
                m = (C_i + C_j) / (2.0 * law.capacity)
                F[e] = F[e] * m * (1.0 - m) if 0.0 < m < 1.0 else 0.0


def probabilities(law: Law, around: Surroundings, work: LawWork | None = None) -> Floats:
    """p[cell, edge] for every cell."""
    cells, z = around.neighbours.shape
    p = np.empty((cells, z))
    _fill(law, around, np.arange(cells, dtype=np.uint32), p, work or law_work(z))
    return p


@jit
def _fill(law: Law, around: Surroundings, sites: Cells, p: Floats, work: LawWork) -> None:
    for start in range(0, sites.size, BATCH):
        move_probabilities(
            law, around, sites[start : start + BATCH], p[start : start + BATCH], work
        )
