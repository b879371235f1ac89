"""From any reader's observations to the table that `read_tracks` returns."""

import warnings

import numpy as np
import pandas as pd

from analysis.readers.clock import put_on_clock
from analysis.readers.observations import AXES, Observations, Request
from particles.files import MISSING, order_names

_SUMMARIES = {"total", "totals", "sum", "mean", "average"}


def assemble(seen: Observations, request: Request) -> pd.DataFrame:
    if request.bodypart is not None and "bodypart" not in seen.columns:
        raise request.refusal("this format has no body parts. Leave out bodypart.")
    _drop_unnamed(seen)
    if seen.format != "run":
        _drop_flat_z(seen)
    seen.drop_missing()
    _require_rows(seen, request)
    names = _sort(seen, request)
    put_on_clock(seen, request)
    _drop_repeats(seen, names, request)
    _require_rows(seen, request)
    _note_gaps(seen)
    columns = {"agent": names.take(seen.agent), "frame": seen.time.astype(np.int64)}
    tracks = pd.DataFrame(columns | dict(zip(AXES, seen.position.T, strict=False)))
    tracks.attrs = {
        "source": request.source,
        "format": seen.format,
        "columns": seen.columns,
        "unit": seen.unit,
        "notes": seen.notes,
    }
    if seen.lattice:
        tracks.attrs["lattice"] = seen.lattice
    return tracks


def _require_rows(seen: Observations, request: Request) -> None:
    if not len(seen.agent):
        taken = ", ".join(f"{role}={name}" for role, name in seen.columns.items())
        raise request.refusal(
            " ".join(["no position is left.", *seen.notes, f"Check the columns taken: {taken}."])
        )


def _drop_unnamed(seen: Observations) -> None:
    unnamed = np.array([name.lower() in MISSING for name in seen.names], dtype=bool)
    seen.drop(unnamed[seen.agent], "with no identity")
    if len(seen.agent) and (name := seen.names[seen.agent[-1]]).lower() in _SUMMARIES:
        rows = seen.agent == seen.agent[-1]
        if rows.sum() == 1:
            seen.drop(rows, f"at the foot of the table, headed {name!r}")


def _drop_flat_z(seen: Observations) -> None:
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


def _sort(seen: Observations, request: Request) -> pd.Index:
    """Sort the rows, and renumber the individuals in the order of the names returned."""
    present = np.flatnonzero(np.bincount(seen.agent))
    names, places = order_names([seen.names[code] for code in present.tolist()], request.source)
    recode = np.zeros(len(seen.names), dtype=np.int32)
    recode[present] = places
    seen.agent = recode[seen.agent]
    seen.select(np.lexsort((seen.time, seen.agent)))
    return pd.Index(names)


def _note_gaps(seen: Observations) -> None:
    steps = np.diff(seen.time)[seen.same_agent()]
    if len(steps) and (share := np.mean(steps == 1)) < 0.5:
        seen.notes.append(f"Only {share:.0%} of an individual's successive rows are a frame apart.")


def _drop_repeats(seen: Observations, names: pd.Index, request: Request) -> None:
    """Keep one of the rows that agree, and none of those that do not."""
    repeat = np.r_[False, seen.same_agent() & (np.diff(seen.time) == 0)]
    if not repeat.any():
        return
    differs = np.r_[False, (seen.position[1:] != seen.position[:-1]).any(axis=1)]
    group = np.cumsum(~repeat)
    disputed = np.unique(group[repeat & differs])
    first = repeat.argmax()
    note = (
        f"{repeat.sum():,} row(s) repeat an (agent, frame), the first for agent "
        f"{names[seen.agent[first]]} at frame {seen.time[first]:.0f}. Rows that agree count once."
    )
    if len(disputed):
        note += f" In {len(disputed):,} case(s) they disagree, and the position is missing."
    seen.notes.append(note)
    warnings.warn(f"{request.source}: {note}", stacklevel=4)
    seen.select(~repeat & ~np.isin(group, disputed))
