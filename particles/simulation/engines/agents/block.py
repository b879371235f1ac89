"""The hot loop: a block of agents draws against thresholds worked out for each cell.

It makes exactly the moves that `choose_edge` would, and calls that only for ties.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Digits, Floats
from particles.kernels.intrinsics import prefetch
from particles.kernels.jit import inline, jit
from particles.kernels.lanes import (
    LANES,
    OVERREAD,
    at_most,
    at_most_looked_up,
    first_at_least,
    lanes_set,
    lowest_lane,
)
from particles.kernels.law import BATCH, Law, LawWork, Surroundings, move_probabilities
from particles.simulation.engines.choice import (
    BASE,
    BLOCK,
    DrawWork,
    blind_rate,
    choose_edge,
    draw_digits,
)

_UNROLLED = 6
_ONE = np.uint64(1)
_POSITIONS_PER_LINE = 16


class Thresholds(NamedTuple):
    p: Floats  # [cell, edge]
    bounds: Digits  # [cell × edge]: the leading digit of the end of the edge's Weber share
    reach: Digits  # [cell]: the last of its bounds; an agent with a higher digit stays


def new_thresholds(cells: int, z: int) -> Thresholds:
    bounds = np.zeros(cells * z + OVERREAD, np.uint16)
    return Thresholds(np.zeros((cells, z)), bounds, np.zeros(cells, np.uint16))


class Diffusion(NamedTuple):
    """Diffusion moves are the same in every cell, so a digit alone decides them.

    The edge is U / D. `digit × per_digit` is that from below, with 32 bits of fraction. If the
    fraction is past `safe`, the rest of U might carry it into the next edge.
    """

    D: float
    last_digit: int
    per_digit: np.uint64
    safe: int


def diffusion_of(law: Law, z: int) -> Diffusion:
    D = blind_rate(law)
    per_digit = int(2**32 / max(D * BASE, 1.0)) - 1
    safe = 2**32 - per_digit - 4 * BASE
    return Diffusion(D, min(int(D * z * BASE), BASE - 1), np.uint64(per_digit), safe)


@jit
def set_thresholds(
    law: Law, around: Surroundings, cells: Cells, thresholds: Thresholds, work: LawWork
) -> None:
    """Work out the thresholds of a run of consecutive cells."""
    z, D = thresholds.p.shape[1], blind_rate(law)
    for first in range(0, cells.size, BATCH):
        sites = cells[first : first + BATCH]
        p = thresholds.p[sites[0] :]
        bounds, reach = thresholds.bounds[sites[0] * z :], thresholds.reach[sites[0] :]
        move_probabilities(law, around, sites, p, work)
        if z == 4:  # With z a constant, the compiler unrolls the edges and vectorises the cells.
            _set_bounds(p, D, sites.size, 4, bounds, reach)
        else:
            _set_bounds(p, D, sites.size, z, bounds, reach)


@inline
def _set_bounds(p: Floats, D: float, cells: int, z: int, bounds: Digits, reach: Digits) -> None:
    flat_p = p.reshape(p.size)
    for cell in range(cells):
        end, bound = D * z, np.int32(0)
        for edge in range(z):
            e = np.uint64(cell * z + edge)
            end += max(flat_p[e] - D, 0.0)
            bounds[e] = bound = np.int32(min(end * BASE, BASE - 1))
        reach[cell] = bound


@jit
def move_block(
    positions: Cells,
    first_agent: int,
    diffusion: Diffusion,
    thresholds: Thresholds,
    neighbours: Cells,
    moves: NDArray[np.integer],
    key: np.uint64,
    tick: int,
    work: DrawWork,
) -> None:
    """Give one tick to a block of agents, counting each move in `moves[cell × edge]`."""
    draw_digits(work, key, first_agent, positions.size, tick)
    _mark_movers(positions, diffusion.last_digit, thresholds.reach, work)
    z, targets = neighbours.shape[1], neighbours.reshape(neighbours.size)
    _diffuse(positions, diffusion, np.uint64(z), targets, moves, work)
    _climb(positions, thresholds.bounds, np.uint64(z), targets, moves, work)
    for first in range(0, positions.size, LANES):
        ties = work.ties[first // LANES]
        while ties:  # About one agent in 8,000.
            agent = first + int(np.int64(lowest_lane(ties)))
            ties &= ties - _ONE
            cell, digit = positions[agent], work.digits[agent]
            edge = choose_edge(
                diffusion.D, thresholds.p[cell], digit, key, first_agent + agent, tick
            )
            if edge < z:
                positions[agent] = neighbours[cell, edge]
                moves[cell * z + edge] += 1


@jit
def _mark_movers(positions: Cells, last_diffusing: int, reach: Digits, work: DrawWork) -> None:
    """Mark who may diffuse and who may climb, in masks of 64 agents.

    Most agents stay, and which do is a coin toss that would defeat the branch predictor. So this
    pass has no branch on it, and the later ones touch only the movers.
    """
    digits = work.digits
    for group in range((positions.size + LANES - 1) // LANES):
        first = group * LANES
        for line in range(0, LANES, _POSITIONS_PER_LINE):
            prefetch(positions, first + BLOCK + line)  # The next block streams in meanwhile.
        if first + LANES <= positions.size:
            movers = at_most_looked_up(digits, first, reach, positions)
        else:
            movers = np.uint64(0)
            for lane in range(positions.size - first):
                may_move = digits[first + lane] <= reach[positions[first + lane]]
                movers |= np.uint64(may_move) << np.uint64(lane)
        diffusers = at_most(digits, first, last_diffusing)
        work.diffusers[group], work.climbers[group] = movers & diffusers, movers & ~diffusers
        work.ties[group] = 0


@jit
def _diffuse(
    positions: Cells,
    diffusion: Diffusion,
    z: np.uint64,
    targets: Cells,
    moves: NDArray[np.integer],
    work: DrawWork,
) -> None:
    for group in range((positions.size + LANES - 1) // LANES):
        marked = work.diffusers[group]
        while marked:
            agent = np.uint64(group * LANES) + lowest_lane(marked)
            scaled = work.digits[agent] * diffusion.per_digit
            if np.uint32(scaled) > diffusion.safe:
                work.ties[group] |= _ONE << lowest_lane(marked)
            else:
                edge = positions[agent] * z + (scaled >> np.uint64(32))
                positions[agent] = targets[edge]
                moves[edge] += 1
            marked &= marked - _ONE


@jit
def _climb(
    positions: Cells,
    bounds: Digits,
    z: np.uint64,
    targets: Cells,
    moves: NDArray[np.integer],
    work: DrawWork,
) -> None:
    for k in range(_list_climbers(positions.size, work)):
        agent = work.listed[k]
        edge = first_at_least(bounds, positions[agent] * z, work.digits[agent])
        if bounds[edge] == work.digits[agent]:
            work.ties[agent // LANES] |= _ONE << np.uint64(agent % LANES)
        else:
            positions[agent] = targets[edge]
            moves[edge] += 1


@inline
def _list_climbers(agents: int, work: DrawWork) -> int:
    """A group has only a few, and a loop over so few ends on a mispredicted branch. So a fixed
    number is written whatever the mask holds, and only the true ones are kept."""
    count = 0
    for group in range((agents + LANES - 1) // LANES):
        marked, written = work.climbers[group], count
        count += lanes_set(marked)
        while True:
            for _ in range(_UNROLLED):
                work.listed[np.uint64(written)] = np.uint64(group * LANES) + lowest_lane(marked)
                marked &= marked - _ONE
                written += 1
            if written >= count:
                break
    return count
