"""The engines, by the name that a scenario gives."""

from particles.simulation.engines.agents.engine import Agents
from particles.simulation.engines.base import Engine
from particles.simulation.engines.counts import Counts
from particles.simulation.engines.laplacian import Laplacian
from particles.simulation.engines.meanfield import MeanField

ENGINES: dict[str, type[Engine]] = {
    "agents": Agents,
    "counts": Counts,
    "meanfield": MeanField,
    "laplacian": Laplacian,
}
