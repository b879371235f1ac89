"""The three questions, answered in words for animals that move freely."""

import itertools
import math

from analysis.inference.conclusion import CANNOT_TELL, QUESTIONS
from analysis.inference.continuous.law import HALFWAY
from analysis.inference.continuous.response import Response
from analysis.inference.continuous.social import PLACE_RADII

_MORE_DATA = "Longer recordings or more trials would help"
_FITS = {
    "weber": "Weber's law, and not absolute differences",
    "absolute": "absolute differences, and not Weber's law",
}


def answers(found: Response, unit: str | None) -> dict[str, str]:
    if found.lack:
        return dict.fromkeys(QUESTIONS, f"{CANNOT_TELL} {found.lack}")
    suffix = f" {unit or 'units'}"
    worded = _response(found, suffix), _law(found), _social(found, suffix)
    return dict(zip(QUESTIONS, worded, strict=True))


def _response(found: Response, unit: str) -> str:
    if not found.place.rejects:
        return (
            "None is detected, once the habitat, the wall, bodies and each animal's own momentum "
            f"are allowed for: p_place = {found.place.p:.2g}."
        )
    is_social = found.cue.rejects
    start = "Yes." if is_social else "Perhaps."
    caveat = "" if is_social else " That alone does not show that density is the cause."
    if math.isnan(found.b):
        return f"{start} Steps depend on where the others are.{caveat}"
    text = f"{start} Steps lean {'towards' if found.b > 0 else 'away from'} higher density, "
    text += f"within a radius of {found.radius}{unit}."
    if not math.isnan(found.strength.value):
        text += (
            f" The attraction is {found.strength} times the animals' own diffusion, where the "
            "paper predicts 1 for a stable group."
        )
    return text + caveat


def _law(found: Response) -> str:
    if not found.place.rejects:
        return f"{CANNOT_TELL} It takes a clear response to show its form. {_MORE_DATA}."
    if found.is_at_a_bound:
        return (
            f"{CANNOT_TELL} No one radius and exponent fit: the search ran to its limit. The "
            "animals may keep their distance or align, and not sense density at all. Groups that "
            "range from sparse to dense would show more."
        )
    numbers = (
        f"The exponent is {found.exponent} with c0 = {found.floor:g}, where Weber's law has 1 and "
        "absolute differences have 0."
    )
    if found.b < 0:
        return f"{CANNOT_TELL} Both are laws of attraction, and none is found. {numbers}"
    if not (found.cue.rejects or found.is_huddle):
        return (
            f"{CANNOT_TELL} {numbers} But it may describe a moving cue, and not the animals, until "
            "the response is shown to be social."
        )
    if found.best_law in _FITS:
        start = "It" if found.cue.rejects else "If the response is social, it"
        return f"{start} fits {_FITS[found.best_law]}. {numbers}"
    if found.exponent.covers(HALFWAY):
        reason = "That interval spans the halfway mark."
    elif found.exponent.value > HALFWAY:
        reason = "Yet a sum of pair forces, which is an absolute law, fits about as well."
    else:
        reason = "Yet the neighbours' pulls do not add up, as an absolute law's must."
    return f"{CANNOT_TELL} {numbers} {reason} {_MORE_DATA}, above all at other densities."


def _social(found: Response, unit: str) -> str:
    numbers = f"p_place = {found.place.p:.2g} and p_cue = {found.cue.p:.2g}"
    if not found.place.rejects:
        return f"Nothing beyond the place is detected: {numbers}. A weak response could be missed."
    if found.cue.rejects:
        return (
            f"Social: neither a fixed place nor a moving cue explains it ({numbers}). "
            f"{_ranges(found, unit)}"
        )
    if found.is_huddle:
        advice = (
            "Nothing suggests a cue, but the group is too tight for the test to see within it. "
            "Film it while it gathers, or in smaller groups."
        )
    elif found.travels:
        advice = "The group travels as one, which a cue could cause. Film it while it stays put."
    else:
        advice = f"{_MORE_DATA}, as would larger groups."
    return (
        f"More than a fixed place, but a moving cue cannot be ruled out ({numbers}). "
        f"{_ranges(found, unit)} {advice}"
    )


def _ranges(found: Response, unit: str) -> str:
    """Where the response to one neighbour is clear, or else the radius that the test chose."""
    phrases = []
    bands = found.by_distance[["sign", "near", "far"]].to_numpy()
    for sign, run in itertools.groupby(bands, key=lambda band: band[0]):
        rows = list(run)
        near, far = _round(rows[0][1]), _round(rows[-1][2])
        where = f"from {near} to {far}" if rows[0][1] else f"within {far}"
        if sign:
            phrases.append(f"{_verb(sign)} each other {where}{unit}")
    if not phrases and found.scales:
        radius = PLACE_RADII[found.place.candidate % len(PLACE_RADII)] * found.scales.spacing
        phrases = [f"{_verb(found.place.z)} each other at about {_round(radius)}{unit}"]
    return f"They {', and '.join(phrases)}."


def _verb(sign: float) -> str:
    return "attract" if sign > 0 else "avoid"


def _round(length: float) -> str:
    return f"{float(f'{length:.2g}'):g}"
