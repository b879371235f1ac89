"""The fields that a scenario starts from."""

from dataclasses import dataclass

import numpy as np

from particles import limits
from particles.array_types import Floats
from particles.errors import InputError
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.lattice import Lattice
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.scenario.model import Scenario, inputs_of
from particles.scenario.species import Population


@dataclass(frozen=True)
class Start:
    """The fields of a scenario, before any agent is placed."""

    fields: Floats  # [species, cell], each at its own scale
    totals: list[float]
    attractor: Floats | None


def start_of(scenario: Scenario, lattice: Lattice, populations: list[Population]) -> Start:
    if not lattice.is_open.any():
        raise InputError("lattice: the mask and the disc leave no cell open")
    fields = np.array([_field(scenario, lattice, k, one) for k, one in enumerate(populations)])
    is_stochastic = ENGINE_TRAITS[scenario.engine].is_stochastic
    totals = [
        float(
            (np.rint(field) if is_stochastic else field).sum() if one.agents is None else one.agents
        )
        for one, field in zip(populations, fields, strict=True)
    ]
    _check_totals(scenario, lattice, totals)
    attractor = None
    if scenario.attractor is not None:
        path = scenario.attractor.path
        grid = inputs_of(scenario).grid_covering(lattice.shape, path, "attractor.path")
        attractor = grid.ravel() * lattice.is_open
    return Start(fields, totals, attractor)


def tallies_transitions(scenario: Scenario) -> bool:
    return ENGINE_TRAITS[scenario.engine].is_stochastic and scenario.record.transitions is not False


def _field(scenario: Scenario, lattice: Lattice, index: int, population: Population) -> Floats:
    is_shared = population.initial is scenario.initial
    table = "initial" if is_shared else f"species.{index}.initial"
    key = philox_key(scenario.seed or 0, Purpose.FIELD, 0 if is_shared else index + 1)
    try:
        with np.errstate(all="ignore"):
            shaped = population.initial.field(lattice, key, inputs_of(scenario))
            field = shaped.ravel() * lattice.is_open
            total = field.sum()
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    if not total < 1e280:
        raise InputError(f"{table}: the field is too large to compute with. Scale it down")
    if total == 0:
        raise InputError(
            f"{table}: the field is zero in every open cell, so there is no one to move"
        )
    return field


def _check_totals(scenario: Scenario, lattice: Lattice, totals: list[float]) -> None:
    total, most = sum(totals), ENGINE_TRAITS[scenario.engine].most_agents
    if total == 0:
        raise InputError("initial: there are no agents. Set initial.agents, or raise the field")
    if total > most:
        hint = ' Use engine = "counts", whose memory does not grow with the agents.'
        raise InputError(
            f"initial.agents: {total:,.0f} agents are too many for the {scenario.engine} engine, "
            f"where at most {most:,.0f} fit.{hint if total <= limits.COUNTED_AGENTS else ''}"
        )
    if scenario.engine == "agents" and scenario.record.tracks > max(totals):
        raise InputError(
            f"record.tracks = {scenario.record.tracks:,}, but there are only {max(totals):,.0f} "
            "agents to follow"
        )
    check_countable(scenario, lattice, total)


def check_countable(scenario: Scenario, lattice: Lattice, total: float) -> None:
    most_ticks = limits.TRIALS // (int(total) * lattice.z or 1)
    if tallies_transitions(scenario) and scenario.ticks > most_ticks:
        raise InputError(
            f"the trials of {total:,.0f} agents can be counted for at most {most_ticks:,} ticks. "
            "Use fewer, or set record.transitions = false"
        )
