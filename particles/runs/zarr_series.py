"""A series streamed to a Zarr group."""

import math
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import xarray as xr
import zarr
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.folders.atomic import PARTIAL
from particles.folders.manifest import CHECKPOINT
from particles.folders.ownership import remove
from particles.simulation.recorders import Labels

CONSOLIDATED = ".zmetadata"
_CHUNK_BYTES = 2**22
_MOST_FRAMES_IN_CHUNK = 1024


def series_path(folder: Path, name: str) -> Path:
    """Tracks are a series only while a run goes on. At its end they become a table."""
    return (folder / CHECKPOINT if name == "tracks" else folder) / f"{name}.zarr"


def read_series(folder: Path, name: str) -> xr.DataArray:
    """The published frames, lazily."""
    path = series_path(folder, name)
    dataset: xr.Dataset = xr.open_zarr(path, chunks=None, consolidated=True)
    for array_name, array in dataset.variables.items():  # Zarr would read a lost chunk as zeros.
        grid = [
            -(-n // size) for n, size in zip(array.shape, array.encoding["chunks"], strict=True)
        ]
        found = {chunk.name for chunk in (path / str(array_name)).iterdir()}
        for missing in {".".join(map(str, index)) for index in np.ndindex(*grid)} - found:
            raise ValueError(f"chunk {array_name}/{missing} is missing")
    return dataset[name]


def chunk_bytes(folder: Path, name: str) -> int:
    chunks = series_path(folder, name).glob("*/[0-9]*")
    return sum(path.stat().st_size for path in chunks if path.name.replace(".", "").isdecimal())


class ZarrSeries:
    """Readers go by the consolidated metadata, one file that only `publish` replaces. Whenever the
    writer dies, they see whole frames and no others."""

    def __init__(self, folder: Path, name: str, labels: Labels, frames: int) -> None:
        self._folder, self._name, self._labels = folder, name, labels
        self._path = series_path(folder, name)
        # Frames past `frames` may be on disk. They are written again, with the same bits.
        self._written = frames
        self._waiting: list[tuple[int, NDArray[np.generic]]] = []
        self._arrays = self._reopen() if frames else None

    def __len__(self) -> int:
        return self._written + len(self._waiting)

    def extend(self, ticks: Integers, observations: NDArray[np.generic]) -> None:
        if self._arrays is None:
            self._create(observations[0])
            self._arrays = self._open("tick"), self._open(self._name)
        frames_in_chunk = self._arrays[1].chunks[0]
        for tick, observation in zip(ticks.tolist(), observations.copy(), strict=True):
            self._waiting.append((tick, observation))
            if len(self) % frames_in_chunk == 0:
                self._flush()

    def publish(self) -> None:
        self._flush()
        zarr.consolidate_metadata(self._path, zarr_format=2)

    def read(self) -> xr.DataArray:
        self.publish()
        return read_series(self._folder, self._name)

    def _flush(self) -> None:
        if self._arrays is None or not self._waiting:
            return
        for array, values in zip(self._arrays, zip(*self._waiting, strict=True), strict=True):
            if array.shape[0] < len(self):
                array.resize((len(self), *array.shape[1:]))
            array[self._written : len(self)] = np.stack(values)
        self._written, self._waiting = len(self), []

    def _reopen(self) -> "tuple[zarr.Array[Any], zarr.Array[Any]]":
        """Drop what the last writer left half done, which is all that it did not publish."""
        for partial in self._path.rglob(f"*{PARTIAL}"):
            partial.unlink()
        published = read_series(self._folder, self._name).sizes["tick"]
        arrays = self._open("tick"), self._open(self._name)
        for array in arrays:
            array.resize((published, *array.shape[1:]))
        return arrays

    def _open(self, name: str) -> "zarr.Array[Any]":
        array = zarr.open_array(self._path / name, mode="r+", zarr_format=2)
        return array.with_config({"write_empty_chunks": True})

    def _create(self, observation: NDArray[np.generic]) -> None:
        remove(self._path / CONSOLIDATED)  # First, so that no reader sees a half-removed series.
        remove(self._path)
        # Version 2, because consolidated metadata is not part of version 3's specification.
        group = zarr.create_group(self._path, zarr_format=2)

        def create(name: str, dims: list[str], **layout: Any) -> None:
            group.create_array(
                name,
                fill_value=None,  # xarray would read the usual 0 as a missing value.
                compressors=numcodecs.Zstd(level=1, checksum=True),
                attributes={"_ARRAY_DIMENSIONS": dims},
                config={"write_empty_chunks": True},
                **layout,
            )

        for dim, labels in self._labels.items():
            create(dim, [dim], data=labels)
        create("tick", ["tick"], shape=(0,), chunks=(4 * _MOST_FRAMES_IN_CHUNK,), dtype="i8")
        create(
            self._name,
            ["tick", *self._labels],
            shape=(0, *observation.shape),
            chunks=_chunk_shape(observation),
            dtype=observation.dtype,
            filters=numcodecs.Shuffle(observation.itemsize),
        )


def _chunk_shape(observation: NDArray[np.generic]) -> tuple[int, ...]:
    chunks = [_MOST_FRAMES_IN_CHUNK, *observation.shape]
    for axis in range(len(chunks)):
        inner_bytes = observation.itemsize * math.prod(chunks[axis + 1 :])
        chunks[axis] = max(1, min(chunks[axis], _CHUNK_BYTES // inner_bytes))
    return tuple(chunks)
