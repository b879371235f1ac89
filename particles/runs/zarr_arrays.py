"""The few parts of Zarr's version 2 that a run needs: metadata, and whole chunks in and out.

The `zarr` package reads what this writes. It is not used here because it syncs nothing to the
disk, reads a lost chunk as zeros, does not name a damaged one, and is slow to import.
Version 2, because consolidated metadata is not part of version 3's specification.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.folders import damaged, reading, write_files

Index = tuple[int, ...]
_COMPRESSOR = {"id": "zstd", "level": 1, "checksum": True}


@dataclass(frozen=True)
class ZarrArray:
    """`name` is its path inside the run's `folder`."""

    folder: Path
    name: str
    dims: tuple[str, ...]
    shape: Index
    chunks: Index
    dtype: np.dtype[Any]
    is_shuffled: bool = False

    @classmethod
    def described_by(cls, folder: Path, name: str, layout: Any, attributes: Any) -> Self:
        dims, dtype = tuple(attributes["_ARRAY_DIMENSIONS"]), np.dtype(layout["dtype"])
        shape, chunks = tuple(layout["shape"]), tuple(layout["chunks"])
        return cls(folder, name, dims, shape, chunks, dtype, bool(layout["filters"]))

    def metadata(self) -> dict[str, object]:
        layout = {
            "shape": self.shape,
            "chunks": self.chunks,
            "dtype": self.dtype.str,
            "fill_value": None,  # xarray would read the usual 0 as a missing value.
            "order": "C",
            "filters": [self._shuffle] if self.is_shuffled else None,
            "dimension_separator": ".",
            "compressor": _COMPRESSOR,
            "zarr_format": 2,
        }
        return {".zarray": layout, ".zattrs": {"_ARRAY_DIMENSIONS": self.dims}}

    def write_row(self, row: int, values: NDArray[Any]) -> None:
        """Write all the chunks whose first index is `row`. Those at an edge are padded."""
        files = {}
        for index in np.ndindex(*self._grid[1:]):
            where = (slice(k * n, (k + 1) * n) for k, n in zip(index, self.chunks[1:], strict=True))
            chunk = values[:, *where]
            if chunk.shape != self.chunks:
                part, chunk = chunk, np.zeros(self.chunks, self.dtype)
                chunk[*map(slice, part.shape)] = part
            raw = np.ascontiguousarray(chunk, self.dtype).reshape(-1).view(np.uint8)
            shuffled = _codec(self._shuffle).encode(raw) if self.is_shuffled else raw
            files[_file_name((row, *index))] = _codec(_COMPRESSOR).encode(shuffled)
        write_files(self.folder / self.name, files)

    def read(self, *places: Integers) -> NDArray[Any]:
        """The values at every combination of these places along the first axes."""
        places = (*places, *map(np.arange, self.shape[len(places) :]))
        values = np.empty([len(along) for along in places], self.dtype)
        by_chunk = [_by_chunk(along, n) for along, n in zip(places, self.chunks, strict=True)]
        for parts in itertools.product(*by_chunk):
            index, in_values, in_chunk = zip(*parts, strict=True)
            values[_outer(in_values)] = self._chunk(index)[_outer(in_chunk)]
        return values

    def check_chunks_exist(self) -> None:
        found = {path.name for path in (self.folder / self.name).glob("*")}
        for name in map(_file_name, np.ndindex(*self._grid)):
            if name not in found:
                raise damaged(self.folder, f"{self.name}/{name} cannot be read", "it is missing")

    def check_chunks(self) -> None:
        for index in np.ndindex(*self._grid):
            self._chunk(index)

    def stored_bytes(self) -> int:
        names = map(_file_name, np.ndindex(*self._grid))
        return sum((self.folder / self.name / name).stat().st_size for name in names)

    @property
    def _grid(self) -> Index:
        return tuple(-(-size // n) for size, n in zip(self.shape, self.chunks, strict=True))

    @property
    def _shuffle(self) -> dict[str, object]:
        return {"id": "shuffle", "elementsize": self.dtype.itemsize}

    def _chunk(self, index: Index) -> NDArray[Any]:
        name = f"{self.name}/{_file_name(index)}"
        with reading(self.folder, name):
            raw = _codec(_COMPRESSOR).decode((self.folder / name).read_bytes())
            raw = _codec(self._shuffle).decode(raw) if self.is_shuffled else raw
            return np.frombuffer(raw, self.dtype).reshape(self.chunks)


def chunk_shape(shape: Index, item_bytes: int, most_bytes: int) -> Index:
    """Cut the first axes first, so that a chunk is whole frames, or else whole rows of one."""
    return tuple(
        max(1, min(size, most_bytes // (item_bytes * math.prod(shape[axis + 1 :]))))
        for axis, size in enumerate(shape)
    )


def _codec(settings: dict[str, object]) -> Any:
    import numcodecs  # A run in memory need not wait for it.

    return numcodecs.get_codec(settings)


def _file_name(index: Index) -> str:
    return ".".join(map(str, index))


def _by_chunk(places: Integers, size: int) -> Iterator[tuple[int, Integers, Integers]]:
    """Each chunk along an axis, with which of `places` lie in it, and where."""
    chunks, offsets = np.divmod(places, size)
    order = np.argsort(chunks, kind="stable")
    for which in np.split(order, np.flatnonzero(np.diff(chunks[order])) + 1) if order.size else ():
        yield int(chunks[which[0]]), which, offsets[which]


def _outer(places: Sequence[Integers]) -> tuple[Any, ...]:
    """An index for every combination of places. Slices, where they will do, are much faster."""
    if all((np.diff(along) == 1).all() for along in places):
        return tuple(slice(along[0], along[-1] + 1) for along in places)
    return np.ix_(*places)
