"""`fit_weber`: maximum likelihood for D, γ and the exponent."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.fitting.checks import misfits, mixture_warning, shuns_rises
from analysis.fitting.likelihood import EXPONENT, SHAPES, SLOPE, D, Likelihood, Shape
from analysis.fitting.profile import exponent_interval, gamma_at_free_exponent, profile_interval
from analysis.fitting.result import CLEAR_DEVIANCE, WeberFit
from analysis.fitting.rivals import Rivals
from analysis.fitting.trials import Trials
from particles import InputError
from particles.array_types import Floats

# The shapes differ twofold in γ, so the default gives way only to odds of 100 to 1.
DECISIVE = math.log(100)
# With enough trials, binning alone moves the exponent clearly off 1, but by less than this.
_BINNING_SHIFT = 0.005
CAP_MATTERS = 0.05
_ALL = D, SLOPE, EXPONENT
_MISFIT = (
    "The moves depart from the fitted straight line by more than chance. Read D and γ as the best "
    "such line; their intervals do not allow for the misfit."
)
_AVOIDS = (
    "Rises are taken less often than level ground and falls, which is avoidance. To let γ be "
    "below 0, pass allow_negative=True."
)
_BENDS = f"{_MISFIT} A threshold or a saturating response fits better: see analysis.rank_laws."


def fit_weber(
    transitions: pd.DataFrame,
    *,
    z: int | None = None,
    shape: Shape | None = None,
    allow_negative: bool = False,
) -> WeberFit:
    """Fit P = min(1/z, D + γ (C_j − C_i) / C_i^exponent) to columns c_i, c_j, trials and moves.

    D and γ are fitted with the exponent held at 1, unless the moves show that it is not 1.

    Args:
        z: the number of neighbours. By default the table's `attrs["z"]`, which a run sets;
            failing that, whichever of 2, 4, 6 or no cap fits best.
        shape: "uphill" or "two-sided"; by default, the one that the data prefer.
        allow_negative: let γ be below 0, which is avoidance.
    """
    return _fit(transitions, z, shape, allow_negative=allow_negative, may_free=True)


def fit_with_exponent_held(
    transitions: pd.DataFrame, *, shape: Shape | None = None, allow_negative: bool = False
) -> WeberFit:
    """`fit_weber`, with D and γ at an exponent of 1 whatever the moves show."""
    return _fit(transitions, None, shape, allow_negative=allow_negative, may_free=False)


def _fit(
    transitions: pd.DataFrame,
    z: int | None,
    shape: Shape | None,
    *,
    allow_negative: bool,
    may_free: bool,
) -> WeberFit:
    if shape is not None and shape not in SHAPES:
        names = " or ".join(f'"{name}"' for name in SHAPES)
        raise InputError(f"shape should be {names}, not {shape!r}")
    everything = Trials.of(transitions)
    # From an empty cell the Weber fraction is infinite, which says nothing of γ's size.
    data = everything[everything.c_i > 0]
    known_z = z if z is not None else transitions.attrs.get("z")
    if known_z is not None and not known_z >= 1:
        raise InputError(f"z should be a number of neighbours, from 1 up, not {known_z!r}")
    z = int(known_z or _likeliest_z(data))
    fit = WeberFit(z=z, trials=float(everything.trials.sum()), moves=float(everything.moves.sum()))
    if not data.moves.any():
        return replace(fit, warnings=(_why_no_moves(everything),))

    laws = {name: Likelihood(data, name, z, allow_negative=allow_negative) for name in SHAPES}
    fits = {name: law.best_fit() for name, law in laws.items()}
    evidence = (fits["uphill"][1] - fits["two-sided"][1]) / 2
    chosen = shape or ("two-sided" if evidence > DECISIVE else "uphill")
    law, (best, _) = laws[chosen], fits[chosen]
    fit = replace(
        fit, shape=chosen, shape_evidence=evidence, D=profile_interval(law, best, (D, SLOPE), D)
    )
    if not law.fraction.any():
        return replace(fit, warnings=(_why_no_rise(everything),))
    fit = _with_response(fit, law, best)
    if fit.responds:
        free = law.best_exponent(best, law.best_fit(exponent=0.0)[0])
        is_linear = not misfits(data, law.probability(free))
        fit = replace(fit, exponent=exponent_interval(law, free), is_linear=is_linear)
        if may_free and _is_not_one(fit, law, best, free):
            fit, best = _at_free_exponent(fit, law, free), free
        if may_free and shape != "two-sided" and (data.rise > 0).any():
            lead = fits["uphill"][1] - law.deviance(free)
            if _bends(Rivals(data, z, allow_negative=allow_negative), lead):
                fit = replace(fit, bends=True, is_linear=False)
    fit = replace(fit, capped_share=_capped_share(fit, law, best, everything))
    warnings = [
        _AVOIDS if not (allow_negative or fit.responds) and shuns_rises(data) else None,
        *_limits_of(fit, z_was_guessed=known_z is None),
        mixture_warning(transitions, fit, allow_negative=allow_negative),
        _misfit_warning(fit, law, best),
    ]
    return replace(fit, warnings=tuple(warning for warning in warnings if warning))


def _why_no_moves(everything: Trials) -> str:
    if everything.moves.any():
        return "Every move began in a cell sensed as empty, where the Weber fraction has no size."
    return "No agent moved." if everything.trials.any() else "There are no trials to fit."


def _why_no_rise(everything: Trials) -> str:
    if (everything.rise > 0).any():
        return "Every rise began in a cell sensed as empty, where the Weber fraction is infinite."
    if everything.rise.any():
        return "No agent ever faced a rise, only level ground or a fall."
    return "The sensed field was flat wherever agents stood: no agent ever faced a rise."


def _with_response(fit: WeberFit, law: Likelihood, best: Floats) -> WeberFit:
    data = law.data
    indifferent = np.array([min(data.moves.sum() / data.trials.sum(), law.cap), 0.0, 1.0])
    responds = _is_clearly_better(law, best, indifferent)
    return replace(fit, gamma=profile_interval(law, best, (D, SLOPE), SLOPE), responds=responds)


def _is_clearly_better(law: Likelihood, better: Floats, worse: Floats) -> bool:
    """For laws that differ by one free parameter."""
    gain = law.deviance(worse) - law.deviance(better)
    return bool(gain / law.errors(better, (D, SLOPE), SLOPE)[1] > CLEAR_DEVIANCE)


def _bends(rivals: Rivals, lead: float) -> bool:
    """Whether a curved law comes first. `lead` is how far the free fit is ahead of Weber's law."""
    free = -rivals.discounted(lead) + 3 * CLEAR_DEVIANCE
    curved = min(one.score for one in rivals.curved())
    # Most moves are settled here, without the other straight laws having to be fitted again.
    if curved >= min(free, 2 * CLEAR_DEVIANCE):
        return False
    return curved < min(one.score for one in rivals.straight())


def _misfit_warning(fit: WeberFit, law: Likelihood, best: Floats) -> str | None:
    if fit.bends:
        return _BENDS
    return _MISFIT if fit.responds and misfits(law.data, law.probability(best)) else None


def _is_not_one(fit: WeberFit, law: Likelihood, weber: Floats, free: Floats) -> bool:
    """A free γ is far less certain than a held one, so a 95% interval's miss is not enough."""
    if fit.law == "absolute":
        return True
    # The exchange rule's curvature shifts its exponent a little, and is no reason to free it.
    is_off = fit.law == "other" or (
        fit.shape == "uphill" and fit.is_linear and abs(fit.exponent.value - 1) > _BINNING_SHIFT
    )
    return is_off and _is_clearly_better(law, free, weber)


def _at_free_exponent(fit: WeberFit, law: Likelihood, free: Floats) -> WeberFit:
    return replace(
        fit,
        D=profile_interval(law, free, _ALL, D),
        gamma=gamma_at_free_exponent(law, free),
        exponent_is_free=True,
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
    if fit.shape == "uphill" and best[SLOPE] > 0 and not fit.ignores_level:
        capped += everything.trials[(everything.c_i == 0) & (everything.c_j > 0)].sum()
    return float(capped / fit.trials)


def _limits_of(fit: WeberFit, *, z_was_guessed: bool) -> list[str]:
    warnings = []
    if math.isnan(fit.gamma.value) and fit.gamma.high < 0:
        warnings.append(
            "The moves do not rule out that no rise is ever taken, where a stronger avoidance "
            "would look the same."
        )
    elif math.isnan(fit.gamma.value):
        warnings.append(
            f"The moves do not rule out that every rise is at the cap of 1/{fit.z}, where a larger "
            "γ would look the same."
        )
    elif fit.capped_share > CAP_MATTERS:
        warnings.append(
            f"The fitted law puts {fit.capped_share:.0%} of trials at the cap of 1/{fit.z}. There "
            "the linear equations do not hold, and γ rests on the other trials."
        )
    if z_was_guessed and fit.z > 1:
        warnings.append(f"z was not given. The moves suggest z = {fit.z}; pass z= to be sure.")
    if fit.responds and math.isnan(fit.exponent.value):
        warnings.append(
            "The rises below the cap are too few, or too alike in C_i, to tell the exponent."
        )
    if fit.responds and fit.D.low > 0 and abs(fit.shape_evidence) < DECISIVE:
        warnings.append(
            "The data do not decide between the uphill and the two-sided shape, whose γ can "
            f"differ twofold. The {fit.shape} one is reported."
        )
    return warnings
