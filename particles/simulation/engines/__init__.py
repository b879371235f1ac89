"""The engines, by the name that a scenario gives."""

from particles.simulation.engines.agents import Agents
from particles.simulation.engines.base import Engine
from particles.simulation.engines.flows import Counts, MeanField
from particles.simulation.engines.laplacian import Laplacian

ENGINES: dict[str, type[Engine]] = {
    "agents": Agents,
    "counts": Counts,
    "meanfield": MeanField,
    "laplacian": Laplacian,
}
