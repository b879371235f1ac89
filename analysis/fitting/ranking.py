"""`rank_laws`: which law of response the moves follow, and its parameters."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import pandas as pd

from analysis.fitting.checks import misfits, mixture_warning
from analysis.fitting.fit import CAP_MATTERS, DECISIVE, fit_weber
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.rivals import CURVED, PARAMETERS, Rival, Rivals
from analysis.fitting.steepness import fractions
from analysis.fitting.trials import Trials

SYMBOLS = {
    "D": "D",
    "gamma": "γ",
    "exponent": "exponent",
    "threshold": "threshold",
    "power": "power",
}
TITLES = {
    "none": "no response",
    "weber": "Weber's law",
    "absolute": "absolute differences",
    "other exponent": "a line with another exponent",
    "threshold": "a response with a threshold",
    "saturating": "a saturating response",
    "saturating with threshold": "a saturating response with a threshold",
}
_CAPPED = "Many trials are at the cap, which can hide the shape of the response."


def rank_laws(
    transitions: pd.DataFrame, *, z: int | None = None, allow_negative: bool = False
) -> pd.DataFrame:
    """Fit each law of response by maximum likelihood, and give a row for each, the best first.

    The laws are "weber", "absolute", "threshold", "saturating", "saturating with threshold",
    "other exponent" and "none". The columns are:

    - `law`, and its `finding`: "best", "possible", "not needed", "ruled out", "closest" (first,
      but a poor fit) or "cannot tell".
    - `behind`: its deviance, with a penalty for each parameter, less that of the first law.
    - `D`, `gamma`, `exponent`, `threshold` and `power`, each with a 95% interval in `…_low` and
      `…_high`. A value is NaN if the law has no such parameter, or the moves cannot tell it.

    `attrs["verdict"]` says it in words. `z` and `allow_negative` are as in `fit_weber`.
    """
    fit = fit_weber(transitions, z=z, allow_negative=allow_negative)
    ranking = Ranking.of(transitions, fit, allow_negative=allow_negative)
    table = ranking.table()
    mixture = mixture_warning(transitions, fit, allow_negative=allow_negative)
    capped = _CAPPED if fit.capped_share > CAP_MATTERS else None
    sentences = ranking.verdict_on("what is sensed"), capped, mixture
    table.attrs["verdict"] = " ".join(filter(None, sentences))
    return table


@dataclass(frozen=True)
class Ranking:
    data: Trials
    fit: WeberFit
    rivals: list[Rival]  # The best first; or none, if there is nothing to fit.

    @classmethod
    def of(cls, transitions: pd.DataFrame, fit: WeberFit, *, allow_negative: bool) -> Self:
        data = Trials.of(transitions)
        data = data[data.c_i > 0]
        if not (data.moves.any() and (data.rise > 0).any()):
            return cls(data, fit, [])
        return cls(data, fit, Rivals(data, fit.z, allow_negative=allow_negative).ranked())

    @cached_property
    def findings(self) -> dict[str, str]:
        if not self.rivals:
            return dict.fromkeys(PARAMETERS, "cannot tell")
        first, findings = self.rivals[0], {}
        for one in self.rivals:
            if one.deviance - first.deviance > 2 * DECISIVE:
                findings[one.name] = "ruled out"
            else:
                is_larger = len(PARAMETERS[one.name]) > len(PARAMETERS[first.name])
                findings[one.name] = "not needed" if is_larger else "possible"
        if self._misfits(first):
            findings[first.name] = "closest"
        elif [*findings.values()].count("possible") == 1:
            findings[first.name] = "best"
        return findings

    def _misfits(self, law: Rival) -> bool:
        # No law knows how many trials of the bin that holds the threshold passed it.
        _, low, high = fractions(self.data.c_i, self.data.c_j)
        data = self.data[~((low < law.threshold) & (law.threshold < high))]
        return misfits(data, law.predict(data.c_i, data.c_j), len(PARAMETERS[law.name]))

    @property
    def curve(self) -> Rival | None:
        """The law that stands in for the straight line, if that is wrong and this one fits."""
        if not (self.fit.bends and self.rivals):
            return None
        first = self.rivals[0]
        return first if first.name in CURVED and self.findings[first.name] != "closest" else None

    def verdict_on(self, sensed: str) -> str:
        if not self.rivals:
            return f"These data cannot tell the law. {' '.join(self.fit.warnings[:1])}".strip()
        first = self.rivals[0]
        is_poor = self.findings[first.name] == "closest"
        if first.name == "none":
            text = "None of the laws fits" if is_poor else f"No response to {sensed} is detected"
            return " ".join([f"{text}.", *self.fit.warnings[:1]])
        if is_poor:
            return f"None of the laws fits these moves. The closest is {TITLES[first.name]}."
        possible = [TITLES[name] for name, found in self.findings.items() if found == "possible"]
        moving = self.fit.leaning_on(sensed)
        if possible:
            return (
                f"{moving}. These data cannot tell {possible[0]} from {' or '.join(possible[1:])}. "
                f"If it is the first, {_in_words(first)}."
            )
        contrast = "" if first.name == "weber" else ", not by Weber's law"
        return f"{moving} by {TITLES[first.name]}{contrast}: {_in_words(first)}."

    def table(self) -> pd.DataFrame:
        by_name, rows = {one.name: one for one in self.rivals}, []
        for name, finding in self.findings.items():
            one = by_name.get(name)
            behind = max(one.score - self.rivals[0].score, 0.0) if one else math.nan
            row = {"law": name, "finding": finding, "behind": behind}
            for key in SYMBOLS:
                found = one.estimates.get(key, Estimate()) if one else Estimate()
                row |= {key: found.value, f"{key}_low": found.low, f"{key}_high": found.high}
            rows.append(row)
        return pd.DataFrame(rows)


def _in_words(law: Rival) -> str:
    parts = []
    for key in PARAMETERS[law.name][1:]:
        name, found = "γ" if key == "gamma" else f"the {key}", str(law.estimates[key])
        parts.append(f"{name} cannot be told" if found == str(Estimate()) else f"{name} is {found}")
    return ", and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
