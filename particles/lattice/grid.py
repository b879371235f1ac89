"""What square and hexagonal lattices share: axes, boundaries, distances and arenas."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Floats
from particles.lattice.base import Lattice
from particles.lattice.blur import AxisFilter, Blur, SparseMatrix

Places = Sequence[NDArray[np.number]]


class Grid(Lattice):
    """A lattice whose cells lie along axes. Its edges come in opposite pairs: 0 and 1, 2 and 3…"""

    def __init__(
        self,
        shape: tuple[int, ...],
        periodic: tuple[bool, ...],
        mask: Flags | None = None,
        disc: float | None = None,
    ) -> None:
        self.shape, self.periodic, self._mask, self._disc = shape, periodic, mask, disc
        self.dims = ("z", "y", "x")[-len(shape) :]

    @abstractmethod
    def centres(self, places: Places) -> list[Floats]:
        """Where cells lie in space, along each axis, in units of the distance to a neighbour."""

    @property
    def periods(self) -> tuple[float, ...]:
        """The length of each axis in space."""
        return self.shape

    @cached_property
    def is_open(self) -> Flags:
        is_open = np.ones(self.cells, np.bool_) if self._mask is None else self._mask
        if self._disc is not None:
            middle = [(axis.min() + axis.max()) / 2 for axis in self.centres(self.places())]
            is_open = is_open & (self.squared_distance(middle).ravel() < self._disc**2)
        return is_open

    def places(self) -> Places:
        """The index of every cell along each axis, ready to broadcast."""
        return np.indices(self.shape, dtype=np.int64, sparse=True)

    def squared_distance(self, point: Sequence[float]) -> Floats:
        """From every cell to a point in space, the short way round periodic axes."""
        total = np.zeros(self.shape)
        for axis, centres in enumerate(self.centres(self.places())):
            gap = np.abs(centres - point[axis])
            total += (
                np.minimum(gap, self.periods[axis] - gap) if self.periodic[axis] else gap
            ) ** 2
        return total

    def _link_by_steps(self, steps: Sequence[Sequence[int | NDArray[np.integer]]]) -> Cells:
        """Neighbours for a list of steps, each giving the change of index along every axis."""
        own = self.every_cell.reshape(self.shape)
        neighbours = np.empty((*self.shape, len(steps)), np.uint32)
        for edge, step in enumerate(steps):
            target, inside = np.zeros((), np.uint32), np.ones((), np.bool_)
            for place, change, size, periodic in zip(
                self.places(), step, self.shape, self.periodic, strict=True
            ):
                moved = place + change
                target = target * np.uint32(size) + (moved % size).astype(np.uint32)
                if not periodic:
                    inside = inside & (moved >= 0) & (moved < size)
            neighbours[..., edge] = target if inside.all() else np.where(inside, target, own)
        return neighbours.reshape(self.cells, len(steps))

    def _return_edges(self) -> NDArray[np.integer]:
        return np.arange(self.z, dtype=np.uint32) ^ np.uint32(1)

    @abstractmethod
    def _smooth(self, field: Floats, radius: float) -> Floats:
        """A Gaussian filter over the shaped field, heedless of closed cells."""

    @abstractmethod
    def _smoothing_passes(self, radius: float) -> list[AxisFilter | SparseMatrix]:
        """The same filter as tables."""

    def blur(self, field: Floats, radius: float) -> Floats:
        return self._smooth(field.reshape(self.shape), radius).ravel() / self._divisors(radius)

    def blur_tables(self, radius: float) -> Blur:
        return Blur(self._smoothing_passes(radius), self._divisors(radius))

    def _divisors(self, radius: float) -> Floats:
        """Closed cells are left out of the mean: counted as empty, they would repel."""
        weights = self._smooth(self.is_open.reshape(self.shape).astype(np.float64), radius)
        return np.where(self.is_open, weights.ravel(), np.inf)
