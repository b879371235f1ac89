"""A run in a few numbers, from its moves and its first and last frames."""

import math

import numpy as np

from analysis.frames import frame, species_of
from analysis.measures.spectrum import dominant_wavelength
from analysis.report.phase_fit import PhaseFit
from analysis.report.summary import summarise
from analysis.sweeps.results.outcome import Measures
from particles import Run
from particles.array_types import Floats
from particles.lattice import Lattice
from particles.scenario import Record
from particles.simulation import World

FITTED = ("D", "gamma", "exponent")
# The pattern of every name that `measure` gives.
BUILT_IN = (
    r"(fit_(D|gamma|exponent)(_low|_high)?|fit_shape|spread_(start|end|ratio)"
    r"|(relative_)?deviation|clustering|wavelength|warnings)(\[.*\])?"
)
_ONLY_A_LINE = "The fit_ columns hold only the best straight line."
# The mean field works on every edge, and agents only where they stand. Past both of these it
# would cost many times the run.
_MOST_EDGES_PER_AGENT = 10
_CHEAP_EDGE_TICKS = 10**8


def measure(run: Run) -> Measures:
    """A name that is about one species or phase ends with that in brackets."""
    summary, lattice = summarise(run), run.setup.lattice
    measures: Measures = {}
    for one in summary.fits:
        measures |= _fitted(one, len(run.scenario.phase))
    with np.errstate(over="ignore", invalid="ignore"):
        measures |= _of_density(run, lattice)
    # The columns keep one law in every row: a mean over the γ of different laws would be nonsense.
    curved = [f"{one.verdict} {_ONLY_A_LINE}" for one in summary.fits if one.curve]
    return measures | {"warnings": " ".join([*summary.warnings, *curved])}


def _fitted(one: PhaseFit, phases: int) -> Measures:
    parts = [one.species, f"phase {one.phase}" if phases > 1 else None]
    whose = f"[{', '.join(filter(None, parts))}]" if any(parts) else ""
    measures: Measures = {}
    for name in FITTED:
        estimate = getattr(one.fit, name)
        for end, value in (("", estimate.value), ("_low", estimate.low), ("_high", estimate.high)):
            measures[f"fit_{name}{end}{whose}"] = float(value)
    return measures | {f"fit_shape{whose}": one.fit.shape}


def _of_density(run: Run, lattice: Lattice) -> Measures:
    first, last = frame(run, 0), frame(run, -1)
    fields = np.array([first, last, _meanfield(run, lattice, first)])  # [3, species, cell]
    groups = {"": fields.sum(axis=1)}
    groups |= {f"[{name}]": fields[:, k] for k, name in enumerate(species_of(run))}
    are_counts = run.setup.engine.is_stochastic
    return {
        name + whose: value
        for whose, group in groups.items()
        for name, value in _of_group(lattice, group, are_counts=are_counts).items()
    }


def _of_group(lattice: Lattice, fields: Floats, *, are_counts: bool) -> dict[str, float]:
    first, last, meanfield = (one[lattice.is_open] for one in fields)
    deviation, mean = np.sqrt(np.mean(np.square(last - meanfield))), last.mean()
    # An agent is not its own company, so agents placed at random score 1 however few they are.
    company = np.mean(last * (last - are_counts))
    return {
        "spread_start": _spread(first),
        "spread_end": _spread(last),
        "spread_ratio": _ratio(_spread(last), _spread(first)),
        "deviation": float(deviation),
        "relative_deviation": _ratio(deviation, mean),
        "clustering": _ratio(company, mean**2),
        "wavelength": dominant_wavelength(fields[1], lattice),
    }


def _spread(field: Floats) -> float:
    """Exactly 0 for a flat field, whose mean may have been rounded."""
    return float(field.std()) if np.ptp(field) else 0.0


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else math.nan


def _meanfield(run: Run, lattice: Lattice, first: Floats) -> Floats:
    """Where the mean field takes the run's own first frame; NaN if that is not worth asking."""
    scenario, edges = run.scenario, first.size * lattice.z
    is_sparse = scenario.engine == "agents" and edges > _MOST_EDGES_PER_AGENT * first.sum()
    is_costly = is_sparse and edges * scenario.ticks > _CHEAP_EDGE_TICKS
    if is_costly or not run.setup.engine.is_stochastic:
        return np.full(first.shape, np.nan)
    smooth = scenario.model_copy(update={"engine": "meanfield", "record": Record()})
    world = World(run.setup.with_scenario(smooth), 1, run.response, density=first)
    world.advance_to(scenario.ticks)
    return world.density
