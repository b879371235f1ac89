"""What every geometry offers."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Floats
from particles.lattice.blur import Blur


class Lattice(ABC):
    """Cells, numbered in C order, and the `z` edges that lead out of each.

    Making one is cheap: its tables are built when first asked for.
    """

    shape: tuple[int, ...]
    dims: tuple[str, ...]

    @property
    @abstractmethod
    def z(self) -> int:
        """The number of edges of a cell in the open; on a network, the largest degree."""

    @abstractmethod
    def _link(self) -> Cells:
        """The cell at the end of each edge; the cell itself where there is no such edge."""

    @abstractmethod
    def _return_edges(self) -> NDArray[np.integer]:
        """For each edge, its number as seen from the far end. May broadcast over cells."""

    @abstractmethod
    def blur(self, field: Floats, radius: float) -> Floats:
        """The Gaussian-weighted mean of a flat field around each cell."""

    @abstractmethod
    def blur_tables(self, radius: float) -> Blur:
        """The same blur, to the bit, for the compiled tick."""

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def is_open(self) -> Flags:
        """Whether agents may stand in each cell."""
        return np.ones(self.cells, np.bool_)

    @cached_property
    def neighbours(self) -> Cells:
        """`neighbours[cell, edge]`. An edge that leads back to its own cell is a wall."""
        neighbours = self._link()
        if self.is_open.all():
            return neighbours
        passable = self.is_open[:, None] & self.is_open[neighbours]
        return np.where(passable, neighbours, self.every_cell[:, None])

    @cached_property
    def incoming(self) -> Cells:
        """The flat number of the edge that runs the other way. A wall is its own opposite."""
        is_wall = self.neighbours == self.every_cell[:, None]
        back = np.where(is_wall, np.arange(self.z, dtype=np.uint32), self._return_edges())
        return np.asarray(self.neighbours * np.uint32(self.z) + back, np.uint32)

    @cached_property
    def every_cell(self) -> Cells:
        return np.arange(self.cells, dtype=np.uint32)

    def labels(self) -> dict[str, NDArray[np.generic]]:
        """What each place along each dimension is called."""
        return {dim: np.arange(size) for dim, size in zip(self.dims, self.shape, strict=True)}

    def locate(self, cells: NDArray[np.integer]) -> dict[str, NDArray[np.generic]]:
        """The columns of a track table for these cells, x first."""
        if cells.size > self.cells:  # Looking up is several times as fast as dividing.
            return {dim: labels.take(cells) for dim, labels in self.locate(self.every_cell).items()}
        labels = self.labels()
        places = zip(self.dims, np.unravel_index(cells, self.shape), strict=True)
        return {dim: labels[dim][place] for dim, place in reversed(list(places))}
