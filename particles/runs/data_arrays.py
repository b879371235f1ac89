"""Frames as xarray arrays. Stored ones are read chunk by chunk, as they are asked for."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from particles.lattice import Hexagonal, Lattice
from particles.runs.frames import Frames
from particles.runs.zarr_arrays import ZarrArray
from particles.simulation import widened


def data_array(name: str, frames: Frames, lattice: Lattice) -> xr.DataArray:
    """A field on hexagons, or with closed cells, says so, since its values alone do not."""
    values: Any = frames.values
    if isinstance(values, ZarrArray):
        # As xarray wraps its own files: kept once read, and copied before it is changed.
        lazy: Any = indexing.LazilyIndexedArray(_Chunks(values))
        values = indexing.MemoryCachedArray(indexing.CopyOnWriteArray(lazy))  # type: ignore[no-untyped-call]
    else:
        values = widened(values)
    coordinates: dict[str, Any] = dict(frames.labels)
    if not lattice.is_open.all() and set(lattice.dims) <= set(frames.labels):
        coordinates["is_open"] = (lattice.dims, lattice.is_open.reshape(lattice.shape).copy())
    if isinstance(lattice, Hexagonal):
        coordinates["geometry"] = "hexagonal"
    return xr.DataArray(xr.Variable(list(frames.labels), values), coordinates, name=name)


class _Chunks(BackendArray):
    def __init__(self, array: ZarrArray) -> None:
        self.array, self.shape, self.dtype = array, array.shape, array.dtype

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        places = [np.arange(size)[part] for size, part in zip(self.shape, key, strict=True)]
        values = self.array.read(*map(np.atleast_1d, places))
        return values.reshape([along.size for along in places if along.ndim])
