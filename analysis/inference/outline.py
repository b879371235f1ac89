"""The wall of the arena, taken to be the convex hull of where the animals went."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from particles.array_types import Flags, Floats

# Faces whose normals round to the same multiple of this are one wall.
_ALIKE = {2: 0.1, 3: 0.4}
_TIE = 1e-9  # As a share of the arena.


@dataclass(frozen=True)
class Outline:
    normals: Floats  # [face, axis], pointing out
    offsets: Floats
    width: float

    def nearest(self, place: Floats) -> tuple[Floats, Floats]:
        """The gap to the nearest face, below 0 outside, and its normal. Both are by [axis, row].

        A corner takes the first of its faces. Left to rounding, it would change with the unit.
        """
        gap, nearest = np.full(place.shape[1], np.inf), np.zeros(place.shape[1], np.int64)
        for face, (normal, offset) in enumerate(zip(self.normals, self.offsets, strict=True)):
            to_face = offset - normal @ place
            nearest[to_face < gap - _TIE * self.width] = face
            np.minimum(gap, to_face, out=gap)
        return gap, self.normals[nearest].T


def outline_of(place: Floats, is_walled: Flags) -> Outline:
    """Around places by [axis, row]. Some axis must be walled, which a periodic one is not."""
    inside = place[is_walled]
    faces = _hull_normals(inside)
    normals = np.zeros((len(faces), len(place)))
    normals[:, is_walled] = faces
    offsets = np.array([(face @ inside).max() for face in faces])
    return Outline(normals, offsets, float(np.ptp(inside, axis=1).max()))


def _hull_normals(place: Floats) -> Floats:
    box = np.vstack([np.eye(len(place)), -np.eye(len(place))])
    if len(place) == 1:
        return box
    try:
        hull = ConvexHull(place.T)
    except QhullError:  # The places lie on a line, or in a plane.
        return box
    corners = hull.points[hull.simplices]
    sides = corners[:, 1:] - corners[:, :1]
    largest_first = np.argsort(-np.linalg.det(sides @ sides.swapaxes(1, 2)))
    normals = hull.equations[largest_first, :-1]
    _, kept = np.unique(np.rint(normals / _ALIKE[len(place)]), axis=0, return_index=True)
    return np.asarray(normals[kept])
