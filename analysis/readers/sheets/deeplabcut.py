"""DeepLabCut tables, with header rows for scorer, individuals, bodyparts and coords."""

import numpy as np

from analysis.readers.observations import AXES, Observations
from analysis.readers.poses import animals_in, follow_points
from analysis.readers.request import Request
from analysis.readers.sheets.names import key
from analysis.readers.sheets.sheet import Clock, Sheet

# DeepLabCut files landmarks that belong to no animal under this individual.
_LANDMARKS = "single"


def recognises(sheet: Sheet) -> bool:
    return "bodyparts" in _levels(sheet) and key(sheet.names[0]) == "coords"


def read(sheet: Sheet, request: Request) -> Observations:
    request.refuse_columns("a DeepLabCut table")
    columns = _columns(sheet, request)
    points = list(dict.fromkeys(label[:2] for label in columns))
    fields = [*AXES[: 2 + any(label[2] == "z" for label in columns)], "likelihood"]
    body = sheet.read(list(columns.values()), Clock(0))
    values = np.full((len(body.time), len(points), len(fields)), np.nan)
    for numbers, (name, part, field) in zip(body.numbers.T, columns, strict=True):
        values[:, points.index((name, part)), fields.index(field)] = numbers
    values[values[..., -1] < request.min_likelihood] = np.nan
    # Before it knew of individuals, DeepLabCut was given body parts such as mouse1_nose.
    parts = [part for _, part in points]
    is_single = len({name for name, _ in points}) == 1 and request.bodypart not in parts
    animals = animals_in(parts) if is_single else None
    seen = follow_points("DeepLabCut", animals or points, values[..., :-1], request, body.time)
    if animals:
        seen.notes.append(f"The names of the body parts tell of {', '.join(seen.names)}.")
    seen.notes.append(f"Points with a likelihood below {request.min_likelihood:g} are missing.")
    return seen


def _levels(sheet: Sheet) -> dict[str, list[str]]:
    return {key(row[0]): row for row in sheet.above}


def _columns(sheet: Sheet, request: Request) -> dict[tuple[str, str, str], int]:
    """The column of each (individual, body part, coordinate)."""
    levels = _levels(sheet)
    names = levels.get("individuals", ["0"] * len(sheet.names))
    labels = zip(names, levels["bodyparts"], map(key, sheet.names), strict=False)
    wanted = [
        (label, column)
        for column, label in enumerate(labels)
        if label[0] != _LANDMARKS and label[2] in (*AXES, "likelihood")
    ]
    complete = len(names) == len(levels["bodyparts"]) and len(dict(wanted)) == len(wanted)
    if not wanted or not complete:
        raise request.refusal(
            "the header rows do not give each animal's body parts one x and one y. "
            "Export the file from DeepLabCut again."
        )
    return dict(wanted)
