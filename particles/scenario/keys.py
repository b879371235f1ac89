"""The keys of a scenario, each checked alone."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictBool

from particles import limits
from particles.files.held import is_array
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.scenario.geometry import LatticeTable
from particles.scenario.initial import AnyInitial
from particles.scenario.key_table import KeyTable, Natural, Whole, one_of
from particles.scenario.phase import Phase
from particles.scenario.sensed_tables import Attractor, Signal
from particles.scenario.species import Species


def _as_table(given: object) -> object:
    return {"path": given} if is_array(given) else given


class Record(KeyTable):
    every: Annotated[Natural, Field(le=limits.TICKS)] | None = None
    tracks: Whole = 0
    transitions: StrictBool | None = None


class Sweep(KeyTable):
    """What a sweep varies unless told otherwise. A single run takes no notice of it."""

    vary: dict[str, Annotated[list[Any], Field(min_length=1)] | str] = Field(default_factory=dict)
    points: list[dict[str, Any]] = Field(default_factory=list)
    replicates: Natural = 1


class ScenarioKeys(KeyTable):
    title: str = ""
    seed: Annotated[Whole, Field(lt=2**64)] | None = None
    engine: Annotated[str, one_of(ENGINE_TRAITS)] = "agents"
    repeat: Natural = 1
    lattice: LatticeTable = LatticeTable()
    initial: AnyInitial | None = None
    attractor: Annotated[Attractor | None, BeforeValidator(_as_table)] = None
    signal: Signal | None = None
    species: Annotated[tuple[Species, ...], Field(max_length=limits.SPECIES)] = ()
    phase: Annotated[tuple[Phase, ...], Field(min_length=1, max_length=limits.PHASES)]
    record: Record = Record()
    sweep: Sweep | None = None

    @property
    def ticks(self) -> int:
        """The length of the whole run."""
        return self.repeat * sum(phase.ticks for phase in self.phase)
