"""A run's fits, one for each species and phase, beside what the scenario put in."""

from dataclasses import dataclass
from typing import Any

from analysis.fitting.fit import fit_weber
from analysis.frames import species_of, ticks_of
from analysis.laws import has_avoidance
from analysis.report.description import sensed_name
from analysis.report.phase_fit import PhaseFit
from particles import Run
from particles.scenario import rounding_warnings

_MOST_FITS, _FITS_OF_MANY = 64, 12
_MOST_FEATURED, _FEATURED_OF_MANY = 6, 2


@dataclass(frozen=True)
class Summary:
    fits: list[PhaseFit]
    verdict: list[str]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        """`fit` and `ranking` are those of the last phase, and of the first species."""
        fits = [one.to_dict() for one in self.fits]
        last = max(fits, key=lambda one: one["phase"], default=None)
        return {
            "verdict": " ".join(self.verdict),
            "fit": last,
            "ranking": last and last["ranking"],
            "fits": fits,
            "warnings": self.warnings,
        }


def featured(fits: list[PhaseFit]) -> list[int]:
    """The places of the fits that a page shows in full: all, or else those with the most trials."""
    places = range(len(fits))
    if len(fits) <= _MOST_FEATURED:
        return list(places)
    return sorted(sorted(places, key=lambda k: fits[k].fit.trials)[-_FEATURED_OF_MANY:])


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
        every, phases = len(phases), _longest(run, max(1, _FITS_OF_MANY // len(names)))
        warnings.append(
            f"Only {len(phases)} of the {every:,} phases are fitted here: the last, and those "
            "with the most trials. For another, pass its rows of run.transitions to fit_weber."
        )
    avoids = has_avoidance(run.setup)
    fits = [
        _fit(run, k, name, phase, allow_negative=avoids)
        for k, name in enumerate(names)
        for phase in phases
    ]
    fits = [one for one in fits if not one.transitions.empty]
    warnings += [f"{one.label}{message}" for one in fits for message in one.warnings]
    return Summary(fits, [one.verdict for one in fits], warnings)


def _longest(run: Run, most: int) -> list[int]:
    trials = run.transitions.groupby("phase")["trials"].sum()
    return sorted([*trials.iloc[:-1].nlargest(most - 1, keep="last").index, int(trials.index[-1])])


def _fit(
    run: Run, index: int, species: str | None, phase: int, *, allow_negative: bool
) -> PhaseFit:
    table = run.transitions[run.transitions["phase"] == phase]
    parts = [] if species is None else [species]
    if species is not None:
        table = table[table["species"] == species]
    if len(run.scenario.phase) > 1:
        parts.append(f"phase {phase}" if parts else f"Phase {phase}")
    label = f"{', '.join(parts)}: " if parts else ""
    law = run.setup.populations[index].under(run.scenario.phase[phase])
    sensed = sensed_name(run.setup, index, law)
    fit = fit_weber(table, allow_negative=allow_negative)
    return PhaseFit(species, phase, label, table, fit, allow_negative, law, sensed)
