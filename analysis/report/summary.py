"""A run's fits, one for each species and phase, beside what the scenario put in."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from analysis.fitting.fit import fit_weber
from analysis.fitting.result import WeberFit
from analysis.frames import species_of, ticks_of
from particles import Run
from particles.scenario import Phase

_MOST_FITS = 64


@dataclass(frozen=True)
class PhaseFit:
    species: str | None
    phase: int
    label: str
    transitions: pd.DataFrame
    fit: WeberFit
    # Only ever shown beside the fit, which sees nothing but the transitions.
    truth: dict[str, float]

    def rows(self) -> list[dict[str, str]]:
        fit = self.fit
        estimates = {
            "D": ("D", fit.D),
            "gamma": ("γ", fit.gamma),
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
        return whose | {"phase": self.phase} | self.fit.to_dict() | {"truth": self.truth}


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
    warnings = list(run.warnings)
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
    return Summary(fits, [f"{one.label}{one.fit.verdict}" for one in fits], warnings)


def _fit(run: Run, index: int, species: str | None, phase: int) -> PhaseFit:
    table = run.transitions[run.transitions["phase"] == phase]
    parts = [] if species is None else [species]
    if species is not None:
        table = table[table["species"] == species]
    if len(run.scenario.phase) > 1:
        parts.append(f"phase {phase}" if parts else f"Phase {phase}")
    label = f"{', '.join(parts)}: " if parts else ""
    law = run.setup.populations[index].under(run.scenario.phase[phase])
    return PhaseFit(species, phase, label, table, fit_weber(table), true_values(law))


def true_values(phase: Phase) -> dict[str, float]:
    """What the fit should find, for those of its parameters that the phase's law has."""
    if phase.rule == "exchange":  # Its value and its slope at C_j = C_i.
        return {"D": 2 * phase.D / (1 + phase.D), "gamma": phase.D / (1 + phase.D), "exponent": 1.0}
    if phase.gamma == 0:
        return {"D": phase.D, "gamma": 0.0}
    if phase.changed("response", "threshold", "ceiling", "capacity"):
        return {"D": phase.D}
    gamma = {"gamma": phase.gamma} if math.isclose(phase.exponent, 1) else {}
    return {"D": phase.D, **gamma, "exponent": phase.exponent}
