"""How one agent turns its random number into a move.

Its number is U = (draw + rest) / 2**16. The unit interval holds first the z diffusion moves, of
width D each, then each edge's Weber move, of width p − D, and last the chance of staying. The
16-bit draw nearly always settles where U falls. The 52 bits of the rest are drawn only at a tie,
when it does not, so the law is exact at an eighth of a Philox call for each agent.
"""

import math
from typing import NamedTuple

import numpy as np

from particles.array_types import Floats
from particles.kernels.jit import inline, outlined
from particles.kernels.law import Law
from particles.kernels.machine.intrinsics import seldom
from particles.kernels.machine.vectors import counting_lanes
from particles.kernels.sampling.philox import fill_bits, uniform_pair
from particles.kernels.step import Thread

BASE = 2**16
_DRAWS_PER_CALL, _CALLS_AT_ONCE = 8, 16
DRAWN_AT_ONCE = _DRAWS_PER_CALL * _CALLS_AT_ONCE
_MARGIN = 0.01  # Far more than any rounding of D.
_calls_from = counting_lanes(_CALLS_AT_ONCE)


def blind_rate(law: Law) -> float:
    """The part of p that is the same on every edge. Exchange and avoidance have none."""
    return 0.0 if law.exchange or law.gamma < 0 else law.D


class Diffusion(NamedTuple):
    """Diffusion moves are the same in every cell, so a draw alone decides them.

    The edge is U / D. `draw × per_draw` is that from below, in 32 bits, of which `bits` are its
    fraction. From a fraction of `unsafe` on, the rest of U might carry it into the next edge.
    """

    D: float
    last_draw: int
    per_draw: int
    bits: int
    unsafe: int


def diffusion_of(D: float, z: int) -> Diffusion:
    last_draw, bits = min(int(D * z * BASE), BASE - 1), 32 - max(z - 1, 1).bit_length()
    per_draw = int(2**bits / max(D * BASE, 1.0) - _MARGIN)
    most_short = math.ceil((last_draw + 1) * (1 + 2 * _MARGIN))
    return Diffusion(D, last_draw, per_draw, bits, max(2**bits - per_draw - most_short, 0))


@inline
def diffusion_edge(diffusion: Diffusion, drawn: int) -> int:
    """The edge, where the draw alone shows a diffusion move; else −1."""
    scaled = drawn * diffusion.per_draw
    edge, fraction = scaled >> diffusion.bits, scaled & ((1 << diffusion.bits) - 1)
    return edge if (drawn <= diffusion.last_draw) & (fraction < diffusion.unsafe) else -1


@inline
def draw(thread: Thread, key: np.uint64, first_agent: int, agents: int, tick: int) -> None:
    """Fill `thread.draws` for consecutive agents, rounded up to a whole vector of calls."""
    for place in range(0, agents, DRAWN_AT_ONCE):
        draw_at(thread, place, key, first_agent, tick)


@inline
def draw_at(thread: Thread, place: int, key: np.uint64, first_agent: int, tick: int) -> None:
    """One vector of calls, which fills `thread.draws` from `place` on."""
    calls = _calls_from((first_agent + place) // _DRAWS_PER_CALL)
    fill_bits(thread.bits[2 * place // _DRAWS_PER_CALL :], key, calls, tick)


@inline
def choose_edge(D: float, p: Floats, drawn: int, key: np.uint64, agent: int, tick: int) -> int:
    """The edge that the agent takes, or `p.size` if it stays. A diffusion move may hit a wall.

    The shares that U has passed are counted, since a search would end on a mispredicted branch.
    """
    z, end, passed = p.size, 0.0, 0
    for share in range(2 * z):
        end = D * (share + 1) if share < z else end + max(p[share - z] - D, 0.0)
        room = end * BASE - drawn
        if seldom(abs(room - 0.5) <= 0.5):
            room -= _rest(key, agent, tick)
        passed += room <= 0.0
    return passed if passed < z else passed - z


@outlined
def _rest(key: np.uint64, agent: int, tick: int) -> float:
    return uniform_pair(key, agent, 1, tick)[0]
