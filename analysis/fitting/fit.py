"""`fit_weber`: maximum likelihood for D, γ and the exponent."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.fitting.checks import misfits, mixture_warning
from analysis.fitting.likelihood import EXPONENT, SLOPE, D, Likelihood, Shape
from analysis.fitting.profile import profile_interval
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.trials import Trials
from particles import InputError
from particles.array_types import Floats

# The shapes differ twofold in γ, so the default gives way only to odds of 100 to 1.
DECISIVE = math.log(100)
# χ² with one degree of freedom exceeds this once in 1,000.
_RESPONSE_DEVIANCE = 10.83
_CAP_MATTERS = 0.05
_MISFIT = (
    "The moves depart from a straight line in the Weber fraction by more than chance. Read D and "
    "γ as the best such line; their intervals do not allow for the misfit."
)


def fit_weber(
    transitions: pd.DataFrame,
    *,
    z: int | None = None,
    shape: Shape | None = None,
    allow_negative: bool = False,
) -> WeberFit:
    """Fit P = min(1/z, D + γ (C_j − C_i) / C_i) to columns c_i, c_j, trials and moves.

    Args:
        z: the number of neighbours. By default the table's `attrs["z"]`, which a run sets;
            failing that, whichever of 2, 4, 6 or no cap fits best.
        shape: "uphill" or "two-sided"; by default, the one that the data prefer.
        allow_negative: let γ be below 0, which is avoidance.
    """
    if shape not in (None, "uphill", "two-sided"):
        raise InputError(f'shape should be "uphill" or "two-sided", not {shape!r}')
    everything = Trials.of(transitions)
    # From an empty cell the Weber fraction is infinite, which says nothing of γ's size.
    data = everything[everything.c_i > 0]
    known_z = z if z is not None else transitions.attrs.get("z")
    if known_z is not None and not known_z >= 1:
        raise InputError(f"z should be a number of neighbours, from 1 up, not {known_z!r}")
    z = int(known_z or _likeliest_z(data))
    fit = WeberFit(z=z, trials=float(everything.trials.sum()), moves=float(everything.moves.sum()))
    if not data.moves.any():
        reason = "No agent moved." if data.trials.any() else "There are no trials to fit."
        return replace(fit, warnings=(reason,))

    shapes: tuple[Shape, ...] = ("uphill", "two-sided")
    laws = {name: Likelihood(data, name, z, allow_negative=allow_negative) for name in shapes}
    fits = {name: law.best_fit() for name, law in laws.items()}
    evidence = (fits["uphill"][1] - fits["two-sided"][1]) / 2
    shape = shape or ("two-sided" if evidence > DECISIVE else "uphill")
    law, (best, _) = laws[shape], fits[shape]
    fit = replace(
        fit, shape=shape, shape_evidence=evidence, D=profile_interval(law, best, (D, SLOPE), D)
    )
    if not law.fraction.any():
        return replace(fit, warnings=("The sensed field is flat: no agent ever faced a rise.",))
    fit = _with_response(fit, law, best)
    fit = replace(fit, capped_share=_capped_share(fit, law, best, everything))
    warnings = [
        *_limits_of(fit, z_was_guessed=known_z is None),
        mixture_warning(transitions, shape, z, allow_negative=allow_negative),
        _MISFIT if fit.responds and misfits(law, best) else None,
    ]
    return replace(fit, warnings=tuple(warning for warning in warnings if warning))


def _with_response(fit: WeberFit, law: Likelihood, best: Floats) -> WeberFit:
    data = law.data
    indifferent = np.array([min(data.moves.sum() / data.trials.sum(), law.cap), 0.0, 1.0])
    gain = law.deviance(indifferent) - law.deviance(best)
    responds = bool(gain / law.errors(best, (D, SLOPE), SLOPE)[1] > _RESPONSE_DEVIANCE)
    fit = replace(fit, gamma=profile_interval(law, best, (D, SLOPE), SLOPE), responds=responds)
    return _with_exponent(fit, law, best) if responds else fit


def _with_exponent(fit: WeberFit, law: Likelihood, weber: Floats) -> WeberFit:
    free = (D, SLOPE, EXPONENT)
    starts = weber, law.best_fit(exponent=0.0)[0]
    best, _ = min((law.maximise(start, free) for start in starts), key=lambda found: found[1])
    exponent = profile_interval(law, best, free, EXPONENT)
    is_open = exponent.low <= law.lowest[EXPONENT] or exponent.high >= law.highest[EXPONENT]
    return replace(
        fit, exponent=Estimate() if is_open else exponent, is_linear=not misfits(law, best)
    )


def _likeliest_z(data: Trials) -> int:
    if not data.moves.any():
        return 1
    deviances = {
        z: Likelihood(data, "uphill", z, allow_negative=False).best_fit()[1] for z in (1, 2, 4, 6)
    }
    return min(deviances, key=lambda z: deviances[z] + (DECISIVE if z > 1 else 0))


def _capped_share(fit: WeberFit, law: Likelihood, best: Floats, everything: Trials) -> float:
    capped = law.data.trials[(law.uncapped(best) >= law.cap) & (law.fraction > 0)].sum()
    if fit.shape == "uphill" and best[SLOPE] > 0:
        capped += everything.trials[(everything.c_i == 0) & (everything.c_j > 0)].sum()
    return float(capped / fit.trials)


def _limits_of(fit: WeberFit, *, z_was_guessed: bool) -> list[str]:
    warnings = []
    if math.isnan(fit.gamma.value):
        warnings.append(
            f"Uphill moves are at or near the cap of 1/{fit.z}, so a larger γ would look the same."
        )
    elif fit.capped_share > _CAP_MATTERS:
        warnings.append(
            f"{fit.capped_share:.0%} of trials are at the cap of 1/{fit.z}. The fit allows for it, "
            "but γ rests on the other trials, and the linear equations no longer hold."
        )
    if z_was_guessed and fit.z > 1:
        warnings.append(f"z was not given. The moves suggest z = {fit.z}; pass z= to be sure.")
    if fit.responds and math.isnan(fit.exponent.value):
        warnings.append("The trials below the cap span too few values of C_i to tell the exponent.")
    if fit.responds and fit.D.low > 0 and abs(fit.shape_evidence) < DECISIVE:
        warnings.append(
            "The data do not decide between the uphill and the two-sided shape, whose γ can "
            f"differ twofold. The {fit.shape} one is reported."
        )
    return warnings
