"""Rows that hold no animal: those with no name or place, and those at a place that means "lost"."""

import numpy as np

from analysis.readers.observations import Labels, Observations
from particles.array_types import Flags, Floats
from particles.files import MISSING

_MARKERS = (0, -1)
# The steps that an animal takes in earnest are within this many times its usual long step.
_REACH = 3


def drop_unnamed(seen: Observations) -> None:
    seen.drop(Labels(seen.names, seen.agent).among(*MISSING), "with no identity")


def drop_missing(seen: Observations, axes: int) -> None:
    seen.drop(~np.isfinite(seen.time), "with no time")
    placed = np.logical_and.reduce([np.isfinite(along) for along in seen.position.T[:axes]])
    seen.drop(~placed, "with a missing position")


def drop_flat_z(seen: Observations) -> None:
    if seen.position.shape[1] < 3:
        return
    z = seen.position[:, 2]
    known = np.isfinite(z)
    one_each = np.zeros(len(seen.names))
    one_each[seen.agent[known]] = z[known]
    if (z == one_each[seen.agent])[known].all():
        seen.position = seen.position[:, :2]
        name = seen.columns.pop("z")
        seen.notes.append(f"Left out {name!r}: no individual's z changes, so the tracks are 2D.")


def drop_markers(seen: Observations) -> None:
    """Trackers write (0, 0) or (-1, -1) for an animal that they have lost. The rows are sorted."""
    is_simulated = seen.lattice or seen.columns["frame"] == "tick"
    if seen.position.shape[1] < 2 or is_simulated:
        return
    for marker in _MARKERS:
        x, y = seen.position[:, 0], seen.position[:, 1]
        there = (x == marker) & (y == marker)
        if there.any() and not there.all() and not _is_a_place(seen, there, marker):
            seen.drop(there, f"at ({marker}, {marker}), which stands for an absent animal")


def _is_a_place(seen: Observations, there: Flags, marker: int) -> bool:
    """Whether animals walk to and from a point, as on a lattice, rather than leap."""
    x, y = seen.position[:, 0] - marker, seen.position[:, 1] - marker
    # Positions that are rounded, clipped or wrapped also fall elsewhere on the point's two axes.
    on_an_axis = (x == 0) != (y == 0)
    is_whole = _is_whole(x[~there][:10_000]) and _is_whole(y[~there][:10_000])
    if is_whole and on_an_axis.sum() >= there.sum() / 4:
        return True
    same = seen.same_agent()
    arrives, leaves = same & there[1:] & ~there[:-1], same & there[:-1] & ~there[1:]
    is_corner = x.min() >= 0 and y.min() >= 0
    if is_corner and arrives.any() and not (is_whole or on_an_axis.any()):
        return False
    steps = np.hypot(np.diff(x), np.diff(y))[same & ~there[1:] & ~there[:-1]]
    if not len(steps):
        return True
    reach = max(_REACH * float(np.quantile(steps, 0.9)), 1.5 * is_whole)
    distance = np.hypot(x, y)
    next_to_it = np.r_[arrives, False] | np.r_[False, leaves]
    if not next_to_it.any():
        return bool(distance[~there].min() <= reach)
    return bool(((distance <= reach) | on_an_axis)[next_to_it].mean() >= 0.25)


def _is_whole(values: Floats) -> bool:
    return bool((values == np.rint(values)).all())
