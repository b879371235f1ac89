"""What is legal in a scenario but may not be what its author meant."""

from collections.abc import Iterator

import numpy as np

from particles.kernels.law import Surroundings, probabilities
from particles.scenario.laws import laws_of
from particles.scenario.phase import CUSTOM, Phase
from particles.scenario.senses import sensed_field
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
    return notes + list(_on_the_cap(setup))


def rounding_warnings(setup: Setup) -> Iterator[str]:
    if not setup.engine.is_stochastic:
        return
    start = setup.start
    for population, field, total in zip(setup.populations, start.fields, start.totals, strict=True):
        lost = np.abs(np.rint(field) - field).sum()
        if population.agents is None and lost > _WORTH_SAYING * total:
            yield (
                f"The field sums to {field.sum():,.6g} and is rounded to {total:,.0f} whole "
                "agents, which changes its shape. Set initial.agents to sample it instead."
            )


def _on_phase(setup: Setup, phase: Phase) -> Iterator[str]:
    laws = [population.under(phase) for population in setup.populations]
    if not any(law.D or law.gamma for law in laws):
        yield "D and gamma are both 0, so nothing moves."
    if phase.delay and phase.senses == "landscape":
        yield "delay changes nothing on a fixed landscape."
    if phase.senses == "density" and len(laws) == 1 and not phase.changed("response", "exponent"):
        (law,) = laws
        if law.gamma > law.D and not (law.radius or law.is_crowded):
            yield "gamma is above D on live density, so fine ripples and noise will grow."
        elif 0 < law.gamma == law.D and setup.engine.is_stochastic:
            yield "gamma equals D on live density: the mean stands still, but noise builds up."


def _on_the_cap(setup: Setup) -> Iterator[str]:
    start, lattice, phase = setup.start, setup.lattice, setup.scenario.phase[0]
    density = start.fields * (start.totals / start.fields.sum(axis=1))[:, None]
    for k, (law, *_) in enumerate(laws_of(setup, None)):
        if not (law.gamma and start.totals[k]):
            continue
        S = sensed_field(setup, k, phase, density)
        p = probabilities(law, Surroundings(lattice.neighbours, S, density.sum(axis=0)))
        share = np.average((p >= (1 - 1e-12) / lattice.z).mean(axis=1), weights=density[k])
        if share > _WORTH_SAYING:
            yield f"{share:.0%} of the first tick's trials are at the cap of 1/{lattice.z}."
