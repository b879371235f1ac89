"""One population's move statistics, phase by phase, in memory that does not grow with ticks."""

import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats, Integers, State
from particles.kernels.bins import (
    Bins,
    Occupied,
    Sums,
    add_trials,
    first_row_for,
    new_bins,
    occupied,
    refill,
)
from particles.kernels.law import Surroundings
from particles.kernels.pairs import Pairs, fold


@dataclass
class EdgeCounts:
    """Plain counts for a phase whose sensed field stands still, to be binned once at its end."""

    phase: int
    sensed: Floats
    visits: Integers  # [thread, cell]
    moves: Integers  # [cell × edge]


class MoveStatistics:
    """Bins are large and mostly empty, so those of a phase that is closed are packed away."""

    def __init__(self, neighbours: Cells, highest: Callable[[int], float], threads: int) -> None:
        self._neighbours, self._highest_sensed, self._threads = neighbours, highest, threads
        self._open: dict[int, tuple[Bins, Pairs]] = {}
        self._packed: dict[int, Occupied] = {}
        self._edges: EdgeCounts | None = None
        self._folded_at = 0

    def open(self, phase: int, pairs: Pairs, sites: int) -> Bins:
        self.close(phase)
        bins = self._new_bins(phase, self._packed.pop(phase, None), sites, is_busy=not pairs.side)
        self._open[phase] = bins, pairs
        return bins

    def close(self, phase: int, *, is_over: bool = False) -> None:
        if phase in self._open:
            found = self._look(phase)
            self._packed[phase] = found.merged() if is_over else found
            del self._open[phase]

    def make_room(self, tick: int) -> int:
        """Fold the tables of pairs if they may be full. Return the tick up to which they hold."""
        most = min((pairs.most_ticks for _, pairs in self._open.values()), default=sys.maxsize)
        if tick - self._folded_at >= most:
            self._folded_at = tick
            for bins, pairs in self._open.values():
                fold(pairs, bins)
        return self._folded_at + most

    def edge_counts(self, phase: int, sensed: Floats) -> EdgeCounts:
        """They are kept for one phase at a time."""
        if self._edges is not None and self._edges.phase != phase:
            self.bin_edges()
        if self._edges is None:
            self._edges = new_edge_counts(phase, sensed, self._neighbours, self._threads)
        return self._edges

    def bin_edges(self) -> None:
        """Before the field that they were counted on gives way to another."""
        if self._edges is not None:
            self._packed[self._edges.phase] = self._with_edges(self._edges)
            self._edges = None

    def shelve(self, phase: int, put: Callable[[NDArray[Any]], NDArray[Any]]) -> None:
        """Swap the arrays of a phase that is over for the copies that `put` keeps elsewhere."""
        if (held := self._packed.get(phase)) is not None:
            self._packed[phase] = Occupied(put(held.slots), put(held.sums), held.first_row)

    def sums_by_phase(self, phases: Collection[int] | None = None) -> dict[int, Sums]:
        """Everything so far. Looking changes nothing, not even a later rounding."""
        contents = self._contents()
        if self._edges is not None:
            contents[self._edges.phase] = self._with_edges(self._edges)
        asked = contents.keys() if phases is None else contents.keys() & phases
        return {phase: contents[phase].merged().sums for phase in sorted(asked)}

    def state(self) -> State:
        state: State = {}
        for phase, (slots, sums, first_row) in self._contents().items():
            state |= {f"slots.{phase}": slots, f"sums.{phase}": sums}
            state[f"first_row.{phase}"] = np.array(first_row)
        if (edges := self._edges) is not None:
            state |= {
                "phase": np.array(edges.phase),
                "sensed": edges.sensed,
                "visits": edges.visits.sum(axis=0, keepdims=True),
                "moves": edges.moves[None],
            }
        return state

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        phases = [int(key.removeprefix("sums.")) for key in state if key.startswith("sums.")]
        self._open, self._edges = {}, None
        self._packed, self._folded_at = {}, 0
        for phase in phases:
            row = state.get(f"first_row.{phase}")  # Release 0.1.0 kept none.
            first_row = first_row_for(self._highest_sensed(phase)) if row is None else int(row)
            self._packed[phase] = Occupied(
                state[f"slots.{phase}"], state[f"sums.{phase}"], first_row
            )
        if "phase" in state:
            edges = self.edge_counts(int(state["phase"]), state["sensed"])
            edges.visits[:1], edges.moves[None] = state["visits"], state["moves"]

    def _contents(self) -> dict[int, Occupied]:
        return self._packed | {phase: self._look(phase) for phase in self._open}

    def _look(self, phase: int) -> Occupied:
        bins, pairs = self._open[phase]
        fold(pairs, bins)
        return occupied(bins)

    def _new_bins(
        self, phase: int, packed: Occupied | None, sites: int = 1, *, is_busy: bool = True
    ) -> Bins:
        bins = new_bins(self._highest_sensed(phase), sites, is_busy=is_busy)
        return bins if packed is None else refill(bins, packed)

    def _with_edges(self, edges: EdgeCounts) -> Occupied:
        bins = self._new_bins(edges.phase, self._packed.get(edges.phase))
        visits = edges.visits.sum(axis=0)
        sites = np.flatnonzero(visits).astype(np.uint32)
        moves = edges.moves.reshape(self._neighbours.shape)[sites].astype(np.float64)
        around = Surroundings(self._neighbours, edges.sensed, edges.sensed)
        add_trials(bins, around, sites, visits[sites].astype(np.float64), moves)
        return occupied(bins)


def new_edge_counts(phase: int, sensed: Floats, neighbours: Cells, threads: int) -> EdgeCounts:
    visits = np.zeros((threads, len(neighbours)), np.int64)
    return EdgeCounts(phase, sensed, visits, np.zeros(neighbours.size, np.int64))
