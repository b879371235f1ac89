"""Open a run folder, finished or not."""

import contextlib
import io
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from particles.errors import InputError
from particles.folders.manifest import (
    MANIFEST,
    TRACKS,
    TRANSITIONS,
    Manifest,
    damaged,
    read_manifest,
)
from particles.runs.checkpoint import read_checkpoint
from particles.runs.run import Run
from particles.runs.tables import tracks_table, transitions_table
from particles.runs.zarr_series import CONSOLIDATED, chunk_bytes, read_series, series_path
from particles.scenario.load import validate
from particles.scenario.setup import Setup, setup_of
from particles.simulation import density_labels
from particles.simulation.recorders import RECORDERS


def open_run(folder: str | os.PathLike[str]) -> Run:
    """Open a stored run. One that was cut short holds what it had at its last checkpoint."""
    folder = Path(folder).absolute()
    manifest = read_manifest(folder)
    scenario = validate(manifest.scenario, {}, origin=str(folder / MANIFEST), folder=folder)
    setup = setup_of(scenario)
    nothing_yet = Run(
        scenario=scenario,
        recorded={"density": _no_frames(setup)},
        transitions=transitions_table([], setup.species, setup.lattice.z),
        tracks=tracks_table(None, setup),
        complete=manifest.complete,
        warnings=tuple(manifest.warnings),
        provenance=manifest.versions
        | ({"response": manifest.response} if manifest.response else {}),
        folder=folder,
        _setup=setup,
    )
    if manifest.complete:
        return _finished(nothing_yet, folder, manifest)
    return _unfinished(nothing_yet, folder)


def _finished(run: Run, folder: Path, manifest: Manifest) -> Run:
    recorded, tables = {}, {}
    for name in manifest.series.keys() | {"density"}:
        with _reading(folder, f"{name}.zarr"):
            found, expected = chunk_bytes(folder, name), manifest.series.get(name)
            if found != expected:
                raise ValueError(f"it holds {found} bytes of frames, not {expected}")
            recorded[name] = read_series(folder, name)
    for name in (TRANSITIONS, TRACKS):
        with _reading(folder, name):
            tables[name] = pd.read_parquet(folder / name)
    return replace(run, recorded=recorded, transitions=tables[TRANSITIONS], tracks=tables[TRACKS])


def _unfinished(run: Run, folder: Path) -> Run:
    state = read_checkpoint(folder, "frames", "transitions", "warnings")
    frames = 1 if state is None else int(state["frames"])
    recorded = dict(run.recorded)
    for name in RECORDERS:
        if (series_path(folder, name) / CONSOLIDATED).exists():
            with _reading(folder, f"{name}.zarr"):
                recorded[name] = read_series(folder, name).isel(tick=slice(frames))
    if state is not None:
        if recorded["density"].sizes["tick"] < frames:
            raise damaged(folder, "density.zarr cannot be read", "frames are missing")
        transitions = pd.read_parquet(io.BytesIO(state["transitions"].tobytes()))
        run = replace(run, transitions=transitions, warnings=tuple(state["warnings"].tolist()))
    return replace(
        run, tracks=tracks_table(recorded.pop("tracks", None), run.setup), recorded=recorded
    )


def _no_frames(setup: Setup) -> xr.DataArray:
    labels = {"tick": np.zeros(0, np.int64)} | density_labels(setup)
    empty = np.zeros([len(values) for values in labels.values()])
    return xr.DataArray(empty, labels, dims=list(labels), name="density")


@contextlib.contextmanager
def _reading(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        raise damaged(folder, f"{name} cannot be read", error) from None
