"""Where in a sweep the user's response function acts."""

from typing import NamedTuple

from particles import InputError, Scenario
from particles.kernels import ResponseFunction
from particles.scenario import Phase, law_of, resolve

_CUSTOM = "custom"


class Use(NamedTuple):
    """The phases to which `simulate` would give the function, at one point."""

    phases: tuple[int, ...] = ()
    is_asked_for: bool = False
    has_gamma: bool = False


def check_compiles(response: ResponseFunction) -> None:
    law_of(Phase(ticks=1, response=_CUSTOM), response)


def use_in(scenario: Scenario) -> Use:
    if scenario.engine == "laplacian":
        raise InputError("The laplacian engine has no use for a response function")
    setup = resolve(scenario, custom_response=True)
    phases = {k: one for k, one in enumerate(setup.scenario.phase) if one.response == _CUSTOM}
    return Use(
        tuple(phases),
        any(phase.response == _CUSTOM for phase in scenario.phase),
        any(one.under(phase).gamma for one in setup.populations for phase in phases.values()),
    )


def without_custom(scenario: Scenario) -> Scenario:
    """For a point at γ = 0, where every law is the same, and `simulate` refuses a function."""
    phases = tuple(
        phase.model_copy(update={"response": "linear"}) if phase.response == _CUSTOM else phase
        for phase in scenario.phase
    )
    return scenario.model_copy(update={"phase": phases})


def uses_that_act(uses: set[Use]) -> set[Use]:
    """A row that says "linear" must not hold the user's law just because that is the default."""
    if any(use.is_asked_for for use in uses):
        uses = {use for use in uses if use.is_asked_for}
    elif len({use.phases for use in uses}) > 1:
        raise InputError(
            "The response function would stand in for the default law at some points, and not at "
            'others. Say where it acts, by giving the phase\'s response the value "custom" there'
        )
    if not (acting := {use for use in uses if use.has_gamma}):
        raise InputError(
            "The response function would never be used. F is gamma times the function, so it "
            'needs a phase whose gamma is not 0, and whose response is "custom" or left out'
        )
    return acting
