"""The hot loop: a block of agents draws against thresholds worked out for each cell.

It makes exactly the moves that `choose_edge` would, and calls that only for ties.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Integers
from particles.kernels.choice import BASE, DRAWN_AT_ONCE, Diffusion, choose_edge, draw_at
from particles.kernels.jit import inline, outlined
from particles.kernels.law import ask
from particles.kernels.machine.intrinsics import prefetch, seldom
from particles.kernels.machine.lanes import (
    LANES,
    OVERREAD,
    at_most,
    at_most_looked_up,
    below,
    first_at_least,
    lanes_set,
    load_words,
    lowest_lane,
)
from particles.kernels.machine.vectors import store_run, use_widest_vectors
from particles.kernels.step import BATCH, BLOCK, Call, Thread, share

_MOVERS, _CLIMBERS, _TIES = range(3)
_UNROLLED = 6
_ONE, _ALL = np.uint64(1), np.uint64(2**64 - 1)
_POSITIONS_PER_LINE = 16  # at least


class Thresholds(NamedTuple):
    bounds: NDArray[np.uint16]  # [cell × edge]: the draw at the end of the edge's Weber share
    reach: NDArray[np.uint16]  # [cell]: the last of its bounds; an agent that draws more stays


def new_thresholds(cells: int, z: int) -> Thresholds:
    return Thresholds(np.zeros(cells * z + OVERREAD, np.uint16), np.zeros(cells, np.uint16))


def new_positions(agents: Integers, *, is_crowded: bool) -> Cells:
    """So many agents in each cell. They are read in whole groups, so some spare ones follow.

    A crowd streams through memory in every tick, so where 16 bits can name a cell it gets no more.
    """
    is_narrow = is_crowded and agents.size <= 2**16
    cells = np.arange(agents.size, dtype=np.uint16 if is_narrow else np.uint32)
    padded: Cells = np.repeat(np.append(cells, cells[0]), np.append(agents, LANES))
    return padded[:-LANES]


class Walk(NamedTuple):
    """All that decides the moves of one population."""

    positions: Cells  # from `new_positions`
    key: np.uint64
    law: Call
    diffusion: Diffusion
    thresholds: Thresholds
    cells: Cells
    neighbours: Cells
    targets: Cells  # the neighbours again, as [cell × edge]


def set_thresholds(walk: Walk, thread: Thread, _tick: int) -> None:
    use_widest_vectors()
    z, D, p = walk.neighbours.shape[1], walk.diffusion.D, thread.p
    start, stop = share(thread, walk.cells.size, BATCH)
    for first in range(start, stop, BATCH):
        cells = walk.cells[first : min(first + BATCH, stop)]
        ask(walk.law, thread, cells, p)
        bounds, reach = walk.thresholds.bounds[first * z :], walk.thresholds.reach[first:]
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
    """Give one tick to a block of agents. Each move adds `weight` to `moves[cell × edge]`."""
    block = walk.positions[first:stop]
    _mark_movers(walk, thread, block, first, tick)
    _aim_climbers(walk, thread, block)
    _move_marked(walk, thread, block, moves, weight)
    for group in range((block.size + LANES - 1) // LANES):
        ties = thread.masks[_TIES, group]
        while seldom(ties != 0):  # About one agent in 8,000.
            agent, ties = group * LANES + lowest_lane(ties), ties & (ties - _ONE)
            edge = _break_tie(walk, thread, first + agent, int(thread.draws[agent]), tick)
            if edge >= 0:
                block[agent] = walk.targets[edge]
                moves[edge] += weight


@inline
def _mark_movers(walk: Walk, thread: Thread, block: Cells, first_agent: int, tick: int) -> None:
    """Draw, and mark who moves and who of those climbs, in masks of 64 agents.

    Most agents stay, and which do is a coin toss that would defeat the branch predictor. So this
    pass has no branch on it, and the later ones touch only the movers. Drawing is all arithmetic
    and looking up is all loads, so side by side they overlap.
    """
    masks, groups = thread.masks, (block.size + LANES - 1) // LANES
    for group in range(groups):
        first = group * LANES
        _fetch_next_block(block, first)
        if first % DRAWN_AT_ONCE == 0:
            draw_at(thread, first, walk.key, first_agent, tick)
        draws, cells = thread.draws[first:], block[first:]
        movers = at_most_looked_up(draws, walk.thresholds.reach, cells)
        blind = at_most(draws, walk.diffusion.last_draw)
        is_clear = _aim_blind_moves(walk, draws, cells, thread.sites[first:])
        masks[_MOVERS, group], masks[_CLIMBERS, group] = movers | blind, movers & ~blind
        masks[_TIES, group] = blind & ~is_clear
    for kind in (_MOVERS, _CLIMBERS, _TIES):  # The last group may reach past the block.
        masks[kind, groups - 1] &= _ALL >> np.uint64(groups * LANES - block.size)


@inline
def _fetch_next_block(block: Cells, first: int) -> None:
    """Half a group's worth. Two passes share the fetching, as memory is slower than either."""
    for line in range(LANES // 2 // _POSITIONS_PER_LINE):
        prefetch(block, BLOCK + first + line * _POSITIONS_PER_LINE)


@inline
def _aim_blind_moves(walk: Walk, draws: NDArray[np.uint16], cells: Cells, edges: Cells) -> Any:
    """`diffusion_edge` for a whole group, which costs less than for its diffusers one by one."""
    diffusion, z = walk.diffusion, walk.neighbours.shape[1]
    scaled = load_words(draws) * diffusion.per_draw
    store_run(edges, 0, load_words(cells) * z + (scaled >> diffusion.bits))
    return below(scaled & ((1 << diffusion.bits) - 1), diffusion.unsafe)


@inline
def _aim_climbers(walk: Walk, thread: Thread, block: Cells) -> None:
    bounds, draws = walk.thresholds.bounds, thread.draws
    for k in range(_list_climbers(thread, block.size)):
        agent = thread.listed[k]
        edge = first_at_least(bounds, block[agent] * walk.neighbours.shape[1], draws[agent])
        thread.sites[agent] = edge
        if seldom(bounds[edge] == draws[agent]):
            thread.masks[_TIES, agent // LANES] |= _ONE << np.uint64(agent % LANES)


@inline
def _move_marked(walk: Walk, thread: Thread, block: Cells, moves: Cells, weight: int) -> None:
    for group in range((block.size + LANES - 1) // LANES):
        _fetch_next_block(block, group * LANES + LANES // 2)
        marked = thread.masks[_MOVERS, group] & ~thread.masks[_TIES, group]
        edges, positions = thread.sites[group * LANES :], block[group * LANES :]
        while marked:
            lane = lowest_lane(marked)
            edge = edges[lane]
            positions[lane] = walk.targets[edge]
            moves[edge] += weight
            marked &= marked - _ONE


@inline
def _list_climbers(thread: Thread, agents: int) -> int:
    """A group has only a few, and a loop over so few ends on a mispredicted branch. So a fixed
    number is written whatever the mask holds, and only the true ones are kept."""
    count = 0
    for group in range((agents + LANES - 1) // LANES):
        marked, written = thread.masks[_CLIMBERS, group], count
        count += lanes_set(marked)
        while True:
            for _ in range(_UNROLLED):
                thread.listed[written] = group * LANES + lowest_lane(marked)
                marked &= marked - _ONE
                written += 1
            if written >= count:
                break
    return count


@outlined
def _break_tie(walk: Walk, thread: Thread, agent: int, drawn: int, tick: int) -> int:
    """The agent's move as `cell × z + edge`, or −1. It takes its cell's p in full."""
    z = walk.neighbours.shape[1]
    thread.sites[0] = cell = walk.positions[agent]
    ask(walk.law, thread, thread.sites[:1], thread.p)
    edge = choose_edge(walk.diffusion.D, thread.p[:z], drawn, walk.key, agent, tick)
    return int(cell * z + edge) if edge < z else -1
