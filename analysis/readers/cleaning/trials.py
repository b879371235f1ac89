"""From a recording's rows to clean trials, each on its own clock."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from analysis.readers.cleaning import absences, doubts
from analysis.readers.cleaning.clock import put_on_clock
from analysis.readers.cleaning.divisions import split_families
from analysis.readers.cleaning.projection import project
from analysis.readers.observations import Observations
from analysis.readers.request import Request
from particles.array_types import Integers
from particles.files import MISSING, order_names


@dataclass(frozen=True)
class Trial:
    name: str
    seen: Observations  # sorted, with frames for times, and only the notes on this trial alone
    agents: pd.Index  # `seen.names`, as integers if they all are
    step: float  # the length of a frame, in the file's unit of time


def clean(seen: Observations, request: Request) -> list[Trial]:
    """Clean a recording. The notes on all of it are added to its own."""
    if request.bodypart is not None and "bodypart" not in seen.columns:
        raise request.refusal("this format has no body parts. Leave out bodypart.")
    absences.drop_unnamed(seen)
    absences.drop_missing(seen, axes=2)
    _require_rows(seen, request)
    if seen.divides:
        split_families(seen)
    agents = _put_in_order(seen, request)
    if seen.format != "run":
        absences.drop_markers(seen)
        if seen.in_degrees:
            project(seen, request)
        absences.drop_flat_z(seen)
    if seen.position.shape[1] == 3:
        absences.drop_missing(seen, axes=3)
    _require_rows(seen, request)
    doubts.doubt_identities(seen, request)
    doubts.doubt_unused_columns(seen)
    seen.unused = {}
    trials = []
    for name, own in _split(seen).items():
        asked = replace(request, source=f"{request.source}, trial {name}") if name else request
        step = put_on_clock(own, asked)
        _drop_repeats(own)
        _require_rows(replace(own, notes=[*seen.notes, *own.notes]), asked)
        doubts.doubt_tracks(own)
        trials.append(Trial(name, own, agents, step))
    return trials


def _require_rows(seen: Observations, request: Request) -> None:
    if not len(seen.agent):
        taken = ", ".join(f"{role}={name}" for role, name in seen.columns.items())
        raise request.refusal(
            " ".join(["no position is left.", *seen.notes, f"Check the columns taken: {taken}."])
        )


def _put_in_order(seen: Observations, request: Request) -> pd.Index:
    """Renumber the individuals by trial and name, sort the rows, and return the names."""
    present = np.flatnonzero(np.bincount(seen.agent)).tolist()
    names, name_of = _ordered([seen.names[code] for code in present], request)
    own_trials = [seen.trials[code] if seen.trials else "" for code in present]
    if len(set(own_trials)) > 1 and any(trial.lower() in MISSING for trial in own_trials):
        raise request.refusal(
            f"some rows have nothing under {seen.columns['trial']!r}, so their trial is unknown. "
            "Fill it in, or give --columns trial=none if all the animals were together."
        )
    trials, trial_of = _ordered(own_trials, request)
    pairs, places = np.unique(trial_of * len(names) + name_of, return_inverse=True)
    recode = np.zeros(len(seen.names), dtype=np.int32)
    recode[present] = places
    agents = names.take(pairs % len(names))
    seen.agent, seen.names = recode[seen.agent], [str(name) for name in agents]
    seen.trials = [str(t) for t in trials.take(pairs // len(names))] if len(trials) > 1 else None
    seen.sort()
    return agents


def _ordered(texts: list[str], request: Request) -> tuple[pd.Index, Integers]:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    names, places = order_names(distinct.tolist(), request.source)
    return pd.Index(names), places[codes].astype(np.int64)


def _split(seen: Observations) -> dict[str, Observations]:
    """Hand the sorted rows over to the trials that they belong to."""
    trials = seen.trials or [""] * len(seen.names)
    firsts = [code for code, name in enumerate(trials) if not code or name != trials[code - 1]]
    bounds = np.searchsorted(seen.agent, [*firsts, len(trials)])
    parts = {}
    for first, (start, stop) in zip(firsts, pairwise(bounds), strict=True):
        if start < stop:
            parts[trials[first]] = part = replace(seen, notes=[], warnings=[])
            part.select(slice(start, stop))
    seen.select(np.zeros(0, dtype=np.intp))
    return parts


def _drop_repeats(seen: Observations) -> None:
    """Keep one of the rows that agree, and none of those that do not."""
    repeat = seen.repeats()
    if not repeat.any():
        return
    differs = np.r_[False, (seen.position[1:] != seen.position[:-1]).any(axis=1)]
    group = np.cumsum(~repeat)
    disputed = np.unique(group[repeat & differs])
    first = repeat.argmax()
    note = (
        f"{repeat.sum():,} row(s) repeat an (agent, frame), the first for agent "
        f"{seen.names[seen.agent[first]]} at frame {seen.time[first]:.0f}. "
        "Rows that agree count once."
    )
    if len(disputed):
        note += f" In {len(disputed):,} case(s) they disagree, and the position is missing."
    seen.warn(note)
    seen.select(~repeat & ~np.isin(group, disputed))
