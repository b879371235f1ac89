"""Measures that were corrected after a stored sweep took them.

Its frames are gone, so they cannot be taken again, and a table must never mix the two kinds.
"""

import math
import re

from analysis.sweeps.results.outcome import Measures

# Raise it, and extend `_is_outdated`, whenever a measure's meaning changes.
MEASURES_VERSION = 2
OUTDATED = "Left blank, since an earlier release measured them wrongly"


def without_outdated(measures: Measures, version: int) -> Measures:
    """The old values move to the row's warnings."""
    if version >= MEASURES_VERSION:
        return measures
    outdated = {
        name: value
        for name, value in measures.items()
        if isinstance(value, float) and not math.isnan(value) and _is_outdated(name, measures)
    }
    if not outdated:
        return measures
    values = ", ".join(f"{name} was {value:.6g}" for name, value in outdated.items())
    warnings = f"{measures['warnings']} {OUTDATED}: {values}.".strip()
    return measures | dict.fromkeys(outdated, math.nan) | {"warnings": warnings}


def _is_outdated(name: str, measures: Measures) -> bool:
    """Version 1 favoured long waves, and held the exponent at 1 even where it was clearly not."""
    if not (fitted := re.fullmatch(r"fit_(?:D|gamma)(?:_low|_high)?(\[.*\])?", name, re.DOTALL)):
        return name.partition("[")[0] == "wavelength"
    exponent, low, high = (
        float(measures[f"fit_exponent{end}{fitted[1] or ''}"]) for end in ("", "_low", "_high")
    )
    # A little wider than the cases in which a fit frees the exponent: three standard errors from 1,
    # or two if it may be 0.
    reach = exponent - low if exponent > 1 else high - exponent
    return abs(exponent - 1) > reach * (1 if low <= 0.1 else 1.5)
