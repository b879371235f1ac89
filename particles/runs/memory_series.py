"""A series kept in memory."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.simulation import Labels


class MemorySeries:
    def __init__(self, name: str, labels: Labels, expected_frames: int) -> None:
        self._name, self._labels, self._expected = name, labels, expected_frames
        self._ticks: list[int] = []
        self._frames: NDArray[np.generic] = np.empty(0)

    def extend(self, ticks: Integers, observations: NDArray[np.generic]) -> None:
        before, after = len(self._ticks), len(self._ticks) + len(ticks)
        if after > len(self._frames):
            frames = max(self._expected, after, 2 * before)
            room = np.empty((frames, *observations.shape[1:]), observations.dtype)
            if before:
                room[:before] = self._frames[:before]
            self._frames = room
        self._frames[before:after] = observations
        self._ticks += ticks.tolist()

    def read(self) -> xr.DataArray:
        """The frames so far, in the series' own memory."""
        coordinates = {"tick": np.array(self._ticks, np.int64), **self._labels}
        frames = self._frames[: len(self._ticks)]
        return xr.DataArray(frames, coordinates, dims=list(coordinates), name=self._name)
