"""Tables with a row for each individual in each frame, in any of the known layouts."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.readers.observations import Labels, Observations
from analysis.readers.poses import choose_part
from analysis.readers.request import NoTracks, Request, stem_of
from analysis.readers.sheets.layouts import LONGITUDE, TIDY, Layout
from analysis.readers.sheets.names import key, matching, unit_of
from analysis.readers.sheets.places import find_place
from analysis.readers.sheets.roles import Roles
from analysis.readers.sheets.sheet import Body, Clock, Sheet
from particles.files import MISSING

_TRUE, _FALSE = ("true", "t", "yes", "1", "1.0"), ("false", "f", "no", "0", "0.0", "0.00")
# Animals of different kinds do share an arena.
_TRAITS = ("species", "sex")
_MOST_GROUP_COLUMNS = 8


def read(sheet: Sheet, request: Request, layout: Layout = TIDY) -> Observations:
    roles = Roles(sheet, request, layout.own)
    # The place comes first: a table without one holds no tracks, whatever else is unclear in it.
    found = {role: roles.find_all(role) for role in ("agent", "frame", "date", "trial")}
    place = find_place(roles, layout, [column for own in found.values() for column in own])
    if place is None:
        role = next((role for role in ("agent", "frame") if not found[role]), "x")
        raise roles.ask(f"no column is recognised as {role}.", NoTracks)
    agent, clock, trials = roles.find("agent"), roles.clock(), found["trial"]
    used = [agent, *(clock or ()), *trials]
    filters = _filters(sheet, layout, used)
    others = roles.others([*used, *place.columns, *filters.values()])
    if agent is None and not (layout.above or layout.has_poses):
        _refuse_hidden_identity(roles, others)
    clock = clock or _clock_of_rows(roles, agent, others)
    labels = [*([] if agent is None else [agent]), *trials, *filters.values()]
    body = sheet.read(place.columns, clock, labels, _group_columns(roles, others))

    if agent is None:
        who = Labels([_only_name(sheet, request, layout)], np.zeros(len(body.time), np.int32))
    else:
        who = body.labels[agent]
    taken = {"agent": "file name" if agent is None else roles.name(agent)}
    seen = Observations(layout.format, *who, body.time, body.numbers, taken)
    seen.unused = {roles.name(column): codes for column, codes in body.groups.items()}
    roles.name_clock(clock, seen)
    if clock is None:
        seen.time += sheet.empty_start
    place.reduce(seen, roles)
    roles.divide_into_trials(seen, {column: body.labels[column] for column in trials})
    _describe(seen, roles, layout, place.columns)
    _filter(seen, roles, filters, body)
    if agent is None:
        _refuse_repeated_times(seen, roles)
    for name in (key(roles.name(column)) for column in others):
        if name in _TRAITS:
            seen.notes.append(
                f"The column {name!r} is not used: all individuals are read together."
            )
    return seen


def _filters(sheet: Sheet, layout: Layout, used: Sequence[int | None]) -> dict[str, int]:
    """The columns that say which rows count."""
    patterns = {
        "ignore": "ignored?",
        "switch": layout.switch or "(?!)",
        "part": "bodyparts?|keypoints?" + "|node" * layout.has_poses,
    }
    found = {kind: matching(sheet.names, pattern) for kind, pattern in patterns.items()}
    return {kind: columns[0] for kind, columns in found.items() if set(columns) - set(used)}


def _filter(seen: Observations, roles: Roles, filters: dict[str, int], body: Body) -> None:
    keep = np.ones(len(seen.time), dtype=bool)
    if body.footer:
        keep[-1] = False
        seen.notes.append(f"Left out the row at the foot of the table, headed {body.footer!r}.")
    for kind, column in filters.items():
        labels = body.labels[column]
        if kind == "part":
            placed = labels.codes[np.isfinite(seen.position).all(axis=1)]
            counts = np.bincount(placed, minlength=len(labels.names))
            index, note = choose_part(labels.names, counts, roles.request)
            seen.columns["bodypart"] = labels.names[index]
            seen.notes.append(note)
            seen.is_one_of_a_group = False
            keep &= labels.codes == index
        elif (off := labels.among(*(_TRUE if kind == "ignore" else _FALSE))).any():
            truth = "true" if kind == "ignore" else "false"
            seen.notes.append(
                f"Left out {off.sum():,} row(s) that {roles.name(column)!r} marks as {truth}."
            )
            keep &= ~off
    if not keep.all():
        seen.select(keep)


def _describe(seen: Observations, roles: Roles, layout: Layout, axes: list[int]) -> None:
    """Add what the layout and the header say of the rows."""
    sheet = roles.sheet
    seen.unit = _unit(sheet, axes[:2], roles.request) or layout.unit
    seen.counts_frames |= layout.counts_frames
    seen.divides = layout.divides
    seen.in_degrees = layout.in_degrees and bool(matching([sheet.names[axes[0]]], *LONGITUDE))
    # A pose file of one animal is a video of its own.
    seen.is_one_of_a_group = len(set(seen.names)) == 1 and "bodypart" not in seen.columns
    seen.names = ["" if name == layout.nobody else name for name in seen.names]
    if layout.has_poses and all(name.lower() in MISSING for name in seen.names):
        seen.names, seen.untracked = ["0"] * len(seen.names), True
    if not roles.request.has_none("trial") and (trial := _given_above(sheet, layout, "trial")):
        seen.divide_into_trials(Labels([trial], np.zeros_like(seen.agent)), "header")
    if _given_above(sheet, layout, "agent"):
        seen.columns["agent"] = "header"


def _given_above(sheet: Sheet, layout: Layout, role: str) -> str:
    pattern = layout.above.get(role, "(?!)")
    values = [row[1] for row in sheet.above if len(row) > 1 and matching(row[:1], pattern)]
    return "/".join(" ".join(value.split()) for value in values)


def _only_name(sheet: Sheet, request: Request, layout: Layout) -> str:
    return _given_above(sheet, layout, "agent") or stem_of(Path(request.source))


def _unit(sheet: Sheet, axes: list[int], request: Request) -> str | None:
    """The unit in the coordinates' names, in a row below them, or in a column of its own."""
    texts = [row[c] for row in [sheet.names, *sheet.below] for c in axes if c < len(row)]
    units = {unit for text in texts if (unit := unit_of(text))}
    if len(units) > 1:
        raise request.refusal(f"x and y are in {' and '.join(sorted(units))}. Use one unit.")
    for column in matching(sheet.names, "unit"):
        units = units or {unit for text in sheet.sample(column)[:1] if (unit := unit_of(text))}
    return units.pop() if units else None


def _is_measured(sample: list[str]) -> bool:
    return any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*(e.*)?", cell) for cell in sample)


def _group_columns(roles: Roles, others: list[int]) -> list[int]:
    """The unused columns whose first rows have few values, as those of a tank or a day would."""
    samples = {column: roles.sheet.sample(column) for column in others}
    few = [
        column
        for column, sample in samples.items()
        if len(set(sample)) <= (2 if _is_measured(sample) else max(len(sample) // 2, 1))
        and key(roles.name(column)) not in _TRAITS
    ]
    return sorted(few, key=lambda column: _is_measured(samples[column]))[:_MOST_GROUP_COLUMNS]


def _refuse_hidden_identity(roles: Roles, others: list[int]) -> None:
    """A table is one animal's only if no column could hold identities under an unknown name."""
    if roles.request.among_files or roles.request.has_none("agent"):
        return
    if not any(roles.sheet.names) or not all(_is_measured(roles.sheet.sample(c)) for c in others):
        raise roles.ask("no column is recognised as agent; if it is one animal, give agent=none.")


def _refuse_repeated_times(seen: Observations, roles: Roles) -> None:
    rows = pd.DataFrame({"agent": seen.agent, "time": seen.time}).dropna()
    if rows.duplicated().sum() > len(rows) / 10 and not roles.request.has_none("agent"):
        raise roles.ask("no column is recognised as agent, yet the times repeat.")


def _clock_of_rows(roles: Roles, agent: int | None, others: list[int]) -> Clock | None:
    """One animal's rows may be numbered by an index with no name, or not at all."""
    names = roles.sheet.names
    if agent is None and roles.request.has_none("frame"):
        return None
    if agent is None and any(names):
        if key(names[0]) in ("", "unnamed0"):
            names[0] = "frame (the index)"
            return Clock(0)
        if not any(map(roles.could_tell_time, others)):
            return None
    rows = "; if each row is a frame, give frame=none" if agent is None else ""
    raise roles.ask(f"no column is recognised as frame{rows}.")
