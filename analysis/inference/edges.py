"""Signs, in the steps themselves, of a lattice and of edges that wrap.

Places are by [axis, row], and `is_next` marks the rows that their individual's next frame follows.
"""

import numpy as np
import pandas as pd

from particles.array_types import Flags, Floats, Integers

_FEWEST_CROSSINGS = 3
_SAMPLED_ROWS = 50_000
# Animals with bodies hardly ever stand on the very same pixel.
_SHARING_A_SITE = 0.1


def lattice_wraps(place: Floats, is_next: Flags, extent: Floats) -> tuple[bool, ...] | None:
    """Which axes wrap, if these whole numbers are the steps of lattice agents."""
    wraps, length = [], np.zeros(int(is_next.sum()))
    for along, width in zip(place, extent, strict=True):
        jump = np.abs(np.diff(along)[is_next])
        is_wrap = (jump == width) & (jump > 1)
        wraps.append(bool(is_wrap.any()))
        length += np.where(is_wrap, 1, jump)
    return tuple(wraps) if length.max(initial=0) <= 1 else None


def seen_wraps(place: Floats, is_next: Flags, extent: Floats) -> tuple[bool, ...]:
    """Axes along which steps are either short or all but the whole width.

    A tracker's swaps jump any distance, and a stray's jumps are far longer than a step.
    """
    wraps = []
    for along, width in zip(place, extent, strict=True):
        jump = np.diff(along)
        jump = np.abs(jump, out=jump)[is_next]
        long = jump[jump > width / 3]
        is_wrap = long.size >= _FEWEST_CROSSINGS
        if is_wrap:
            usual = np.quantile(jump[jump <= width / 3], 0.999) if long.size < jump.size else -1
            is_inside = np.abs(along - along.min() - width / 2) < width / 2 - 2 * usual
            is_wrap = np.mean(width - long <= usual) > 0.9 and is_inside.mean() > 0.05
        wraps.append(bool(is_wrap))
    return tuple(wraps)


def is_crowded_onto_sites(frame: Integers, place: Floats) -> bool:
    """Whether individuals often share one exact place, as agents do however seldom recorded."""
    rows = np.flatnonzero(frame % (1 + frame.size // _SAMPLED_ROWS) == 0)
    shared = pd.DataFrame(np.vstack([frame[rows], place[:, rows]]).T).duplicated(keep=False)
    return bool(shared.mean() > _SHARING_A_SITE)
