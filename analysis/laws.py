"""What kind of law a run's agents follow."""

from particles.scenario import Phase, Setup, attractor_weights, blend_of, in_force


def laws_by_species(setup: Setup) -> list[list[Phase]]:
    """Each phase as each species lives it: [species][phase]."""
    return [[one.under(phase) for phase in setup.scenario.phase] for one in setup.populations]


def has_avoidance(setup: Setup) -> bool:
    return any(law.gamma < 0 for laws in laws_by_species(setup) for law in laws)


def sensed_extras(setup: Setup, phase: Phase) -> dict[str, float]:
    """The weights in S of all but the density: of "signal", "background" and "attractor"."""
    attraction, social = attractor_weights(setup, phase)
    extras = {}
    if phase.senses == "density" and (signal := in_force(setup.scenario.signal, phase.signal)):
        extras = {"signal": social * signal.weight, "background": social * signal.background}
    return {name: weight for name, weight in (extras | {"attractor": attraction}).items() if weight}


def senses_only_its_own_field(setup: Setup) -> bool:
    """One species, whose S is always in proportion to its density or its landscape."""
    return len(setup.populations) == 1 and all(
        not sensed_extras(setup, phase) and blend_of(setup, phase).weights.any()
        for phase in setup.scenario.phase
    )


def is_the_papers_law(law: Phase) -> bool:
    """F = γ w, with nothing added. The cap still applies."""
    return not law.changed(
        "rule", "response", "exponent", "threshold", "ceiling", "capacity", "radius", "delay"
    )


def are_independent(setup: Setup) -> bool:
    """Whether no agent's moves depend on where others are. The mean field is then their average."""
    for phase in setup.scenario.phase:
        blend = blend_of(setup, phase)
        for population, weights in zip(setup.populations, blend.weights, strict=True):
            senses_others = phase.senses == "density" and (weights.any() or blend.signal)
            if (phase.is_crowded or senses_others) and population.under(phase).gamma:
                return False
    return True
