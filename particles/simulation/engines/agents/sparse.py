"""The loop for few agents on many cells. A tick never touches an empty region."""

from particles.array_types import Floats
from particles.kernels.bins import tally
from particles.kernels.jit import jit
from particles.kernels.law import LawWork
from particles.kernels.threads import Worker, meet
from particles.simulation.engines.base import Ticks
from particles.simulation.engines.choice import DrawWork, Walkers, choose_targets


@jit
def run_sparse(
    worker: Worker,
    ticks: Ticks,
    agents: Walkers,
    ones: Floats,
    C: Floats,
    law_work: LawWork,
    work: DrawWork,
) -> None:
    for tick in range(ticks.start, ticks.stop):
        choose_targets(worker, ticks.law, ticks.around, agents, tick, law_work, work)
        meet(worker)
        tally(worker, ticks.bins, ticks.around, agents.positions, ones, agents.moves)
        meet(worker)
        if worker.number == 0:
            for agent in range(agents.positions.size):
                source, target = agents.positions[agent], agents.targets[agent]
                if target != source:
                    C[source] -= 1.0
                    C[target] += 1.0
                    agents.positions[agent] = target
        meet(worker)
