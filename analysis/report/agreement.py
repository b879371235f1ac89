"""Whether a run and its mean field agree, in words."""

from typing import Literal

import numpy as np

from analysis.comparison import Comparison
from analysis.fitting.fit import CAP_MATTERS
from analysis.laws import (
    are_independent,
    is_the_papers_law,
    laws_by_species,
    senses_only_its_own_field,
)
from analysis.report.phase_fit import PhaseFit
from particles.scenario import Setup

# From the best agreement to the worst.
Finding = Literal[
    "within chance", "stray", "above the band", "slightly biased", "far off", "biased"
]
_FINDINGS: dict[Finding, tuple[str, str]] = {
    "within chance": ("agree", ""),
    "stray": (
        "agree, within the reach of chance",
        " That is above the 95% band, as an occasional run will be.",
    ),
    "above the band": (
        "may not agree",
        " That is above the 95% band, but {runs} fresh runs are too few to tell chance from bias.",
    ),
    "slightly biased": (
        "nearly agree",
        " The {runs} fresh runs share about {shared:,.2g} of it, so that much is not chance.",
    ),
    "far off": (
        "do not agree in this run",
        " That is far beyond the scatter of {runs} fresh runs.",
    ),
    "biased": (
        "do not agree",
        " The {runs} fresh runs depart from the mean field in the same way.",
    ),
}
# A shared deviation of this much, beside the noise, lifts the whole by an eighth.
_BIAS_MATTERS = 0.5
# Far off is this many times the 95% band's reach, and this many times the noise.
_FAR_IN_REACHES, _FAR_IN_NOISES = 3, 1.25
_STRAY_AGENTS = 3


def findings(setup: Setup, comparison: Comparison) -> list[Finding]:
    """One for each species, at the last tick compared."""
    last = comparison.table.tail(len(comparison.shared))
    # However still the fresh runs were, a few agents may stray in another.
    strays = _STRAY_AGENTS / np.sqrt(setup.lattice.is_open.sum())
    found: list[Finding] = []
    for (deviation, noise, high), shared in zip(
        last[["deviation", "noise", "noise_high"]].to_numpy(), comparison.shared, strict=True
    ):
        far = max(noise + _FAR_IN_REACHES * (high - noise), _FAR_IN_NOISES * noise) + strays
        if shared > _BIAS_MATTERS * noise:
            found.append("biased")
        elif deviation > far:
            found.append("far off")
        elif shared:
            found.append("slightly biased")
        elif deviation > high > 0:
            found.append("stray" if are_independent(setup) else "above the band")
        else:
            found.append("within chance")
    return found


def agreement_verdict(setup: Setup, comparison: Comparison) -> str:
    """Of the species that agrees least."""
    found = findings(setup, comparison)
    k = max(range(len(found)), key=lambda k: list(_FINDINGS).index(found[k]))
    row = comparison.table.tail(len(found)).iloc[k]
    outcome, reason = _FINDINGS[found[k]]
    text = (
        f"Agents and mean field {outcome}. At tick {row['tick']:,.0f}, "
        f"{row.get('species', 'the agents')} differ from the mean field by {row['deviation']:,.4g} "
        f"in a cell (RMS), where chance alone gives {row['noise']:,.4g}."
    ) + reason.format(runs=comparison.fresh_runs, shared=comparison.shared[k])
    if row["noise"] > comparison.meanfield[k][setup.lattice.is_open].std():
        text += " That noise is larger than any pattern in the mean field."
    return text


def agreement_notes(setup: Setup, comparison: Comparison, fits: list[PhaseFit]) -> list[str]:
    """What theory has to say of this comparison."""
    if are_independent(setup):
        return [
            "No agent's moves depend on where the others are, so the mean field is exactly their "
            "average, and any deviation from it is chance."
        ]
    if _noise_keeps_growing(setup, comparison, fits):
        return [
            "On live density with γ ≥ D, nothing pulls noise back, so it keeps growing. That is "
            "the paper's “necessary but not sufficient”."
        ]
    return []


def _noise_keeps_growing(setup: Setup, comparison: Comparison, fits: list[PhaseFit]) -> bool:
    is_undamped = senses_only_its_own_field(setup) and all(
        law.senses == "density" and is_the_papers_law(law) and law.gamma >= law.D
        for law in laws_by_species(setup)[0]
    )
    # The cap weakens climbing, and noise can grow only until cells are empty.
    is_uncapped = bool(fits) and all(one.fit.capped_share < CAP_MATTERS for one in fits)
    noise = comparison.table["noise"].to_numpy()
    still_grows = noise.size > 2 and noise[-1] > 1.15 * noise[noise.size // 2]
    return is_undamped and is_uncapped and bool(still_grows)
