"""From a recording in memory to the `Run` that users get."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from particles.lattice import Lattice
from particles.runs.frames import Frames
from particles.runs.memory_series import MemorySeries
from particles.runs.run import Run
from particles.runs.tables import tracks_table, transitions_table
from particles.runs.versions import provenance
from particles.scenario.history import until
from particles.simulation import Recording

if TYPE_CHECKING:
    import xarray as xr


def run_of(recording: Recording[MemorySeries], *, copy: bool) -> Run:
    """All that was recorded so far, with the present as its last frame."""
    recording.record_now()
    world = recording.world
    setup = world.setup.with_scenario(until(world.scenario, world.tick))
    frames = {name: series.frames() for name, series in recording.series.items()}
    if copy:
        frames = {name: one.in_memory() for name, one in frames.items()}
    return Run(
        scenario=setup.scenario,
        tracks=partial(tracks_table, frames.pop("tracks", None), setup),
        recorded=partial(data_arrays, frames, setup.lattice),
        transitions=partial(transitions_table, world.move_sums(), setup.species, setup.lattice.z),
        complete=world.failure is None,
        warnings=tuple(world.warnings()),
        provenance=provenance(world.response),
        response=world.response,
        interventions=world.log,
        _setup=setup,
    )


def data_arrays(frames: Mapping[str, Frames], lattice: Lattice) -> dict[str, xr.DataArray]:
    from particles.runs.data_arrays import data_array  # It imports xarray.

    return {name: data_array(name, one, lattice) for name, one in frames.items()}
