"""A cell list: points sorted into boxes at least as wide as the distance searched.

SciPy's trees would hand back every pair, which for a wide search is gigabytes.
"""

import itertools
from typing import NamedTuple

import numpy as np

from particles.array_types import Floats, Integers


class Search(NamedTuple):
    """Places are by [point, axis], padded to three axes so that one compiled loop serves all."""

    here: Floats
    box: Integers  # Of each focal point, within its frame.
    first_box: Integers  # Of each focal point's frame.
    itself: Integers  # Each focal point's own row in `others`, or −1.
    others: Floats  # Sorted by frame and box.
    order: Integers  # The row that each of `others` was given in.
    starts: Integers  # The first row of `others` in each box of each frame.
    adjacent: Integers  # [box, k], padded with −1
    period: Floats  # Infinite along an axis that does not wrap.
    reach: float
    axes: int


def search_among(
    others: Floats,
    their_frames: Integers,
    here: Floats,
    frames: Integers,
    itself: Integers,
    period: Floats,
    reach: float,
) -> Search:
    """Prepare to find, for each point `here`, the `others` of its frame within `reach`.

    Places are by [axis, point], and frames count from 0.
    """
    wraps = np.isfinite(period)
    others, here = (_wrapped(place, period) for place in (others, here))
    # Strays share the outermost boxes, so that they do not stretch the rest.
    low, high = np.quantile(others[:, :: 1 + others.shape[1] // 5000], [0.002, 0.998], axis=1)
    low, width = np.where(wraps, 0, low), np.where(wraps, period, high - low)
    frame_count = int(max(their_frames.max(), frames.max())) + 1
    most = (their_frames.size / frame_count) ** (1 / period.size)
    shape = np.minimum(width / reach, most).astype(np.int64)
    shape[shape < 4] = 1  # Nearly every box would be adjacent to every other.
    boxes = int(shape.prod())

    def box_of(place: Floats) -> Integers:
        index = (place - low[:, None]) * (shape / np.maximum(width, reach))[:, None]
        index = np.clip(index, 0, shape[:, None] - 1).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(index), tuple(shape)), np.int64)

    keys = their_frames * boxes + box_of(others)
    order = np.argsort(keys, kind="stable")
    rank = np.full(order.size + 1, -1)
    rank[order] = np.arange(order.size)
    return Search(
        here=_padded(here),
        box=box_of(here),
        first_box=frames * boxes,
        itself=rank[itself],
        others=_padded(others[:, order]),
        order=order,
        starts=np.r_[0, np.cumsum(np.bincount(keys, minlength=frame_count * boxes))],
        adjacent=_adjacent(shape, period),
        period=np.r_[period, [np.inf] * (3 - period.size)],
        reach=float(reach),
        axes=period.size,
    )


def _wrapped(place: Floats, period: Floats) -> Floats:
    return np.array([x % p if p < np.inf else x for x, p in zip(place, period, strict=True)])


def _padded(place: Floats) -> Floats:
    padded = np.zeros((place.shape[1], 3))
    padded[:, : len(place)] = place.T
    return padded


def _adjacent(shape: Integers, period: Floats) -> Integers:
    """Each box and those that touch it."""
    moves = np.array(list(itertools.product(*([-1, 0, 1] if n > 1 else [0] for n in shape))))
    index = np.indices(tuple(shape)).reshape(shape.size, -1).T[:, None] + moves
    exists = (np.isfinite(period) | ((index >= 0) & (index < shape))).all(axis=2)
    boxes = np.ravel_multi_index(tuple(np.moveaxis(index, 2, 0)), tuple(shape), mode="wrap")
    return np.ascontiguousarray(np.where(exists, boxes, -1))
