"""The hot loop: a block of agents draws against thresholds worked out for each cell.

It makes exactly the moves that `choose_edge` would, and calls that only for ties.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Integers, Positions
from particles.kernels.choice import BASE, DRAWN_AT_ONCE, Diffusion, choose_edge, draw_at
from particles.kernels.exits import first_exit
from particles.kernels.jit import inline, outlined
from particles.kernels.law import ask
from particles.kernels.machine.intrinsics import seldom
from particles.kernels.machine.lanes import (
    LANES,
    at_most,
    below,
    first_lanes,
    load_words,
    look_up,
    prefetch_lanes,
)
from particles.kernels.machine.sieve import append_marked
from particles.kernels.machine.vectors import store_run, use_widest_vectors
from particles.kernels.step import BATCH, BLOCK, Call, Thread, share


class Thresholds(NamedTuple):
    bounds: NDArray[np.uint16]  # [exit]: the draw at the end of its Weber share
    reach: NDArray[np.uint16]  # [cell]: the last of its bounds; an agent that draws more stays


def new_thresholds(cells: int, exits: int) -> Thresholds:
    return Thresholds(np.zeros(exits, np.uint16), np.zeros(cells, np.uint16))


def new_positions(agents: Integers, *, is_crowded: bool) -> Positions:
    """So many agents in each cell. They are read in whole groups, so some spare ones follow.

    A crowd streams through memory in every tick, so where 16 bits can name a cell it gets no more.
    """
    is_narrow = is_crowded and agents.size <= 2**16
    cells = np.arange(agents.size, dtype=np.uint16 if is_narrow else np.uint32)
    padded: Positions = np.repeat(np.append(cells, cells[0]), np.append(agents, DRAWN_AT_ONCE))
    return padded[:-DRAWN_AT_ONCE]


class Walk(NamedTuple):
    """All that decides the moves of one population."""

    positions: Positions  # from `new_positions`
    key: np.uint64
    law: Call
    diffusion: Diffusion
    thresholds: Thresholds
    cells: Cells
    neighbours: Cells
    targets: Positions  # [exit]: the neighbours again
    origins: Positions  # [thread, mover]: their cells, which belong with `Thread.movers`


def set_thresholds(walk: Walk, thread: Thread, _tick: int) -> None:
    use_widest_vectors()
    z, D, p = walk.neighbours.shape[1], walk.diffusion.D, thread.p
    start, stop = share(thread, walk.cells.size, BATCH)
    for first in range(start, stop, BATCH):
        cells = walk.cells[first : min(first + BATCH, stop)]
        ask(walk.law, thread, cells, p)
        bounds = walk.thresholds.bounds[first_exit(first, z) :]
        reach = walk.thresholds.reach[first:]
        for k in range(cells.size):
            end, bound = D * z, np.int32(0)
            for edge in range(z):
                end += max(p[k * z + edge] - D, 0.0)
                bounds[k * z + edge] = bound = np.int32(min(end * BASE, BASE - 1.0))
            reach[k] = bound


@inline
def move_block(
    walk: Walk, thread: Thread, first: int, stop: int, tick: int, moves: Cells, weight: int
) -> None:
    """Give one tick to a block of agents. Each move adds `weight` to `moves[exit]`."""
    block, movers = walk.positions[first:stop], thread.movers
    count = _list_movers(walk, thread, block, first, tick)
    climbers = _aim_blind_moves(walk, thread, count)
    count = _aim_climbers(walk, thread, count, climbers, first, tick)
    for k in range(count):
        taken = movers.exits[k]
        block[movers.agents[k]] = walk.targets[taken]
        moves[taken] += weight


@inline
def _list_movers(walk: Walk, thread: Thread, block: Positions, first_agent: int, tick: int) -> int:
    """Draw, and list those whose draw is within their cell's reach.

    Most agents stay, and which do is a coin toss that would defeat the branch predictor. So nothing
    here branches on it, and the later passes see only the movers. Drawing is all arithmetic and
    looking up is all loads, so side by side they overlap. Comparing would wait for both, and
    listing for that, so each has a loop of its own.
    """
    movers, draws, reaches, count = thread.movers, thread.draws, thread.reaches, 0
    for first in range(0, block.size, DRAWN_AT_ONCE):
        draw_at(thread, first, walk.key, first_agent, tick)
        for group in range(first, first + DRAWN_AT_ONCE, LANES):
            prefetch_lanes(block[BLOCK + group :])
            look_up(walk.thresholds.reach, block[group:], reaches[group:])
    for first in range(0, block.size, LANES):
        marked = at_most(draws[first:], reaches[first:]) & first_lanes(block.size - first)
        thread.marks[first // LANES] = marked
    lists = movers.agents, walk.origins[thread.number], movers.draws
    for first in range(0, block.size, LANES):
        sources = first, block[first:], draws[first:]
        count = append_marked(thread.marks[first // LANES], sources, lists, count)
    return count


@inline
def _aim_blind_moves(walk: Walk, thread: Thread, count: int) -> int:
    """`diffusion_edge` for all movers at once. Those that it cannot settle are listed."""
    diffusion, z, movers, left = walk.diffusion, walk.neighbours.shape[1], thread.movers, 0
    for first in range(0, count, LANES):
        draws, cells = movers.draws[first:], load_words(walk.origins[thread.number][first:])
        scaled = load_words(draws) * diffusion.per_draw
        store_run(movers.exits, first, first_exit(cells, z) + (scaled >> diffusion.bits))
        is_clear = below(scaled & ((1 << diffusion.bits) - 1), diffusion.unsafe)
        unsettled = ~(at_most(draws, diffusion.last_draw) & is_clear) & first_lanes(count - first)
        left = append_marked(unsettled, (first,), (thread.listed,), left)
    return left


@inline
def _aim_climbers(
    walk: Walk, thread: Thread, count: int, climbers: int, first_agent: int, tick: int
) -> int:
    """Return how many still move. Going backwards, the last can take the place of one who stays."""
    bounds, movers, z = walk.thresholds.bounds, thread.movers, walk.neighbours.shape[1]
    for back in range(climbers):
        k = thread.listed[climbers - 1 - back]
        cell, drawn = np.int64(walk.origins[thread.number, k]), np.int64(movers.draws[k])
        taken = first = first_exit(cell, z)
        for edge in range(z - 1):
            taken += bounds[first + edge] < drawn
        if seldom(bounds[taken] == drawn) or seldom(drawn <= walk.diffusion.last_draw):
            taken = _break_tie(walk, thread, first_agent + movers.agents[k], drawn, tick)
            if taken < 0:
                count -= 1
                taken, movers.agents[k] = movers.exits[count], movers.agents[count]
        movers.exits[k] = taken
    return count


@outlined
def _break_tie(walk: Walk, thread: Thread, agent: int, drawn: Any, tick: int) -> int:
    """The agent's exit, or −1. About one in 8,000 comes here, and takes its cell's p in full."""
    z = walk.neighbours.shape[1]
    thread.sites[0] = cell = walk.positions[agent]
    ask(walk.law, thread, thread.sites[:1], thread.p)
    edge = choose_edge(walk.diffusion.D, thread.p[:z], drawn, walk.key, agent, tick)
    return int(first_exit(np.int64(cell), z) + edge) if edge < z else -1
