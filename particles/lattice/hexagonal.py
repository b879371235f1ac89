"""Hexagons in rows, with each odd row shifted right by half a cell."""

import math

import numpy as np

from particles.array_types import Cells, Floats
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

        # With columns half a cell wide, hexagons fall on a rectangular grid.
        rows, columns = np.indices(self.shape)
        halves = 2 * columns + rows % 2
        spread = np.zeros((self.shape[0], 2 * self.shape[1]))
        spread[rows, halves] = field
        smooth = gaussian_filter(
            spread,
            (radius / ROW_HEIGHT, 2 * radius),
            mode=["wrap" if periodic else "constant" for periodic in self.periodic],
        )
        return np.asarray(smooth[rows, halves])
