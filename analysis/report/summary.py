"""A run's fits, one for each species and phase, beside what the scenario put in."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis.fitting.fit import fit_weber
from analysis.fitting.result import WeberFit
from analysis.frames import species_of, ticks_of
from analysis.report.description import sensed_name
from particles import Run
from particles.scenario import Phase, rounding_warnings

_MOST_FITS = 64


@dataclass(frozen=True)
class PhaseFit:
    species: str | None
    phase: int
    label: str
    transitions: pd.DataFrame
    fit: WeberFit
    # Only ever shown beside the fit, which sees nothing but the transitions.
    law: Phase
    sensed: str

    @property
    def truth(self) -> dict[str, float]:
        """What the fit should find, for those of its parameters that the phase's law has."""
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
        return self.law.gamma > 0 and self.law.exponent != 1 and not self.fit.exponent_is_free

    @property
    def verdict(self) -> str:
        return f"{self.label}{self.fit.verdict_on(self.sensed)}"

    def rows(self) -> list[dict[str, str]]:
        fit = self.fit
        estimates = {
            "D": ("D", fit.D),
            "gamma": ("γ, at exponent 1" if self._is_held_wrongly else "γ", fit.gamma),
            "exponent": ("exponent", fit.exponent),
        }
        return [
            {
                "Parameter": symbol,
                "Fitted (95% interval)": str(estimate),
                "True": f"{self.truth[key]:.4g}" if key in self.truth else "–",
            }
            for key, (symbol, estimate) in estimates.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        whose = {} if self.species is None else {"species": self.species}
        return (
            whose
            | {"phase": self.phase}
            | self.fit.to_dict()
            | {"verdict": self.fit.verdict_on(self.sensed), "truth": self.truth}
        )


@dataclass(frozen=True)
class Summary:
    fits: list[PhaseFit]
    verdict: list[str]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """`fit` is that of the last phase, and of the first species."""
        last = max(self.fits, key=lambda one: one.phase, default=None)
        return {
            "verdict": " ".join(self.verdict),
            "fit": last and last.to_dict(),
            "fits": [one.to_dict() for one in self.fits],
            "warnings": self.warnings,
        }


def summarise(run: Run) -> Summary:
    warnings = [*rounding_warnings(run.setup), *run.warnings]
    if not run.complete:
        warnings.append(
            f"This run is incomplete: its last frame is tick {ticks_of(run)[-1]:,} of "
            f"{run.scenario.ticks:,}. Finish it with weber resume."
        )
    names: list[str | None] = [*species_of(run)] or [None]
    phases = sorted(set(run.transitions["phase"]))
    if len(phases) * len(names) > _MOST_FITS:
        phases = phases[-(_MOST_FITS // len(names)) :]
        warnings.append(f"Only the last {len(phases)} phases are fitted here.")
    fits = [_fit(run, k, name, phase) for k, name in enumerate(names) for phase in phases]
    fits = [one for one in fits if not one.transitions.empty]
    warnings += [f"{one.label}{message}" for one in fits for message in one.fit.warnings]
    return Summary(fits, [one.verdict for one in fits], warnings)


def _fit(run: Run, index: int, species: str | None, phase: int) -> PhaseFit:
    table = run.transitions[run.transitions["phase"] == phase]
    parts = [] if species is None else [species]
    if species is not None:
        table = table[table["species"] == species]
    if len(run.scenario.phase) > 1:
        parts.append(f"phase {phase}" if parts else f"Phase {phase}")
    label = f"{', '.join(parts)}: " if parts else ""
    law = run.setup.populations[index].under(run.scenario.phase[phase])
    sensed = sensed_name(run.setup, index, law)
    return PhaseFit(species, phase, label, table, fit_weber(table), law, sensed)
