"""From a setup to states and frames: the engines, and the tick that drives them."""

from particles.simulation.interventions import with_attractor, with_fewer_agents, with_more_agents
from particles.simulation.recorders import RECORDERS, Labels, Snapshots, density_labels, widened
from particles.simulation.recording import Recording, Series
from particles.simulation.world import World, new_world

__all__ = [
    "RECORDERS",
    "Labels",
    "Recording",
    "Series",
    "Snapshots",
    "World",
    "density_labels",
    "new_world",
    "widened",
    "with_attractor",
    "with_fewer_agents",
    "with_more_agents",
]
