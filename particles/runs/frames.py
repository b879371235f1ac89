"""Recorded frames, in memory or on disk, before they are given xarray's labels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.runs.zarr_arrays import ZarrArray
from particles.simulation import Labels


class Frames(NamedTuple):
    """`labels` has each dimension in order, `tick` first."""

    labels: Labels
    values: NDArray[np.generic] | ZarrArray

    def in_memory(self) -> "Frames":
        """A copy that no later tick, and no change to a folder, can alter."""
        values = self.values
        return Frames(
            self.labels, values.read() if isinstance(values, ZarrArray) else values.copy()
        )
