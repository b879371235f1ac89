"""How the hot loop numbers the edges. Exit `first_exit(cell, z) + edge` leads out of `cell`.

That is `cell × z + edge`, with a gap after each batch of cells. Without the gaps, a lattice's rows
often lie whole pages apart. A processor first tells addresses apart by their place in a page, so
each count would wait for those in the rows above and below.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells
from particles.kernels.jit import inline
from particles.kernels.step import BATCH

_GAP = 16
_BATCH_BITS = BATCH.bit_length() - 1


@inline
def first_exit(cell: Any, z: int) -> Any:
    """Of one cell, or of a vector of them."""
    return cell * z + (cell >> _BATCH_BITS) * _GAP


def by_exit(by_edge: Cells, dtype: np.dtype[Any]) -> NDArray[Any]:
    """A table of [cell, edge], laid out by exit."""
    cells, z = by_edge.shape
    whole, left = divmod(cells, BATCH)
    table = np.zeros((whole + (left > 0), BATCH * z + _GAP), dtype)
    table[:whole, : BATCH * z] = by_edge[: whole * BATCH].reshape(whole, BATCH * z)
    table[whole:, : left * z] = by_edge[whole * BATCH :].ravel()
    return table.ravel()
