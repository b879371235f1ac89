"""Where each cell of a lattice is drawn: in an image, along a curve, or as a site of a graph."""

import math

import numpy as np

from analysis.plots.fields import MOST_SITES_DRAWN, network_layout
from particles.array_types import Floats, Integers
from particles.lattice import ROW_HEIGHT, Grid, Hexagonal, Lattice, Network

_MOST_PIXELS = 400  # along a side
_SPREAD = 1 / 30  # of dropped agents, as a share of the picture's width


class Layout:
    """`x` and `y` place every cell, with row 0 at the top. `y` is NaN for a cell out of sight."""

    x: Floats
    y: Floats
    # Left, right, bottom and top.
    bounds: tuple[float, float, float, float]

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice

    def drawn(self, field: Floats) -> Floats:
        """What is shown of a value for each cell, with NaN for walls."""
        return np.where(self.lattice.is_open, field, np.nan)

    def around(self, x: float, y: float) -> Floats:
        """A small heap at a point, as a weight for each cell. It is all 0 at a wall."""
        squares = np.nan_to_num(self._squared_distances(x, y), nan=np.inf, posinf=np.inf)
        nearest = int(squares.argmin())
        if not (self.lattice.is_open[nearest] and np.isfinite(squares[nearest])):
            return np.zeros(self.lattice.cells)
        excess, spread = squares - squares[nearest], self._spread()
        is_near = self.lattice.is_open & (excess <= (3 * spread) ** 2)
        return np.where(is_near, np.exp(-excess / (2 * spread**2)), 0.0)

    def _squared_distances(self, x: float, y: float) -> Floats:
        return (self.x - x) ** 2 + (self.y - y) ** 2

    def _spread(self) -> float:
        return _SPREAD * (self.bounds[1] - self.bounds[0])


class Curve(Layout):
    """A line of cells. A long one is drawn by the means of stretches, which start at `starts`."""

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice)
        self.x, self.y = np.arange(lattice.cells, dtype=float), np.zeros(lattice.cells)
        self.bounds = -0.5, lattice.cells - 0.5, 0, 1
        self.starts = _block_starts(lattice.cells)

    def drawn(self, field: Floats) -> Floats:
        return _block_means(super().drawn(field))

    def _squared_distances(self, x: float, y: float) -> Floats:
        return (self.x - x) ** 2


class Graph(Layout):
    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.network = network
        self.x, self.y = network_layout(network).T
        half = 0.6 * max(np.ptp(self.x), np.ptp(self.y))
        x, y = ((axis.min() + axis.max()) / 2 for axis in (self.x, self.y))
        self.bounds = x - half, x + half, y - half, y + half

    def _spread(self) -> float:
        return 1e-9  # All go to the nearest site.


class Image(Layout):
    """Squares, or one of the `depth` slices of a cube. The bottom row of pixels comes first."""

    def __init__(self, lattice: Lattice, level: int | None = None) -> None:
        super().__init__(lattice)
        *deep, rows, columns = (size for size in lattice.shape if size > 1)
        self.depth = math.prod(deep)
        self.level = self.depth // 2 if level is None else min(max(level, 0), self.depth - 1)
        self._shape = self.depth, rows, columns
        levels, y, x = np.indices(self._shape).reshape(3, -1)
        self.x, self.y = x.astype(float), np.where(levels == self.level, -y, np.nan)
        self.bounds = -0.5, columns - 0.5, 0.5 - rows, 0.5

    def drawn(self, field: Floats) -> Floats:
        return _block_means(super().drawn(field).reshape(self._shape)[self.level])[::-1]


class Honeycomb(Image):
    """Hexagons as an image, in which each pixel shows the cell whose centre is nearest."""

    def __init__(self, lattice: Grid) -> None:
        super().__init__(lattice)
        down, across = np.broadcast_arrays(*lattice.centres(lattice.places()))
        self.x, self.y = across.ravel(), -down.ravel()
        self.bounds = -0.5, self.x.max() + 0.5, self.y.min() - 0.6, 0.6
        left, right, bottom, top = self.bounds
        pixel = max(right - left, top - bottom) / _MOST_PIXELS
        x, y = (
            np.arange(low + pixel / 2, high, pixel) for low, high in [(left, right), (bottom, top)]
        )
        self._cells = self._nearest(*np.meshgrid(x, y if y.size else [self.y.mean()]))

    def drawn(self, field: Floats) -> Floats:
        return np.append(Layout.drawn(self, field), np.nan)[self._cells]

    def _nearest(self, x: Floats, y: Floats) -> Integers:
        """It lies in one of the two rows around a point. Beyond the lattice, −1."""
        row = np.floor(-y / ROW_HEIGHT) + np.array([0, 1])[:, None, None]
        column = np.rint(x - row % 2 / 2)
        nearer = np.hypot(column + row % 2 / 2 - x, row * ROW_HEIGHT + y).argmin(axis=0)
        row, column = np.choose(nearer, row), np.choose(nearer, column)
        rows, columns = self.lattice.shape
        is_inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        return np.where(is_inside, row * columns + column, -1).astype(np.int64)


def layout_of(lattice: Lattice, level: int | None = None) -> Layout:
    """`level` is the slice of a cube; by default, the middle one."""
    if isinstance(lattice, Network) and lattice.cells <= MOST_SITES_DRAWN:
        return Graph(lattice)
    if sum(size > 1 for size in lattice.shape) <= 1:
        return Curve(lattice)
    return Honeycomb(lattice) if isinstance(lattice, Hexagonal) else Image(lattice, level)


def _block_starts(size: int) -> Integers:
    return np.arange(0, size, math.ceil(size / _MOST_PIXELS))


def _block_means(values: Floats) -> Floats:
    """Means over open cells. Picking every n-th cell would lose small clumps."""
    if max(values.shape) <= _MOST_PIXELS:
        return values
    sums, cells = np.nan_to_num(values), np.isfinite(values).astype(float)
    for axis, size in enumerate(values.shape):
        sums, cells = (np.add.reduceat(one, _block_starts(size), axis) for one in (sums, cells))
    return np.asarray(sums / np.where(cells > 0, cells, np.nan))
