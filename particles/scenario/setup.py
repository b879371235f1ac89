"""The setup: a scenario with everything worked out that it leaves unsaid."""

import copy
import secrets
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from particles.array_types import Floats
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.kernels.sampling.multinomial import scatter
from particles.lattice import Grid, Lattice
from particles.scenario.engine_traits import ENGINE_TRAITS, EngineTraits
from particles.scenario.frames import frame_interval
from particles.scenario.model import Scenario, build_lattice
from particles.scenario.phase import CUSTOM
from particles.scenario.schedule import Schedule, schedule_of
from particles.scenario.species import Population, populations_of
from particles.scenario.start import Start, start_of


@dataclass(frozen=True, eq=False)
class Setup:
    """It is made once for a run, and every later stage asks it, never the files."""

    scenario: Scenario
    lattice: Lattice
    populations: list[Population]

    @cached_property
    def start(self) -> Start:
        """Built on first use, so that opening a stored run, or refusing a huge one, is quick."""
        return start_of(self.scenario, self.lattice, self.populations)

    @property
    def schedule(self) -> Schedule:
        return schedule_of(self.scenario)

    @property
    def engine(self) -> EngineTraits:
        return ENGINE_TRAITS[self.scenario.engine]

    @property
    def species(self) -> list[str]:
        return [population.name for population in self.populations]

    @property
    def longest_delay(self) -> int:
        return max(phase.delay if phase.senses == "density" else 0 for phase in self.scenario.phase)

    def with_scenario(self, scenario: Scenario) -> Self:
        """The same lattice and fields under other phases, another engine or another record."""
        twin = copy.copy(self)
        object.__setattr__(twin, "scenario", scenario)
        return twin

    def with_start(self, start: Start) -> Self:
        twin = copy.copy(self)
        vars(twin)["start"] = start
        return twin

    def first_density(self) -> Floats:
        """The density at tick 0: [species, cell]."""
        fields = self.start.fields
        density = np.zeros_like(fields)
        for k, (population, field) in enumerate(zip(self.populations, fields, strict=True)):
            if population.agents is None:
                density[k] = np.rint(field) if self.engine.is_stochastic else field
            elif self.engine.is_stochastic:
                key = philox_key(self.scenario.seed or 0, Purpose.PLACEMENT, k)
                density[k] = scatter(population.agents, field, key)
            else:
                density[k] = field / field.sum() * population.agents
        return density


def setup_of(scenario: Scenario) -> Setup:
    """The setup of a scenario just as it stands; see also `resolve`."""
    populations = populations_of(scenario.species, scenario.initial)
    return Setup(scenario, build_lattice(scenario), populations)


def resolve(scenario: Scenario, *, custom_response: bool = False) -> Setup:
    """The setup of a new run, whose scenario leaves nothing to chance or to a default rule."""
    setup = setup_of(scenario)
    update: dict[str, object] = {
        "seed": draw_seed() if scenario.seed is None else scenario.seed,
        "record": scenario.record.model_copy(update={"every": frame_interval(scenario)}),
    }
    if isinstance(setup.lattice, Grid):
        update["lattice"] = scenario.lattice.model_copy(update={"shape": setup.lattice.shape})
    if custom_response and all(phase.response != CUSTOM for phase in scenario.phase):
        update["phase"] = tuple(
            phase
            if phase.changed("rule", "response", "exponent")
            else phase.model_copy(update={"response": CUSTOM})
            for phase in scenario.phase
        )
    return setup.with_scenario(scenario.model_copy(update=update))


def draw_seed() -> int:
    """A fresh seed, short enough to pass through JSON and spreadsheets unchanged."""
    return secrets.randbelow(10**12)
