"""From a recording to the `Run` that users get."""

from typing import Protocol, TypeVar

import xarray as xr

from particles.runs.run import Run
from particles.runs.tables import tracks_table, transitions_of
from particles.runs.versions import provenance
from particles.scenario.history import until
from particles.simulation import Recording, Series


class ReadableSeries(Series, Protocol):
    def read(self) -> xr.DataArray: ...


AnySeries = TypeVar("AnySeries", bound=ReadableSeries)


def run_of(recording: Recording[AnySeries]) -> Run:
    """All that was recorded so far, with the present as its last frame. Frames are not copied."""
    recording.record_now()
    world = recording.world
    setup = world.setup.with_scenario(until(world.scenario, world.tick))
    recorded = {name: series.read() for name, series in recording.series.items()}
    return Run(
        scenario=setup.scenario,
        tracks=tracks_table(recorded.pop("tracks", None), setup),
        recorded=recorded,
        transitions=transitions_of(world),
        complete=True,
        warnings=tuple(world.warnings()),
        provenance=provenance(world.response),
        response=world.response,
        _setup=setup,
    )
