"""An amount sent along each edge in each tick: the `counts` and `meanfield` engines."""

from typing import NamedTuple

import numpy as np

from particles.array_types import Cells, Floats
from particles.kernels.bins import Trials, is_tallied
from particles.kernels.law import ask
from particles.kernels.pairs import Pairs, count_batch
from particles.kernels.sampling.multinomial import draw_departures
from particles.kernels.step import BATCH, Call, Thread, share


class Flows(NamedTuple):
    density: Floats
    flow: Floats  # [cell, edge]
    flat_flow: Floats
    cells: Cells
    incoming: Cells


class Sending(NamedTuple):
    flows: Flows
    law: Call


class Drawing(NamedTuple):
    flows: Flows
    law: Call
    key: np.uint64
    pairs: Pairs
    rest: Trials


def send_expected(job: Sending, thread: Thread, _tick: int) -> None:
    """flow(i→j) = C_i p(i→j)"""
    C, flow, cells = job.flows.density, job.flows.flow, job.flows.cells
    z = flow.shape[1]
    start, stop = share(thread, cells.size, BATCH)
    for first in range(start, stop, BATCH):
        last = min(first + BATCH, stop)
        ask(job.law, thread, cells[first:last], thread.p)
        for k in range(last - first):
            for edge in range(z):
                flow[first + k, edge] = thread.p[k * z + edge] * C[first + k]


def send_drawn(job: Drawing, thread: Thread, tick: int) -> None:
    """One exact multinomial draw for each cell, however many agents it holds."""
    C, flow, cells = job.flows.density, job.flows.flow, job.flows.cells
    start, stop = share(thread, cells.size, BATCH)
    for first in range(start, stop, BATCH):
        last = min(first + BATCH, stop)
        ask(job.law, thread, cells[first:last], flow[first])
        draw_departures(C[first:last], flow[first:last], job.key, first, tick, thread.binomials)
        if is_tallied(job.rest):
            count_batch(job.pairs, job.rest, thread, first, C[first:last], flow[first])


def settle(flows: Flows, thread: Thread, _tick: int) -> None:
    """C_i += Σ flow(j→i) − Σ flow(i→j)"""
    C, flow = flows.density, flows.flow
    start, stop = share(thread, C.size, BATCH)
    for i in range(start, stop):
        leaving = arriving = 0.0
        for edge in range(flow.shape[1]):
            leaving += flow[i, edge]
            arriving += flows.flat_flow[flows.incoming[i, edge]]
        # When all leave a cell of the mean field, rounding must not take it below zero.
        C[i] = max(C[i] - leaving, 0.0) + arriving
