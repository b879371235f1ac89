"""What a worker sends back from one run."""

from dataclasses import dataclass, field

import xarray as xr

Measures = dict[str, float | str]


@dataclass(frozen=True)
class Outcome:
    """`is_final` is False for a failure that another try, or another machine, might not have."""

    measures: Measures = field(default_factory=dict)
    error: str = ""
    is_final: bool = True
    density: xr.DataArray | None = None
