"""A picture as the arrays that the browser draws."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.viewer.live.layouts import Curve, Graph, Image
from analysis.viewer.live.pictures import Picture, Scale
from particles.array_types import Floats

WALL_SHADE = 255


def shades(field: Floats, scale: Scale) -> NDArray[np.uint8]:
    """A byte for each value: its colour's number."""
    low, high = scale
    levels = (field.clip(low, high) - low) * ((WALL_SHADE - 1) / (high - low)) + 0.5
    return np.asarray(np.nan_to_num(levels, nan=WALL_SHADE), np.uint8)


def marks_of(picture: Picture) -> dict[str, Any]:
    """Columns of one row each. In a line, NaN lifts the pen."""
    layout, marks = picture.layout, _followed(picture)
    for k, field in enumerate(picture.fields):
        if isinstance(layout, Image):
            marks[f"field{k}"] = shades(field, picture.scale)
        elif isinstance(layout, Curve):
            floor = picture.scale[0]
            marks[f"field{k}"] = np.r_[floor, np.nan_to_num(field, nan=floor).repeat(2), floor]
            marks["outline_x"] = np.r_[layout.starts, layout.lattice.cells].repeat(2) - 0.5
    return {name: [values] for name, values in marks.items()}


def _followed(picture: Picture) -> dict[str, NDArray[Any]]:
    layout, cells = picture.layout, picture.followed
    x, y = layout.x[cells], layout.y[cells]
    left, right, bottom, top = layout.bounds
    if isinstance(layout, Curve):  # They ride on the curve.
        x, cells = x[:, -1:], cells[:, -1:]
        y = picture.fields[0][np.searchsorted(layout.starts, cells, side="right") - 1]
    elif isinstance(layout, Graph):  # Each has a place of its own within a site.
        order = np.arange(len(cells))[:, None]
        offsets = np.sqrt((order + 0.5) / max(1, len(cells))) * np.exp(2.4j * order)
        offsets *= 0.12 * (right - left) / np.sqrt(max(9, layout.lattice.cells))
        x, y = x[:, -1:] + offsets.real, y[:, -1:] + offsets.imag
    wraps = (np.abs(np.diff(x)) > (right - left) / 2) | (np.abs(np.diff(y)) > (top - bottom) / 2)
    trail_y = y.copy()
    trail_y[:, :-1][wraps] = np.nan
    lifts = np.full((len(cells), 1), np.nan)
    return {
        "trail_x": np.hstack([x, lifts]).ravel(),
        "trail_y": np.hstack([trail_y, lifts]).ravel(),
        "dot_x": (x[:, -1:] + [0, 1e-4 * (right - left), np.nan]).ravel(),
        "dot_y": y[:, -1].repeat(3),
    }
