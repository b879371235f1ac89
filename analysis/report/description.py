"""What was run, in words: the agents, the lattice, the phases and what is sensed."""

import itertools

import numpy as np

from analysis.laws import sensed_extras
from particles.lattice import Grid, Hexagonal
from particles.scenario import Phase, Setup, blend_of

_MOST_LISTED = 12
_ENGINES = {
    "agents": "each of which draws its own moves",
    "counts": "whose moves are drawn cell by cell",
    "meanfield": "which flows as agents would on average",
    "laplacian": "which follows the paper's printed equations",
}
_RESPONSES = {"saturating": "saturating, power {power:g}", "custom": "the user's own function"}


def describe(setup: Setup) -> str:
    scenario, totals = setup.scenario, setup.start.totals
    total = sum(totals)
    who = _many(round(total), "agent")
    if not setup.engine.is_stochastic:
        who = f"A density that totals {total:,.6g}"
    if len(totals) > 1:
        shares = [f"{name}: {n:,.6g}" for name, n in zip(setup.species, totals, strict=True)]
        who += f" ({', '.join(shares[:_MOST_LISTED])}{', …' * (len(shares) > _MOST_LISTED)})"
    how = f", {_ENGINES[scenario.engine]}," if scenario.engine in _ENGINES else ""
    cycles = ""
    if scenario.repeat > 1 and len(scenario.phase) > 1:
        cycles = f" The phases below take turns, {scenario.repeat:,} times over."
    return f"{who}{how} on {_lattice(setup)}, for {_many(scenario.ticks, 'tick')}.{cycles}"


def _many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _lattice(setup: Setup) -> str:
    lattice = setup.lattice
    if not isinstance(lattice, Grid):
        return f"a network of {_many(lattice.cells, 'site')}"
    size = " × ".join(f"{n:,}" for n in lattice.shape)
    kind = [f"a line of {_many(lattice.cells, 'cell')}", f"{size} squares", f"{size} cubes"]
    text = f"{size} hexagons" if isinstance(lattice, Hexagonal) else kind[len(lattice.shape) - 1]
    if not lattice.is_open.all():
        text += f" ({lattice.is_open.sum():,} of them open)"
    wrapping = [dim for dim, wraps in zip(lattice.dims, lattice.periodic, strict=True) if wraps]
    if 0 < len(wrapping) < len(lattice.dims):
        return f"{text} with edges that are periodic along {' and '.join(wrapping)} only"
    return f"{text} with {'periodic' if wrapping else 'reflecting'} edges"


def phase_rows(setup: Setup) -> tuple[list[dict[str, str]], int]:
    """A row for each of the first phases and species, and how many rows are left out."""
    phases, names = setup.scenario.phase, setup.species
    rows = []
    for index, k in itertools.islice(np.ndindex(len(phases), len(names)), _MOST_LISTED):
        law = setup.populations[k].under(phases[index])
        whose = {"Species": names[k]} if len(names) > 1 else {}
        rows.append(
            {"Phase": str(index), **whose, "Ticks": f"{law.ticks:,}"}
            | {"D": f"{law.D:.4g}", "γ": "–" if law.rule == "exchange" else f"{law.gamma:.4g}"}
            | {"Senses": sensed_name(setup, k, law), "Response": _response(law)}
        )
    return rows, len(phases) * len(names) - len(rows)


def sensed_name(setup: Setup, species: int, law: Phase) -> str:
    """What c_i and c_j are values of, as a noun."""
    weights, extras = blend_of(setup, law).weights[species], sensed_extras(setup, law)
    noun = "density" if law.senses == "density" else "fixed landscape"
    delay = f" {_many(law.delay, 'tick')} before" if law.senses == "density" and law.delay else ""
    terms = {}
    if np.ptp(weights) and np.count_nonzero(weights) == 1:
        terms[f"the {noun} of {setup.species[int(weights.argmax())]}{delay}"] = weights.max()
    elif np.ptp(weights):
        terms[f"the weighted {noun}{delay}"] = 1
    elif weights.any():
        terms[f"the {noun}{delay}"] = weights[0]
    if "signal" in extras:
        terms[f"the signal{delay}"] = extras["signal"]
    if "attractor" in extras:
        terms["the attractor"] = extras["attractor"]
    if "background" in extras:
        terms[f"a background of {extras['background']:g}"] = 1
    if not terms:
        return "nothing"
    parts = [
        name if weight == 1 or len(terms) == 1 else f"{weight:g} × {name}"
        for name, weight in terms.items()
    ]
    blur = f" (blurred by a radius of {law.radius:g})" if law.radius else ""
    return " plus ".join(parts) + blur


def _response(law: Phase) -> str:
    if law.rule == "exchange":
        return "none: the exchange rule"
    if not law.gamma:
        return "none: diffusion alone" if law.D else "none: nothing moves"
    name = _RESPONSES.get(law.response, law.response).format(power=law.power)
    if law.response == "linear":
        known = {1.0: "Weber's law", 0.0: "absolute differences"}
        name = known.get(law.exponent, f"linear, exponent {law.exponent:g}")
    limits = law.changed("threshold", "ceiling", "capacity")
    name = f"avoidance: {name}" if law.gamma < 0 else name
    return ", ".join([name, *(f"{key} {getattr(law, key):,.6g}" for key in limits)])


def scale_note(setup: Setup) -> str | None:
    """Why the fit's Cᵢ is not the density that the maps show, unless it is."""
    phases, is_open = setup.scenario.phase, setup.lattice.is_open
    is_plain = not any(
        phase.radius or sensed_extras(setup, phase) or (blend_of(setup, phase).weights != 1).any()
        for phase in phases
    )
    senses = {phase.senses for phase in phases}
    if is_plain and senses == {"density"}:
        return None
    mean = sum(setup.start.totals) / is_open.sum()
    text = (
        f"The maps count agents, {mean:,.3g} in a cell on average at the start. Cᵢ and Cⱼ in the "
        "fit are what agents sense at the two ends of an edge"
    )
    if not (is_plain and senses == {"landscape"}):
        return f"{text}, as in the table above."
    landscape = setup.start.fields.sum(axis=0)[is_open]
    return (
        f"{text}: the landscape, which keeps its own scale, from {landscape.min():,.4g} to "
        f"{landscape.max():,.4g}, however many agents stand on it."
    )
