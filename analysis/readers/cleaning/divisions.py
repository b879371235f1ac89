"""TextCells that divide. TrackMate and Imaris give a whole family one track."""

from collections.abc import Iterator
from itertools import count, pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.readers.observations import Observations
from particles.array_types import Floats
from particles.files import is_number


def split_families(seen: Observations) -> None:
    """Make an individual of each branch: a mother ends where her daughters begin."""
    seen.sort()
    differs = np.r_[False, (seen.position[1:] != seen.position[:-1]).any(axis=1)]
    families = np.unique(seen.agent[seen.repeats() & differs])
    if not len(families):
        return
    taken = [float(name.replace(",", ".")) for name in seen.names if is_number(name)]
    numbers = count(1 + int(max(taken, default=-1)))
    bounds = np.searchsorted(seen.agent, [families, families + 1]).T
    before = len(seen.names)
    for family, (start, stop) in zip(families, bounds, strict=True):
        branch = _branches(seen.time[start:stop], np.nan_to_num(seen.position[start:stop]))
        seen.agent[start:stop] = np.where(branch == 0, family, len(seen.names) + branch - 1)
        seen.names += [str(next(numbers)) for _ in range(branch.max())]
        if seen.trials:
            seen.trials += [seen.trials[family]] * int(branch.max())
    seen.notes.append(
        f"{len(families):,} track(s) divide or merge. Their branches, linked by nearness, are "
        f"{len(seen.names) - before:,} more individual(s), numbered from {seen.names[before]}."
    )


def _branches(time: Floats, position: Floats) -> NDArray[np.intp]:
    """The branch of each row of one family, numbered from 0."""
    fresh = count()
    branch = np.zeros(len(time), dtype=np.intp)
    frames = np.split(np.arange(len(time)), np.flatnonzero(np.diff(time)) + 1)
    branch[frames[0]] = [next(fresh) for _ in frames[0]]
    for before, now in pairwise(frames):
        branch[now] = _follow(position[before], position[now], branch[before], fresh)
    return branch


def _follow(
    before: Floats, now: Floats, branches: NDArray[np.intp], fresh: Iterator[int]
) -> list[int]:
    from scipy.optimize import linear_sum_assignment

    cost = ((now[:, None] - before) ** 2).sum(axis=2)
    matched = dict(np.transpose(linear_sum_assignment(cost)).tolist())
    mothers = {cost[spot].argmin() for spot in range(len(now)) if spot not in matched}
    return [
        branches[matched[spot]] if spot in matched and matched[spot] not in mothers else next(fresh)
        for spot in range(len(now))
    ]
