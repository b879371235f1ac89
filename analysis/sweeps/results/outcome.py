"""What a worker sends back from one run."""

from dataclasses import dataclass, field
from typing import NamedTuple

import xarray as xr

from particles import InputError, SimulationError

Measures = dict[str, float | str]


class Taken(NamedTuple):
    """The columns that one of the user's measures gave, and which function that was."""

    fingerprint: str
    is_named: bool
    values: dict[str, float]


@dataclass(frozen=True)
class Outcome:
    """`is_final` is False for a failure that another try, or another machine, might not have.

    `own` has the user's measures by name, and `own_error` tells of those that failed.
    """

    measures: Measures = field(default_factory=dict)
    error: str = ""
    is_final: bool = True
    density: xr.DataArray | None = None
    own: dict[str, Taken] = field(default_factory=dict)
    own_error: str = ""


def cause_of(error: BaseException) -> str:
    is_ours = isinstance(error, InputError | SimulationError)
    return str(error) if is_ours else f"{type(error).__name__}: {error}"
