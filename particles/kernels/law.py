"""The move law, written once. Every engine takes its probabilities from here.

    p(i→j) = max(0, D + min(1/z − D, F))

S is what agents sense, C is the live count, and F is the response, which is 0 unless S_j > S_i.
F has the sign of γ, so only agents that avoid can reach the floor of 0.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numba import types
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Floats
from particles.kernels.jit import inline
from particles.kernels.machine.intrinsics import call_address
from particles.kernels.machine.packed import Unrolled, address_of
from particles.kernels.machine.vectors import store_four, use_widest_vectors
from particles.kernels.step import BATCH, Call, Step, Thread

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


def unrolled(by_edge: NDArray[Any]) -> NDArray[Any]:
    """On the square lattice, stages are compiled with z a constant, and unroll their edges."""
    return by_edge.view(Unrolled) if by_edge.shape[1] == 4 else by_edge


class Surroundings(NamedTuple):
    """All that the law looks at."""

    neighbours: Cells
    S: Floats
    C: Floats

    def unrolled(self) -> Self:
        return self._replace(neighbours=unrolled(self.neighbours))


class Rule(NamedTuple):
    law: Law
    around: Surroundings
    failed: Flags  # [0]: set when a user's response gives a negative number or NaN


def law_step(law: Law, around: Surroundings, failed: Flags) -> Step:
    """The law as a kernel for others to `ask`."""
    parameters = types.CPointer(types.uint32), types.int64, types.CPointer(types.float64)
    return Step(move_probabilities, Rule(law, around.unrolled(), failed), parameters=parameters)


@inline
def ask(law: Call, thread: Thread, sites: Cells, p: Floats) -> None:
    """Fill `p[k × z + edge]` for an agent in cell `sites[k]`."""
    call_address(law.function, (law.job, thread, sites, sites.size, p))


def probabilities(law: Law, around: Surroundings) -> Floats:
    """p[cell, edge] for every cell."""
    cells, z = around.neighbours.shape
    sites, p = np.arange(cells, dtype=np.uint32), np.empty((cells, z))
    around = Surroundings(around.neighbours, *map(np.ascontiguousarray, around[1:]))
    step = law_step(law, around, np.zeros(1, np.bool_))
    step.run_alone(z, address_of(sites), cells, address_of(p))
    return p


def move_probabilities(rule: Rule, thread: Thread, sites: Cells, count: int, p: Floats) -> None:
    """Each term is its own flat loop over a batch's edges, so that it runs in vector registers."""
    use_widest_vectors()
    law, z = rule.law, rule.around.neighbours.shape[1]
    S_i, S_j, F = thread.S_i, thread.S_j, thread.F
    for first in range(0, count, BATCH):
        batch = min(BATCH, count - first)
        edges, out = batch * z, first * z
        sense(rule.around, sites, first, batch, S_i, S_j)
        if law.exchange:
            for e in range(edges):
                p[out + e] = exchange_probability(law.D, S_i[e], S_j[e])
            continue
        if law.gamma == 0.0:
            for e in range(edges):
                F[e] = 0.0
        elif not call_address(law.response, (S_i, S_j, F, edges, law.gamma, law.shape, z)):
            rule.failed[0] = True
        if law.threshold > 0.0:
            for e in range(edges):
                F[e] = 0.0 if weber_fraction(S_i[e], S_j[e]) < law.threshold else F[e]
        if law.ceiling > 0.0 or law.capacity > 0.0:
            _crowd(law, rule.around, sites, first, batch, F)
        D, cap = law.D, 1.0 / z - law.D
        for e in range(edges):
            weber_move = max(-D, min(cap, F[e]))
            p[out + e] = 0.0 if S_j[e] == WALL else D + (weber_move if S_j[e] > S_i[e] else 0.0)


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


@inline
def sense(
    around: Surroundings, sites: Cells, first: int, batch: int, S_i: Floats, S_j: Floats
) -> None:
    """The sensed values at both ends of each edge of the batch."""
    neighbours, S = around.neighbours, around.S
    z = neighbours.shape[1]
    for k in range(batch):
        i = sites[first + k]
        here = S[i]
        if z == 4:
            store_four(S_i, k * z, here)
        else:
            for edge in range(z):
                S_i[k * z + edge] = here
        for edge in range(z):
            j = neighbours[i, edge]
            S_j[k * z + edge] = WALL if j == i else S[j]


@inline
def _crowd(law: Law, around: Surroundings, sites: Cells, first: int, batch: int, F: Floats) -> None:
    """F ≤ max(0, K − C_j) / (z C_i) for a ceiling, then F × max(0, m (1 − m)) for a capacity."""
    z = around.neighbours.shape[1]
    for k in range(batch):
        i = sites[first + k]
        C_i = around.C[i]
        for edge in range(z):
            C_j, e = around.C[around.neighbours[i, edge]], k * z + edge
            if law.ceiling > 0.0:
                F[e] = min(F[e], (law.ceiling - C_j) / (z * C_i) if C_j < law.ceiling else 0.0)
            if law.capacity > 0.0:
                m = (C_i + C_j) / (2.0 * law.capacity)
                F[e] = F[e] * m * (1.0 - m) if 0.0 < m < 1.0 else 0.0
