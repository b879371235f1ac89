"""The line, the square lattice and the cubic lattice."""

from typing import Any

import numpy as np

from particles.array_types import Cells, Floats
from particles.lattice.blur import AxisFilter, SparseMatrix, axis_filters
from particles.lattice.grid import Grid, Places


class Square(Grid):
    """Two neighbours along each axis."""

    @property
    def z(self) -> int:
        return 2 * len(self.shape)

    def _link(self) -> Cells:
        axes = range(len(self.shape))
        return self._link_by_steps(
            [[sign * (other == axis) for other in axes] for axis in axes for sign in (-1, 1)]
        )

    def centres(self, places: Places) -> list[Floats]:
        return [np.asarray(place, np.float64) for place in places]

    def _smooth(self, field: Floats, radius: float) -> Floats:
        from scipy.ndimage import gaussian_filter  # Slow to import, and seldom needed.

        return gaussian_filter(field, radius, mode=self._modes())

    def _smoothing_passes(self, radius: float) -> list[AxisFilter | SparseMatrix]:
        return axis_filters(self.shape, [radius] * len(self.shape), self._modes())

    def _modes(self) -> list[Any]:
        return ["wrap" if periodic else "reflect" for periodic in self.periodic]
