"""The `[attractor]` and `[signal]` tables, whose numbers a phase may set for itself."""

from typing import Annotated, TypeVar

from pydantic import Field

from particles.scenario.key_table import KeyTable, NonNegative, Share
from particles.scenario.sources import GridSource

# Far above any use, and far below where the signal could overflow.
Deposit = Annotated[NonNegative, Field(le=1e12)]
Table = TypeVar("Table", bound=KeyTable)


class Attractor(KeyTable):
    """S = density_weight × density + weight × the field in the file."""

    path: GridSource
    weight: NonNegative = 1.0
    density_weight: NonNegative = 1.0


class AttractorInPhase(KeyTable):
    weight: NonNegative | None = None
    density_weight: NonNegative | None = None


class Signal(KeyTable):
    """A field T that agents lay, and sense as S = background + weight × T + density_weight × C."""

    deposit: Deposit = 1.0
    decay: Share = 0.0
    diffusion: NonNegative = 0.0
    background: NonNegative = 0.0
    weight: NonNegative = 1.0
    density_weight: NonNegative = 0.0


class SignalInPhase(AttractorInPhase):
    deposit: Deposit | None = None
    decay: Share | None = None
    diffusion: NonNegative | None = None
    background: NonNegative | None = None


def in_force(table: Table | None, in_phase: KeyTable | None) -> Table | None:
    if table is None or in_phase is None:
        return table
    return table.model_copy(update=in_phase.model_dump(exclude_none=True))
