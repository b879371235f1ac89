"""How one agent turns its random number into a move.

Its number is U = (digit + rest) / 2**16. The unit interval holds first the z diffusion moves, of
width D each, then each edge's Weber move, of width p − D, and last the chance of staying. The
16-bit digit nearly always settles where U falls. The 52 bits of the rest are drawn only when it
does not, so the law is exact at an eighth of a Philox call for each agent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Digits, Floats
from particles.kernels.intrinsics import prefetch
from particles.kernels.jit import inline, jit
from particles.kernels.lanes import LANES
from particles.kernels.law import BATCH, Law, LawWork, Surroundings, move_probabilities
from particles.kernels.sampling.philox import fill_bits, uniform_pair
from particles.kernels.threads import Worker, share

BASE = 2**16
# Agents draw in blocks whose digits, positions and movers all fit in the first-level cache.
BLOCK = 2048
_DIGITS_PER_CALL = 8


class DrawWork(NamedTuple):
    """One thread's scratch space. `bits` and `digits` are the same memory."""

    bits: NDArray[np.uint64]
    digits: Digits
    listed: Digits
    diffusers: NDArray[np.uint64]  # These three are masks, with a bit for each agent.
    climbers: NDArray[np.uint64]
    ties: NDArray[np.uint64]


def draw_work() -> DrawWork:
    digits = np.zeros(BLOCK, np.uint16)
    return DrawWork(
        digits.view(np.uint64),
        digits,
        np.zeros(BLOCK + LANES, np.uint16),
        *np.zeros((3, BLOCK // LANES), np.uint64),
    )


@inline
def draw_digits(work: DrawWork, key: np.uint64, first_agent: int, agents: int, tick: int) -> None:
    """The digits of consecutive agents. Calls are rounded up to whole vectors of eight."""
    calls = (agents + 8 * _DIGITS_PER_CALL - 1) // (8 * _DIGITS_PER_CALL) * 8
    fill_bits(work.bits, key, first_agent // _DIGITS_PER_CALL, calls, tick)


@inline
def blind_rate(law: Law) -> float:
    """The part of p that is the same on every edge. The exchange rule has none."""
    return 0.0 if law.exchange else law.D


@jit
def choose_edge(
    D: float, p: Floats, digit: np.uint16, key: np.uint64, agent: int, tick: int
) -> int:
    """The edge that the agent takes, or `p.size` if it stays. A diffusion move may hit a wall."""
    z = p.size
    for edge in range(z):
        if _is_below(D * (edge + 1), digit, key, agent, tick):
            return edge
    end = D * z
    for edge in range(z):
        end += max(p[edge] - D, 0.0)
        if _is_below(end, digit, key, agent, tick):
            return edge
    return z


@inline
def _is_below(end: float, digit: np.uint16, key: np.uint64, agent: int, tick: int) -> bool:
    """Whether U < end."""
    room = end * BASE - float(digit)
    return room > 0.0 and (room >= 1.0 or _rest(key, agent, tick) < room)


@jit
def _rest(key: np.uint64, agent: int, tick: int) -> float:
    return uniform_pair(key, agent, 1, tick)[0]


class Walkers(NamedTuple):
    """Agents or tracers that each look at their own surroundings."""

    positions: Cells
    targets: Cells
    moves: Floats  # [walker, edge]: 1 on the edge taken
    key: np.uint64


def new_walkers(positions: Cells, z: int, key: np.uint64) -> Walkers:
    return Walkers(positions, positions.copy(), np.zeros((positions.size, z)), key)


@jit
def choose_targets(
    worker: Worker,
    law: Law,
    around: Surroundings,
    walkers: Walkers,
    tick: int,
    law_work: LawWork,
    work: DrawWork,
) -> None:
    """Decide where this worker's share of the walkers go, without moving them yet."""
    z, D = around.neighbours.shape[1], blind_rate(law)
    start, stop = share(worker, walkers.positions.size, BATCH)
    for first in range(start, stop, BATCH):
        sites = walkers.positions[first : min(first + BATCH, stop)]
        look_ahead(around, walkers.positions, first)
        move_probabilities(law, around, sites, law_work.p, law_work)
        draw_digits(work, walkers.key, first, sites.size, tick)
        targets, moves = walkers.targets[first:], walkers.moves[first : first + sites.size]
        moves.reshape(moves.size)[:] = 0.0
        for k in range(sites.size):
            targets[k] = sites[k]
            digit = work.digits[k]
            if digit <= _reach(D, law_work.p[k]):
                edge = choose_edge(D, law_work.p[k], digit, walkers.key, first + k, tick)
                if edge < z:
                    targets[k], moves[k, edge] = around.neighbours[sites[k], edge], 1.0


@jit
def look_ahead(around: Surroundings, sites: Cells, first: int) -> None:
    """On a large lattice each walker misses the cache, so ask early for what coming batches need:
    the rows of neighbours two batches on, and the values that those rows point to one batch on."""
    z = around.neighbours.shape[1]
    for cell in sites[first + 2 * BATCH : first + 3 * BATCH]:
        prefetch(around.neighbours, cell * z)
    for cell in sites[first + BATCH : first + 2 * BATCH]:
        for edge in range(z):
            prefetch(around.S, around.neighbours[cell, edge])


@inline
def _reach(D: float, p: Floats) -> float:
    """No higher digit can move, which spares most walkers the search."""
    end = D * p.size
    for edge in range(p.size):
        end += max(p[edge] - D, 0.0)
    return end * BASE
