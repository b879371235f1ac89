"""The three questions, answered in words for lattice agents."""

import math

import numpy as np

from analysis.fitting.result import WeberFit
from analysis.inference.conclusion import CANNOT_TELL, QUESTIONS
from analysis.inference.lattice.control import Control


def answers(fit: WeberFit, control: Control) -> dict[str, str]:
    found = (answer(fit, control) for answer in (_response, _law, _social))
    return dict(zip(QUESTIONS, found, strict=True))


def _response(fit: WeberFit, control: Control) -> str:
    gamma = fit.gamma
    if math.isnan(gamma.value):
        return f"{CANNOT_TELL} {fit.warnings[0]}"
    lean = f"lean {'away from' if gamma.value < 0 else 'towards'} fuller cells: γ is {gamma}"
    if fit.responds:
        caveat = "" if control.is_social else " That alone does not show that density is the cause."
        return f"Yes. Moves {lean}.{caveat}"
    if gamma.covers(0):
        return f"None is detected: γ is {gamma}."
    return f"Perhaps. Moves {lean}, but a yes needs a false-alarm rate of 1 in 1,000."


def _law(fit: WeberFit, control: Control) -> str:
    if not fit.responds:
        return f"{CANNOT_TELL} It takes a clear response to show its form."
    if math.isnan(fit.exponent.value):
        return f"{CANNOT_TELL} The counts in a cell vary too little to fit the exponent."
    finding = {
        "weber": "It fits Weber's law, and not absolute differences.",
        "absolute": "It fits absolute differences, and not Weber's law.",
        "other": "Neither.",
        "nonlinear": f"{CANNOT_TELL} The response is no straight line, as both laws are.",
        "undecided": f"{CANNOT_TELL} Both laws fit.",
    }[fit.law]
    caveat = "" if control.is_social else " It may describe the place, and not the animals."
    return (
        f"{finding} The exponent is {fit.exponent}, where Weber's law has 1 and absolute "
        f"differences have 0.{caveat}"
    )


def _social(fit: WeberFit, control: Control) -> str:
    if control.objection:
        return f"{CANNOT_TELL} {control.objection}"
    low, middle, high = np.quantile(control.gammas, [0.025, 0.5, 0.975])
    numbers = (
        f"Tracks shifted in time give γ = {middle:.2g} (95% of them {low:.2g} to {high:.2g}), "
        f"against {fit.gamma.value:.2g} as recorded: p_social = {control.p:.3g}."
    )
    if control.is_social:
        way = "towards" if fit.gamma.value > middle else "away from"
        return (
            f"Social: the animals move {way} each other more than any fixed attractor explains. "
            f"{numbers} A cue that changes in time for all of them would look the same."
        )
    if fit.responds:
        return f"A shared attractor is enough to explain it. {numbers}"
    return f"Nothing social is detected. {numbers}"
