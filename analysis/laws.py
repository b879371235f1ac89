"""What kind of law a run's agents follow."""

from particles.scenario import Phase, Setup, weights_of


def laws_by_species(setup: Setup) -> list[list[Phase]]:
    """Each phase as each species lives it: [species][phase]."""
    return [[one.under(phase) for phase in setup.scenario.phase] for one in setup.populations]


def has_avoidance(setup: Setup) -> bool:
    return any(law.gamma < 0 for laws in laws_by_species(setup) for law in laws)


def senses_attractor(setup: Setup) -> bool:
    attractor = setup.scenario.attractor
    return attractor is not None and attractor.weight > 0


def senses_only_its_own_field(setup: Setup) -> bool:
    """One species, whose S is in proportion to its density or its landscape."""
    weights = weights_of(setup)
    return weights.size == 1 and bool(weights.any()) and not senses_attractor(setup)


def is_the_papers_law(law: Phase) -> bool:
    """F = γ w, with nothing added. The cap still applies."""
    return not law.changed(
        "rule", "response", "exponent", "threshold", "ceiling", "capacity", "radius", "delay"
    )


def are_independent(setup: Setup) -> bool:
    """Whether no agent's moves depend on where others are. The mean field is then their average."""
    return not any(
        law.gamma and (law.is_crowded or (law.senses == "density" and weights.any()))
        for laws, weights in zip(laws_by_species(setup), weights_of(setup), strict=True)
        for law in laws
    )
