"""A `[[species]]` table, and the populations that a scenario's species come to."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from particles import limits
from particles.errors import InputError
from particles.scenario.initial import AnyInitial, Initial
from particles.scenario.key_table import NonNegative, Share, Whole, suggestion
from particles.scenario.phase import Phase, Rates


class Species(Rates):
    name: Annotated[str, Field(min_length=1)]
    agents: Annotated[Whole, Field(le=limits.COUNTED_AGENTS)] | None = None
    share: Share | None = None
    initial: AnyInitial | None = None
    weights: dict[str, NonNegative] | None = None

    @model_validator(mode="after")
    def _one_number(self) -> Self:
        numbers = (self.agents, self.share, self.initial and self.initial.agents)
        if sum(number is not None for number in numbers) > 1:
            raise ValueError("give only one of agents, share and initial.agents")
        return self


@dataclass(frozen=True)
class Population:
    """A species with every default filled in. A scenario without species has one."""

    name: str
    initial: Initial
    agents: int | None
    weights: tuple[float, ...]
    own_keys: dict[str, float]

    def under(self, phase: Phase) -> Phase:
        """The phase as this population lives it."""
        now = (phase.species or {}).get(self.name)
        return phase.model_copy(update=self.own_keys | (now.given if now else {}))


def populations_of(species: tuple[Species, ...], shared: Initial | None) -> list[Population]:
    species = species or (Species(name="agents"),)
    names = [one.name for one in species]
    if len(set(names)) < len(names):
        raise InputError("species: two have the same name")
    populations = []
    for one, agents in zip(species, _numbers(species, shared), strict=True):
        initial = one.initial or shared
        if initial is None:
            raise InputError('initial is missing: add, say, [initial] kind = "uniform"')
        populations.append(Population(one.name, initial, agents, _weights(one, names), one.given))
    return populations


def _weights(species: Species, names: list[str]) -> tuple[float, ...]:
    if species.weights is None:
        return (1.0,) * len(names)
    for name in species.weights.keys() - names:
        raise InputError(
            f"species weights: no species is called '{name}'. {suggestion(name, names)}"
        )
    return tuple(species.weights.get(name, 0.0) for name in names)


def _numbers(species: tuple[Species, ...], shared: Initial | None) -> list[int | None]:
    """Each species' number. Those with no number or field of their own split what is left."""
    total = shared.agents if shared else None
    numbers = [
        one.initial.agents if one.initial and one.agents is None else one.agents for one in species
    ]
    if total is None:
        if any(one.share is not None for one in species):
            raise InputError("a species' share is a share of initial.agents, which is missing")
        return numbers
    shared_out = 0.0
    for index, one in enumerate(species):
        if one.share is not None:  # Rounding the running sum keeps the total exact.
            numbers[index] = round((shared_out + one.share) * total) - round(shared_out * total)
            shared_out += one.share
    left = total - sum(number or 0 for number in numbers)
    takers = [k for k, number in enumerate(numbers) if number is None and not species[k].initial]
    if left < 0 or (left > 0 and not takers):
        raise InputError(
            f"the species add up to {total - left:,} agents, but initial.agents is {total:,}: "
            "make them agree, or leave one species without a number to take the rest"
        )
    for rank, index in enumerate(takers):
        numbers[index] = left // len(takers) + (rank < left % len(takers))
    return numbers
