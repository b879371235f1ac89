"""A series of frames as a Zarr group: `tick`, the labels of each other axis, and the frames.

Readers go by the consolidated metadata, one file that only `publish` replaces. Whenever the writer
dies, they see whole frames and no others.
"""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.folders import CHECKPOINT, damaged, reading, remove_entries, write_files
from particles.runs.frames import Frames
from particles.runs.zarr_arrays import ZarrArray, chunk_shape
from particles.simulation import Labels, widened

_CONSOLIDATED = ".zmetadata"
_GROUP = {".zgroup": {"zarr_format": 2}, ".zattrs": {}}
_CHUNK_BYTES = 2**22
_MOST_FRAMES_IN_CHUNK = 1024


def store_of(name: str) -> str:
    """Tracks are a series only while a run goes on. At its end they become a table."""
    return f"{CHECKPOINT}/{name}.zarr" if name == "tracks" else f"{name}.zarr"


def is_published(folder: Path, name: str) -> bool:
    return (folder / store_of(name) / _CONSOLIDATED).exists()


@dataclass(frozen=True)
class StoredSeries:
    """`axes` has the array of labels of each dimension, `tick` first."""

    frames: ZarrArray
    axes: dict[str, ZarrArray]

    @classmethod
    def open(cls, folder: Path, name: str, count: int | None = None) -> Self:
        """The whole of a finished series, or the first `count` frames of one that was cut short."""
        store = store_of(name)
        with reading(folder, f"{store}/{_CONSOLIDATED}"):
            metadata = json.loads((folder / store / _CONSOLIDATED).read_bytes())["metadata"]
            frames = _open_array(folder, store, name, metadata, count)
            axes = {dim: _open_array(folder, store, dim, metadata, count) for dim in frames.dims}
        return cls(frames, axes)

    @property
    def arrays(self) -> list[ZarrArray]:
        return [self.frames, *self.axes.values()]

    def as_frames(self) -> Frames:
        return Frames({dim: array.read() for dim, array in self.axes.items()}, self.frames)

    def stored_bytes(self) -> int:
        return sum(array.stored_bytes() for array in self.arrays)

    def check_chunks(self) -> None:
        for array in self.arrays:
            array.check_chunks()


def _open_array(folder: Path, store: str, name: str, metadata: Any, count: int | None) -> ZarrArray:
    """Metadata has no checksum, but Zarr keeps it twice, so each copy checks the other."""
    path = f"{store}/{name}"
    consolidated = [metadata[f"{name}/{file}"] for file in (".zarray", ".zattrs")]
    array = ZarrArray.described_by(folder, path, *consolidated)
    is_growing = count is not None and array.dims[0] == "tick"
    for file, expected in zip((".zarray", ".zattrs"), consolidated, strict=True):
        with reading(folder, f"{path}/{file}"):
            found = json.loads((folder / path / file).read_bytes())
            if is_growing and file == ".zarray":  # The writer may have died between the two.
                found["shape"][0] = array.shape[0]
        if found != expected:
            raise damaged(folder, f"{path}/{file} or {store}/{_CONSOLIDATED}", "they disagree")
    if is_growing and count is not None:
        if array.shape[0] < count:
            raise ValueError("it lacks frames that the checkpoint counts")
        array = replace(array, shape=(count, *array.shape[1:]))
    array.check_chunks_exist()
    return array


class SeriesWriter:
    """Begins a series, or goes on from its first `count` frames."""

    def __init__(self, folder: Path, name: str, labels: Labels, count: int) -> None:
        self._folder, self._name, self._labels, self._store = folder, name, labels, store_of(name)
        self._growing: list[_GrowingArray] = []
        self._fixed: dict[str, ZarrArray] = {}
        if count:
            stored = StoredSeries.open(folder, name, count)
            stored.check_chunks()
            self._fixed = {dim: stored.axes[dim] for dim in labels}
            self._growing = [_GrowingArray(stored.axes["tick"]), _GrowingArray(stored.frames)]

    def extend(self, ticks: Integers, observations: NDArray[np.generic]) -> None:
        observations = widened(observations)
        if not self._growing:
            self._create(observations)
        for growing, values in zip(self._growing, (ticks, observations), strict=True):
            growing.extend(values)

    def room(self) -> NDArray[np.generic]:
        return self._growing[1].room

    def publish(self) -> StoredSeries:
        """Put every frame so far on the disk, and only then the metadata that counts them."""
        ticks, frames = (growing.flush() for growing in self._growing)
        stored = StoredSeries(frames, {"tick": ticks} | self._fixed)
        metadata: dict[str, object] = dict(_GROUP)
        for array in stored.arrays:
            metadata |= {f"{Path(array.name).name}/{k}": v for k, v in array.metadata().items()}
        for array in (ticks, frames):
            self._write_json(array.name, {".zarray": array.metadata()[".zarray"]})
        consolidated = {"metadata": metadata, "zarr_consolidated_format": 1}
        self._write_json(self._store, {_CONSOLIDATED: consolidated})
        return stored

    def _create(self, observations: NDArray[np.generic]) -> None:
        # The metadata goes first, so that no reader sees a half-removed series.
        remove_entries(self._folder, f"{self._store}/{_CONSOLIDATED}", self._store)
        self._write_json(self._store, _GROUP)
        for dim, labels in self._labels.items():
            self._fixed[dim] = self._array(dim, (dim,), labels.shape, labels.shape, labels.dtype)
            self._fixed[dim].write_row(0, labels)
        frame, dtype = observations.shape[1:], observations.dtype
        chunks = chunk_shape((_MOST_FRAMES_IN_CHUNK, *frame), dtype.itemsize, _CHUNK_BYTES)
        ticks = self._array("tick", ("tick",), (0,), (4 * _MOST_FRAMES_IN_CHUNK,), np.dtype("i8"))
        frames = self._array(self._name, ("tick", *self._labels), (0, *frame), chunks, dtype, True)
        self._growing = [_GrowingArray(ticks), _GrowingArray(frames)]

    def _array(self, name: str, *layout: Any) -> ZarrArray:
        array = ZarrArray(self._folder, f"{self._store}/{name}", *layout)
        self._write_json(array.name, array.metadata())
        return array

    def _write_json(self, place: str, files: Any) -> None:
        encoded = {name: json.dumps(data).encode() for name, data in files.items()}
        write_files(self._folder / place, encoded)


class _GrowingArray:
    """The last row of chunks waits in memory until it is full, or is flushed."""

    def __init__(self, array: ZarrArray) -> None:
        self.array, self._is_flushed = array, True
        count, room = array.shape[0], array.chunks[0]
        self._row = np.empty((room, *array.shape[1:]), array.dtype)
        self._row[: count % room] = array.read(np.arange(count - count % room, count))

    @property
    def room(self) -> NDArray[np.generic]:
        return self._row[self.array.shape[0] % len(self._row) :]

    def extend(self, values: NDArray[np.generic]) -> None:
        while len(values):
            count, *others = self.array.shape
            part, values = np.split(values, [len(self.room)])
            self.room[: len(part)] = part
            self.array = replace(self.array, shape=(count + len(part), *others))
            self._is_flushed = False
            if self.array.shape[0] % len(self._row) == 0:
                self.flush()

    def flush(self) -> ZarrArray:
        if not self._is_flushed:
            row, last = divmod(self.array.shape[0] - 1, len(self._row))
            self.array.write_row(row, self._row[: last + 1])
            self._is_flushed = True
        return self.array
