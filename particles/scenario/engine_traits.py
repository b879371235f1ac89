"""What a scenario must know of each engine before one exists: what it takes, and what it needs."""

from collections.abc import Callable
from dataclasses import dataclass

from particles import limits
from particles.lattice import Lattice

# Below this many agents in a cell, on average, the `agents` engine may go agent by agent.
SPARSE_BELOW = 4


@dataclass(frozen=True, kw_only=True)
class EngineTraits:
    is_stochastic: bool
    most_agents: float
    # The most bytes that one population needs, given the lattice, its agents and the threads.
    memory: Callable[[Lattice, float, int], float]
    # A rough cost, which only chooses how many threads to start and how much to compare.
    nanoseconds_per_edge: float
    meaningless_keys: tuple[str, ...] = ()
    meaningless_tables: tuple[str, ...] = ()


def most_agent_threads(lattice: Lattice, agents: float, threads: int) -> int:
    """Each thread brings a count for every edge, which must not outweigh its share of agents."""
    return min(threads, max(4, int(agents // lattice.cells)))


def _agents_memory(lattice: Lattice, agents: float, threads: int) -> float:
    edges = lattice.cells * lattice.z
    sparse = agents * (16 + 8 * lattice.z) * (agents < SPARSE_BELOW * lattice.cells)
    return 4 * agents + sparse + edges * (23 + 13 * most_agent_threads(lattice, agents, threads))


def _flows_memory(lattice: Lattice, _agents: float, _threads: int) -> float:
    return 16 * lattice.cells * lattice.z


def _counts_memory(lattice: Lattice, agents: float, threads: int) -> float:
    """With room for moves that wait to be tallied."""
    return _flows_memory(lattice, agents, threads) + 8 * lattice.cells * (lattice.z + 1)


def _laplacian_memory(lattice: Lattice, _agents: float, _threads: int) -> float:
    return lattice.cells * (24 + 8 * lattice.z)


ENGINE_TRAITS = {
    "agents": EngineTraits(
        is_stochastic=True, most_agents=limits.AGENTS, memory=_agents_memory, nanoseconds_per_edge=5
    ),
    "counts": EngineTraits(
        is_stochastic=True,
        most_agents=limits.COUNTED_AGENTS,
        memory=_counts_memory,
        nanoseconds_per_edge=20,
    ),
    "meanfield": EngineTraits(
        is_stochastic=False, most_agents=1e300, memory=_flows_memory, nanoseconds_per_edge=3
    ),
    "laplacian": EngineTraits(
        is_stochastic=False,
        most_agents=1e300,
        memory=_laplacian_memory,
        nanoseconds_per_edge=0.1,
        meaningless_keys=(
            *("senses", "rule", "response", "exponent", "power"),
            *("threshold", "ceiling", "radius", "delay", "species", "attractor", "signal"),
        ),
        meaningless_tables=("species", "attractor", "signal"),
    ),
}
