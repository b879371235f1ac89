"""What is legal in a scenario but may not be what its author meant."""

from collections.abc import Iterator

import numpy as np

from particles.kernels.law import Surroundings, probabilities
from particles.scenario.laws import check_laws, law_of
from particles.scenario.phase import CUSTOM, Phase
from particles.scenario.senses import attractor_weights, blend_of, sensed_field
from particles.scenario.setup import Setup

_WORTH_SAYING = 0.01


def advise(setup: Setup) -> list[str]:
    """Also raises whatever `simulate` would, short of placing the agents."""
    scenario = setup.scenario
    notes = list(rounding_warnings(setup))
    for index, phase in enumerate(scenario.phase):
        notes += [f"phase.{index}: {note}" for note in _on_phase(setup, phase)]
    if any(phase.response == CUSTOM for phase in scenario.phase):
        return [*notes, 'response = "custom" runs only from Python, with response=...']
    check_laws(setup, None)
    return notes + list(_on_the_cap(setup))


def rounding_warnings(setup: Setup) -> Iterator[str]:
    if not setup.engine.is_stochastic:
        return
    start = setup.start
    for population, field, total in zip(setup.populations, start.fields, start.totals, strict=True):
        lost = np.abs(np.rint(field) - field).sum()
        if population.agents is None and lost > _WORTH_SAYING * total:
            whose = f" of {population.name}" if len(setup.populations) > 1 else ""
            yield (
                f"The field{whose} sums to {field.sum():,.6g} and is rounded to {total:,.0f} whole "
                "agents, which changes its shape. Set initial.agents to sample it instead."
            )


def _on_phase(setup: Setup, phase: Phase) -> Iterator[str]:
    laws = [population.under(phase) for population in setup.populations]
    if not any(law.D or law.gamma for law in laws):
        yield "D and gamma are both 0, so nothing moves."
    if any(law.gamma < 0 and not law.D for law in laws):
        yield "a negative gamma only holds back diffusion moves, so with D = 0 it does nothing."
    if setup.scenario.signal and phase.senses == "landscape":
        yield "agents sense the fixed landscape, so the signal is laid but not sensed."
    if phase.delay and phase.senses == "landscape":
        yield "delay changes nothing on a fixed landscape."
    if _climbs_its_own_density(setup, law := laws[0]):
        where = ", wherever no cap binds and no cell is empty."
        if law.gamma > law.D:
            yield f"gamma is above D on live density, so fine ripples and noise will grow{where}"
        elif law.gamma == law.D and setup.engine.is_stochastic:
            yield (
                f"gamma equals D on live density: the mean stands still, but noise builds up{where}"
            )


def _climbs_its_own_density(setup: Setup, law: Phase) -> bool:
    """By the paper's law with nothing added, and with room for it under the cap."""
    added = ("response", "exponent", "threshold", "ceiling", "capacity", "radius", "delay")
    weights, has_attractor = blend_of(setup, law).weights, attractor_weights(setup, law)[0]
    is_alone = weights.size == 1 and weights.all() and not (has_attractor or setup.scenario.signal)
    has_room = 1 / setup.lattice.z > law.D
    return bool(is_alone and has_room and law.gamma and not law.changed("senses", *added))


def _on_the_cap(setup: Setup) -> Iterator[str]:
    start, lattice, phase = setup.start, setup.lattice, setup.scenario.phase[0]
    density = start.fields * (start.totals / start.fields.sum(axis=1))[:, None]
    for k, population in enumerate(setup.populations):
        law = law_of(population.under(phase))
        if not (law.gamma > 0 and start.totals[k]):
            continue
        S = sensed_field(setup, k, phase, density)
        p = probabilities(law, Surroundings(lattice.neighbours, S, density.sum(axis=0)))
        share = np.average((p >= (1 - 1e-12) / lattice.z).mean(axis=1), weights=density[k])
        if share > _WORTH_SAYING:
            yield f"{share:.0%} of the first tick's trials are at the cap of 1/{lattice.z}."
