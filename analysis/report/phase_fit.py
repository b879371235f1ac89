"""What the moves of one species in one phase show, beside what the scenario put in."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from analysis.fitting.fit import CAP_MATTERS
from analysis.fitting.ranking import SYMBOLS, TITLES, Ranking
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.rivals import CURVED, PARAMETERS, Rival
from analysis.fitting.trials import Trials
from particles.scenario import Phase


@dataclass(frozen=True)
class PhaseFit:
    species: str | None
    phase: int
    label: str
    transitions: pd.DataFrame
    fit: WeberFit
    allow_negative: bool
    # Only ever shown beside the fit, which sees nothing but the transitions.
    law: Phase
    sensed: str

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking.of(self.transitions, self.fit, allow_negative=self.allow_negative)

    @property
    def is_ranked(self) -> bool:
        """The ranked laws are all uphill ones, and so say nothing of two-sided moves."""
        return self.fit.bends or self.fit.shape == "uphill"

    @property
    def curve(self) -> Rival | None:
        """The law that is reported in place of the straight line, if any is."""
        return self.ranking.curve if self.fit.bends else None

    @property
    def estimates(self) -> dict[str, Estimate]:
        """The parameters of the law that is reported."""
        if self.curve:
            return {key: self.curve.estimates[key] for key in PARAMETERS[self.curve.name]}
        return {"D": self.fit.D, "gamma": self.fit.gamma, "exponent": self.fit.exponent}

    @property
    def true_law(self) -> str | None:
        """The scenario's law, if it is one of those ranked."""
        law = self.law
        if law.rule == "weber" and not law.gamma:
            return "none"
        if law.rule == "exchange" or law.is_crowded or law.response == "custom":
            return None
        if law.response == "saturating":
            return "saturating with threshold" if law.threshold else "saturating"
        if law.threshold:
            return "threshold" if law.exponent == 1 else None
        return {1.0: "weber", 0.0: "absolute"}.get(law.exponent, "other exponent")

    @property
    def true_parameters(self) -> dict[str, float]:
        keys = PARAMETERS[self.true_law] if self.true_law else ("D",)
        return {key: getattr(self.law, key) for key in keys}

    @property
    def truth(self) -> dict[str, float]:
        """What the straight line should find, for those of its parameters that the law has."""
        law = self.law
        if law.rule == "exchange":  # Its value and its slope at C_j = C_i.
            truth = {"D": 2 * law.D / (1 + law.D), "gamma": law.D / (1 + law.D), "exponent": 1.0}
        elif law.gamma == 0:
            return {"D": law.D, "gamma": 0.0}
        elif law.changed("response", "threshold", "ceiling", "capacity"):
            return {"D": law.D}
        else:
            truth = {"D": law.D, "gamma": law.gamma, "exponent": law.exponent}
        if self._is_held_wrongly:
            del truth["gamma"]
        return truth

    @property
    def _is_held_wrongly(self) -> bool:
        """A γ at exponent 1 has other units than the γ of a law with another exponent."""
        return self.law.gamma != 0 and self.law.exponent != 1 and not self.fit.exponent_is_free

    @property
    def comparable_truth(self) -> dict[str, float]:
        """The true values that mean the same as `estimates`."""
        if not self.curve:
            return self.truth
        truth = {"D": self.truth["D"], "threshold": self.law.threshold}
        saturates = "power" in PARAMETERS[self.curve.name]
        is_alike = self.true_law in CURVED and saturates == (self.law.response == "saturating")
        return truth | self.true_parameters if is_alike else truth

    @property
    def finding(self) -> str:
        return (self.ranking if self.curve else self.fit).verdict_on(self.sensed)

    @property
    def verdict(self) -> str:
        return f"{self.label}{self.finding}"

    def share_at(self, bound: float) -> float:
        """The share of all trials whose chance the reported law holds at the cap, or at 0."""
        data = Trials.of(self.transitions)
        uphill = data[data.rise > 0]
        # The law's limit stands for an empty cell, whose Weber fraction is infinite.
        c_i = uphill.c_i.clip(min=1e-100) if self.curve else uphill.c_i
        p = (self.curve or self.fit).predict(c_i, uphill.c_j)
        return float(uphill.trials[abs(p - bound) < 1e-9].sum() / data.trials.sum())

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self.curve:
            return self.fit.warnings
        if (capped := self.share_at(1 / self.fit.z)) <= CAP_MATTERS:
            return ()
        return (
            f"The fitted law puts {capped:.0%} of trials at the cap of 1/{self.fit.z}, so γ rests "
            "on the other trials.",
        )

    def rows(self) -> list[dict[str, str]]:
        truth = self.comparable_truth
        is_held = self._is_held_wrongly and not self.curve
        symbols = SYMBOLS | ({"gamma": "γ, at exponent 1"} if is_held else {})
        return [
            {
                "Parameter": symbols[key],
                "Fitted (95% interval)": str(estimate),
                "True": f"{truth[key]:.4g}" if key in truth else "–",
            }
            for key, estimate in self.estimates.items()
        ]

    def ranking_rows(self) -> list[dict[str, str]]:
        """A law that is ruled out has no right parameters, so they are shown only if it is true."""
        rows, rivals = [], self.ranking.rivals
        for one in rivals:
            finding, is_true = self.ranking.findings[one.name], one.name == self.true_law
            keys = PARAMETERS[one.name][1:] if is_true or finding != "ruled out" else ()
            fitted = [f"{SYMBOLS[key]}: {one.estimates[key]}" for key in keys]
            true = [
                f"{SYMBOLS[key]}:\N{NO-BREAK SPACE}{getattr(self.law, key):.4g}" for key in keys
            ]
            rows.append(
                {
                    "Law": TITLES[one.name],
                    "Finding": finding.replace(" ", "\N{NO-BREAK SPACE}"),
                    "Behind": f"{max(one.score - rivals[0].score, 0):,.1f}",
                    "Fitted (95% interval)": "; ".join(fitted),
                    "True": ("; ".join(true) or "this one") if is_true else "",
                }
            )
        return rows

    def to_dict(self) -> dict[str, Any]:
        whose = {} if self.species is None else {"species": self.species}
        return (
            whose
            | {"phase": self.phase}
            | self.fit.to_dict()
            | {"verdict": self.finding, "truth": self.truth}
            | {"ranking": self.ranking.table().to_dict("records") if self.is_ranked else []}
            | {"true_law": self.true_law and {"law": self.true_law} | self.true_parameters}
        )
