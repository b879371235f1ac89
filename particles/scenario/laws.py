"""From a phase of a scenario to the law that kernels take."""

import math
from typing import Any

from particles.errors import InputError
from particles.kernels.law import Law, Surroundings, probabilities
from particles.kernels.responses import RESPONSES
from particles.kernels.responses.custom import ResponseFunction, UnusableResponse, compile_response
from particles.scenario.phase import CUSTOM, Phase
from particles.scenario.senses import sensed_field
from particles.scenario.setup import Setup


def law_of(phase: Phase, response: ResponseFunction | None = None) -> Law:
    if phase.response != CUSTOM:
        built_in = RESPONSES[phase.response]
        compiled, shape = built_in.compiled, getattr(phase, built_in.shape_key or "", 0.0)
    elif response is not None:
        compiled, shape = compiled_response(response), 0.0
    else:
        raise InputError(
            'response = "custom" stands for a Python function, and files never hold code. '
            "Pass the function from Python, as response=..."
        )
    return Law(
        D=phase.D,
        gamma=phase.gamma,
        response=compiled.address,
        shape=shape,
        threshold=phase.threshold,
        ceiling=phase.ceiling or 0.0,
        capacity=phase.capacity or 0.0,
        exchange=phase.rule == "exchange",
    )


def check_laws(setup: Setup, response: ResponseFunction | None, first_phase: int = 0) -> None:
    """Refuse now what would fail when a phase begins."""
    for index, phase in enumerate(setup.scenario.phase[first_phase:], first_phase):
        for k, population in enumerate(setup.populations):
            if (law := law_of(population.under(phase), response)).exchange:
                S = sensed_field(setup, k, phase, setup.start.fields)
                around = Surroundings(setup.lattice.neighbours, S, S)
                _check_exchange(law, around, f"phase.{index}.D")


def check_response_is_used(setup: Setup) -> None:
    scenario = setup.scenario
    if scenario.engine == "laplacian":
        raise InputError("The laplacian engine has no use for a response function")
    phases = [phase for phase in scenario.phase if phase.response == CUSTOM]
    if not any(one.under(p).gamma or p.gamma for one in setup.populations for p in phases):
        raise InputError(
            "The response function would never be used. F is gamma times the function, so it "
            'needs a phase whose gamma is not 0, and whose response is "custom" or left unset'
        )


def compiled_response(response: ResponseFunction) -> Any:
    try:
        return compile_response(response)
    except UnusableResponse as error:
        raise InputError(str(error)) from error.__cause__


def _check_exchange(law: Law, around: Surroundings, key: str) -> None:
    """Refuse a landscape that is too steep for this D, naming the largest D that fits."""

    def fits(D: float) -> bool:
        return bool(probabilities(law._replace(D=D), around).sum(axis=1).max() <= 1.0 + 1e-12)

    if fits(law.D):
        return
    # The sum rises with D. Bisect on its logarithm, since a steep landscape may allow very little.
    low, high = math.log10(5e-324), math.log10(law.D)
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(10**middle) else (low, middle)
    unit = 10.0 ** (math.floor(low) - 3)
    largest = math.floor(10**low / unit) * unit if unit else 0.0
    raise InputError(
        f"{key} = {law.D:g} is too large for the exchange rule on this landscape: the move "
        f"probabilities of a cell sum past 1. The largest D that fits is {largest:.4g}."
    )
