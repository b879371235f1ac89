"""Signs of nonsense that no list of formats foresees. The rows come sorted."""

import numpy as np
import pandas as pd

from analysis.readers.observations import Codes, Observations
from analysis.readers.request import Request

# Shuffled identities make about two steps in three longer than the arena's radius.
_LEAPS_TOLERATED = 0.2
_FEWEST_STEPS = 20
_ROWS_LOOKED_AT = 200_000


def doubt_identities(seen: Observations, request: Request) -> None:
    """For tracks that the tracker never linked from frame to frame."""
    if not seen.untracked:
        return
    if seen.repeats().any() or _share_of_leaps(seen) > _LEAPS_TOLERATED / 4:
        raise request.refusal(
            "the animals were found in each frame but not tracked, so the file does not say who "
            "is who. Run tracking in SLEAP, and export again."
        )
    seen.warn(
        "The file shows no sign of tracking. If the video has several animals, their identities "
        "are mixed: run tracking in SLEAP, and export again."
    )


def doubt_unused_columns(seen: Observations) -> None:
    """Warn of a column that could mark trials, which were then put in one arena."""
    if not seen.unused:
        return
    same, repeats = seen.same_agent(), seen.repeats()[1:]
    for name, codes in seen.unused.items():
        changes = codes[1:] != codes[:-1]
        parts_repeats = repeats.sum() > len(codes) / 10 and changes[repeats].mean() > 0.9
        if parts_repeats or (not changes[same].any() and _groups_overlap(seen, codes)):
            seen.warn(
                f"The column {name!r} is not used, but splits the rows into "
                f"{len(np.unique(codes)):,} groups that overlap in time. If they never met, give "
                f"--columns trial={name} (in Python, columns={{'trial': {name!r}}})."
            )


def _groups_overlap(seen: Observations, codes: Codes) -> bool:
    """Whether, in some trial, two groups of individuals are there at the same time."""
    first = np.flatnonzero(np.r_[True, ~seen.same_agent()])
    last = np.r_[first[1:], len(codes)] - 1
    trial = [seen.trials[code] for code in seen.agent[first]] if seen.trials else ""
    tracks = pd.DataFrame(
        {"trial": trial, "group": codes[first], "start": seen.time[first], "end": seen.time[last]}
    )
    groups = tracks.groupby(["trial", "group"]).agg({"start": "min", "end": "max"})
    # A column with a value for each individual, such as its tag, marks no groups.
    if len(groups) > len(tracks) / 2:
        return False
    groups = groups.sort_values(["trial", "start"])
    return bool((groups["start"] < groups.groupby("trial")["end"].shift()).any())


def doubt_tracks(seen: Observations) -> None:
    """For one trial, whose times are frames by now."""
    same = seen.same_agent()
    alone = ~np.r_[False, same] & ~np.r_[same, False]
    if len(alone) > 1 and alone.mean() > 0.5:
        seen.warn(
            f"{alone.sum():,} tracks are one frame long. {seen.columns['agent']!r} may number the "
            "detections and not the animals: name the column of tracks with --columns agent=…."
        )
    elif same.any() and (share := np.mean(np.diff(seen.time)[same] == 1)) < 0.5:
        seen.notes.append(
            f"Only {share:.0%} of an individual's successive rows are a frame apart. "
            "A longer interval may suit them better."
        )
    if seen.format != "run" and (leaps := _share_of_leaps(seen)) > _LEAPS_TOLERATED:
        seen.warn(
            f"{leaps:.0%} of steps are about as long as the arena. The identities may be mixed "
            "up, the columns mistaken, or the frames too far apart to follow an animal."
        )


def _share_of_leaps(seen: Observations) -> float:
    """The share of steps that are longer than the usual distance from the centre of all rows."""
    rows = np.flatnonzero(seen.same_agent())
    if len(rows) < _FEWEST_STEPS:
        return 0
    rows = rows[:: 1 + len(rows) // _ROWS_LOOKED_AT]
    start = seen.position[rows]
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.linalg.norm(seen.position[rows + 1] - start, axis=1)
        radius = np.sqrt(start.var(axis=0).sum())
    # On a small lattice, a step of one cell is no leap.
    return float(np.mean(steps > max(radius, (start == np.rint(start)).all())))
