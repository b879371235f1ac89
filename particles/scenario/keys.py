"""The keys of a scenario, each checked alone."""

from typing import Annotated, Any

from pydantic import Field, StrictBool

from particles import limits
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.scenario.geometry import LatticeTable
from particles.scenario.initial import AnyInitial
from particles.scenario.key_table import InputFile, KeyTable, Natural, NonNegative, Whole, one_of
from particles.scenario.phase import Phase
from particles.scenario.species import Species


class Attractor(KeyTable):
    """S = density_weight × density + weight × the field in the file."""

    path: InputFile
    weight: NonNegative = 1.0
    density_weight: NonNegative = 1.0


class Record(KeyTable):
    every: Annotated[Natural, Field(le=limits.TICKS)] | None = None
    tracks: Whole = 0
    transitions: StrictBool | None = None


class Sweep(KeyTable):
    """What a sweep varies unless told otherwise. A single run takes no notice of it."""

    vary: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)
    replicates: Natural = 1


class ScenarioKeys(KeyTable):
    title: str = ""
    seed: Annotated[Whole, Field(lt=2**64)] | None = None
    engine: Annotated[str, one_of(ENGINE_TRAITS)] = "agents"
    repeat: Natural = 1
    lattice: LatticeTable = LatticeTable()
    initial: AnyInitial | None = None
    attractor: Attractor | None = None
    species: Annotated[tuple[Species, ...], Field(max_length=limits.SPECIES)] = ()
    phase: Annotated[tuple[Phase, ...], Field(min_length=1, max_length=limits.PHASES)]
    record: Record = Record()
    sweep: Sweep | None = None

    @property
    def ticks(self) -> int:
        """The length of the whole run."""
        return self.repeat * sum(phase.ticks for phase in self.phase)
