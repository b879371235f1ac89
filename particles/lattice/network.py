"""Named sites, joined by a list of edges."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats, Integers
from particles.lattice.base import Lattice
from particles.lattice.blur import Blur, SparseMatrix

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Network(Lattice):
    """A site with fewer edges than the best connected one has walls for the rest."""

    dims = ("site",)

    def __init__(self, names: list[str], pairs: Integers) -> None:
        self.names, self.shape = names, (len(names),)
        # Edges in both directions, sorted, so that the order of the file makes no difference.
        both = np.unique(np.concatenate([pairs, pairs[:, ::-1]]), axis=0)
        self.sources, self.targets = both.T
        self._slots = np.arange(len(both)) - np.searchsorted(self.sources, self.sources)

    @property
    def z(self) -> int:
        return int(self._slots.max()) + 1

    def labels(self) -> dict[str, NDArray[np.generic]]:
        return {"site": np.array(self.names)}

    def _link(self) -> Cells:
        neighbours = np.repeat(self.every_cell[:, None], self.z, axis=1)
        neighbours[self.sources, self._slots] = self.targets
        return neighbours

    def _return_edges(self) -> NDArray[np.integer]:
        back = np.zeros((self.cells, self.z), np.uint32)
        back[self.sources, self._slots] = self._slots[np.lexsort((self.sources, self.targets))]
        return back

    def blur(self, field: Floats, radius: float) -> Floats:
        weights = self._weights_by_hops(radius)
        return np.asarray((weights @ field) / weights.sum(axis=1), np.float64)

    def blur_tables(self, radius: float) -> Blur:
        weights = self._weights_by_hops(radius)
        rows = weights.indptr.astype(np.int64), weights.indices.astype(np.int64), weights.data
        return Blur([SparseMatrix(*rows)], np.asarray(weights.sum(axis=1), np.float64))

    def _weights_by_hops(self, radius: float) -> "csr_array[np.float64]":
        """exp(−hops² / 2 radius²) between sites, as far out as the grids' filter reaches."""
        from scipy.sparse import csr_array, eye_array  # Slow to import, and seldom needed.

        links = csr_array((np.ones(len(self.sources)), (self.sources, self.targets)))
        weights = reached = ring = csr_array(eye_array(self.cells))
        for hops in range(1, int(4 * radius + 0.5) + 1):
            ring = (ring @ links).sign()
            ring = ring - ring.multiply(reached)
            if not ring.count_nonzero():
                break
            reached = reached + ring
            weights = weights + ring * math.exp(-(hops**2) / (2 * radius**2))
        return weights
