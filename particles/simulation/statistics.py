"""One population's move statistics, phase by phase."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, Integers, State
from particles.kernels.bins import Bins, Sums, new_bins, occupied, refill, tally
from particles.kernels.law import Surroundings
from particles.kernels.threads import run_crew
from particles.lattice.base import Lattice

# Bins are large and mostly empty, so those of phases long past are packed away.
_OPEN_PHASES = 8


@dataclass
class EdgeCounts:
    """Plain counts for a phase whose sensed field stands still, to be binned once at its end."""

    phase: int
    sensed: Floats
    visits: Integers  # [worker, cell]
    moves: Integers  # [worker, cell × edge]


class Ledger:
    def __init__(self, lattice: Lattice, highest_sensed: Callable[[int], float]) -> None:
        self._lattice, self._highest_sensed = lattice, highest_sensed
        self._open: dict[int, Bins] = {}
        self._packed: dict[int, tuple[Integers, Sums]] = {}
        self._edges: EdgeCounts | None = None

    def bins(self, phase: int) -> Bins:
        if phase not in self._open:
            if len(self._open) == _OPEN_PHASES:
                oldest = next(iter(self._open))
                self._packed[oldest] = occupied(self._open.pop(oldest))
            self._open[phase] = self._new_bins(phase, self._packed.pop(phase, None))
        return self._open[phase]

    def edge_counts(self, phase: int, sensed: Floats, workers: int) -> EdgeCounts:
        edges = self._edges
        if edges is not None and edges.phase != phase:
            self._fold(edges, self.bins(edges.phase))
            edges = None
        if edges is None or len(edges.visits) != workers:
            cells, z = self._lattice.neighbours.shape
            visits, moves = (np.zeros((workers, n), np.int64) for n in (cells, cells * z))
            if edges is not None:  # From a checkpoint, which does not know the crew.
                visits[0], moves[0] = edges.visits.sum(axis=0), edges.moves.sum(axis=0)
            edges = EdgeCounts(phase, sensed, visits, moves)
        self._edges = edges
        return edges

    def sums_by_phase(self) -> dict[int, Sums]:
        """Everything so far. Looking changes nothing, not even a later rounding."""
        contents = self._contents()
        if self._edges is not None:
            phase = self._edges.phase
            bins = self._new_bins(phase, contents.get(phase))
            self._fold(self._edges, bins)
            contents[phase] = occupied(bins)
        return {phase: contents[phase][1] for phase in sorted(contents)}

    def state(self) -> State:
        state: State = {}
        for phase, (slots, sums) in self._contents().items():
            state |= {f"slots.{phase}": slots, f"sums.{phase}": sums}
        if (edges := self._edges) is not None:
            state |= {
                "phase": np.array(edges.phase),
                "sensed": edges.sensed,
                "visits": edges.visits.sum(axis=0, keepdims=True),
                "moves": edges.moves.sum(axis=0, keepdims=True),
            }
        return state

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        phases = [int(key.removeprefix("sums.")) for key in state if key.startswith("sums.")]
        self._open = {}
        self._packed = {
            phase: (state[f"slots.{phase}"], state[f"sums.{phase}"]) for phase in phases
        }
        if "phase" in state:
            phase = int(state["phase"])
            self._edges = EdgeCounts(phase, state["sensed"], state["visits"], state["moves"])

    def _contents(self) -> dict[int, tuple[Integers, Sums]]:
        return self._packed | {phase: occupied(bins) for phase, bins in self._open.items()}

    def _new_bins(self, phase: int, packed: tuple[Integers, Sums] | None) -> Bins:
        bins = new_bins(self._highest_sensed(phase))
        return bins if packed is None else refill(bins, *packed)

    def _fold(self, edges: EdgeCounts, bins: Bins) -> None:
        neighbours = self._lattice.neighbours
        visits = edges.visits.sum(axis=0)
        sites = np.flatnonzero(visits).astype(np.uint32)
        moves = edges.moves.reshape(-1, *neighbours.shape)[:, sites].sum(axis=0, dtype=np.float64)
        around = Surroundings(neighbours, edges.sensed, edges.sensed)
        agents = visits[sites].astype(np.float64)
        run_crew(1, lambda worker: tally(worker, bins, around, sites, agents, moves))
