"""Hexagons in rows, with each odd row shifted right by half a cell."""

import math
from typing import Any

import numpy as np

from particles.array_types import Cells, Floats, Integers
from particles.lattice.blur import AxisFilter, SparseMatrix, axis_filters
from particles.lattice.grid import Grid, Places

ROW_HEIGHT = math.sqrt(3) / 2


class Hexagonal(Grid):
    """Six neighbours: two in the cell's own row, two above and two below."""

    @property
    def z(self) -> int:
        return 6

    @property
    def periods(self) -> tuple[float, ...]:
        return self.shape[0] * ROW_HEIGHT, self.shape[1]

    def _link(self) -> Cells:
        right = np.arange(self.shape[0])[:, None] % 2
        left = right - 1
        return self._link_by_steps(
            [(0, -1), (0, 1), (-1, left), (1, right), (-1, right), (1, left)]
        )

    def centres(self, places: Places) -> list[Floats]:
        row, column = (np.asarray(place, np.float64) for place in places)
        return [row * ROW_HEIGHT, column + (np.round(row) % 2) / 2]

    def _smooth(self, field: Floats, radius: float) -> Floats:
        from scipy.ndimage import gaussian_filter  # Slow to import, and seldom needed.

        spread = np.zeros((self.shape[0], 2 * self.shape[1]))
        spread.flat[self._halves()] = field.ravel()
        smooth = gaussian_filter(spread, _sigmas(radius), mode=self._modes())
        return np.asarray(smooth.ravel()[self._halves()])

    def _smoothing_passes(self, radius: float) -> list[AxisFilter | SparseMatrix]:
        halves, cells, ones = self._halves(), np.arange(self.cells + 1), np.ones(self.cells)
        spread = SparseMatrix(np.searchsorted(halves, np.arange(2 * self.cells + 1)), cells, ones)
        filters = axis_filters((self.shape[0], 2 * self.shape[1]), _sigmas(radius), self._modes())
        return [spread, *filters, SparseMatrix(cells, halves, ones)]

    def _halves(self) -> Integers:
        """With columns half a cell wide, hexagons fall on a rectangular grid, at these places."""
        cells = np.arange(self.cells)
        return 2 * cells + cells // self.shape[1] % 2

    def _modes(self) -> list[Any]:
        return ["wrap" if periodic else "constant" for periodic in self.periodic]


def _sigmas(radius: float) -> list[float]:
    return [radius / ROW_HEIGHT, 2 * radius]
