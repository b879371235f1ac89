"""A blur as plain tables, which a compiled tick can follow."""

from typing import NamedTuple

import numpy as np

from particles.array_types import Floats, Integers


class AxisFilter(NamedTuple):
    """A Gaussian along one axis of a field of this shape."""

    shape: tuple[int, ...]
    axis: int
    weights: Floats  # by distance, from 0
    places: Integers  # which place stands at each from −reach to length + reach; −1 for none


class SparseMatrix(NamedTuple):
    """In compressed rows."""

    starts: Integers
    columns: Integers
    weights: Floats


class Blur(NamedTuple):
    """Apply the passes in turn, and divide. The divisor is infinite in closed cells."""

    passes: list[AxisFilter | SparseMatrix]
    divisors: Floats


def axis_filters(
    shape: tuple[int, ...], sigmas: list[float], modes: list[str]
) -> list[AxisFilter | SparseMatrix]:
    """The passes of `scipy.ndimage.gaussian_filter`, with its weights and its modes."""
    passes: list[AxisFilter | SparseMatrix] = []
    for axis, (length, sigma, mode) in enumerate(zip(shape, sigmas, modes, strict=True)):
        if reach := int(4 * sigma + 0.5):
            weights = np.exp(-0.5 / (sigma * sigma) * np.arange(-reach, reach + 1) ** 2)
            if mode == "constant":
                places = np.pad(np.arange(length), reach, constant_values=-1)
            else:
                places = np.arange(-reach, length + reach) % (
                    length if mode == "wrap" else 2 * length
                )
                places = np.minimum(places, 2 * length - 1 - places)
            passes.append(AxisFilter(shape, axis, (weights / weights.sum())[reach:], places))
    return passes
