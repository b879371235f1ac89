"""One position for an animal that was tracked at several points of its body."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from analysis.readers.observations import AXES, Observations
from analysis.readers.request import Request
from particles.array_types import Floats

# An animal has one of each of these, so two points of that name belong to two animals.
_SINGLE_PARTS = "nose|snout|head|beak|neck|thorax|centroid|tailbase"
_PARTS = (
    f"{_SINGLE_PARTS}|(left|right|l|r)?(ear|eye|hip|paw|leg|wing|fin|shoulder|antenna)"
    "|body|abdomen|trunk|center|centre|tail|tailtip|spine|back|mouth"
    "|foot|knee|ankle|elbow|wrist|hand|finger|arm|forepaw|hindpaw"
)
_SIDES = "left|right|l|r|front|fore|hind|rear|mid|middle|top|bottom|upper|lower|side|[fhm][lr]"
_ANIMAL = re.compile(
    r"(animal|individual|ind|subject|mouse|rat|fish|fly|ant|bee|bird|larva|male|female)"
    r"[-_. ]?(\d+|[a-z])",
    re.IGNORECASE,
)
_COUNTER = re.compile(rf"[a-z]?\d+|[a-z]|{_ANIMAL.pattern}", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_A-Za-z]+")


def follow_one_part(
    format: str,
    names: Sequence[str],
    parts: Sequence[str],
    poses: Floats,
    request: Request,
    time: Floats | None = None,
) -> Observations:
    """From poses by (frame, individual, part, axis)."""
    index, note = choose_part(parts, np.isfinite(poses).all(axis=3).sum(axis=(0, 1)), request)
    taken = {"agent": "individual", "frame": "frame", "bodypart": parts[index]}
    taken |= {axis: f"{parts[index]} {axis}" for axis in AXES[: poses.shape[3]]}
    seen = Observations.from_array(format, names, poses[:, :, index], taken, time)
    seen.unit = "px" if poses.shape[3] == 2 else None
    seen.notes.append(note)
    return seen


def follow_points(
    format: str,
    points: Sequence[tuple[str, str] | None],
    position: Floats,
    request: Request,
    time: Floats,
) -> Observations:
    """From positions by (frame, point, axis), given each point's individual and body part."""
    names, parts = (list(dict.fromkeys(p[level] for p in points if p)) for level in (0, 1))
    poses = np.full((len(time), len(names), len(parts), position.shape[2]), np.nan)
    for index, point in enumerate(points):
        if point:
            poses[:, names.index(point[0]), parts.index(point[1])] = position[:, index]
    return follow_one_part(format, names, parts, poses, request, time)


def choose_part(
    parts: Sequence[str], times_seen: Iterable[int], request: Request
) -> tuple[int, str]:
    """The part to follow, and a note that says so.

    A mean over the parts would jump whenever one was hidden, and the jump would count as a move.
    """
    if request.bodypart is None:
        index, why = int(np.argmax(list(times_seen))), "seen most"
    elif request.bodypart in parts:
        index, why = parts.index(request.bodypart), "asked for"
    else:
        raise request.refusal(
            f"there is no body part {request.bodypart!r}. Choose from {', '.join(parts)}."
        )
    return index, f"Followed {parts[index]!r}, the body part {why}, of {', '.join(parts)}."


def is_body_part(name: str) -> bool:
    return _has_word(name, _PARTS)


def animals_in(points: Sequence[str]) -> list[tuple[str, str] | None] | None:
    """Each point's animal and body part, if names such as `m1_nose` or `nose_2` tell of several.

    A point of no animal, such as a corner of the cage, gets None.
    """
    if len(points) > 1 and all(map(_ANIMAL.fullmatch, points)):
        return [(point, "body") for point in points]
    for words in (1, 2, 3, -1, -2):
        cuts = [_cut(point, words) for point in points]
        if words < 0:  # A last word, as in nose_tip, names an animal only if it counts.
            cuts = [cut if _COUNTER.fullmatch(cut[0]) else ("", "") for cut in cuts]
        if split := _as_animals(points, cuts):
            return split
    return None


def _cut(point: str, words: int) -> tuple[str, str]:
    """The first few words of a name, or the last few, and the rest."""
    spans = [match.span() for match in _WORD.finditer(point)]
    if len(spans) <= abs(words):
        return "", point
    start, end = point[: spans[words - 1][1]], point[spans[words][0] :]
    return (start, end) if words > 0 else (end, start)


def _as_animals(
    points: Sequence[str], cuts: list[tuple[str, str]]
) -> list[tuple[str, str] | None] | None:
    shared = Counter(
        part
        for animal, part in cuts
        if animal and (is_body_part(part) or _ANIMAL.fullmatch(animal))
    )
    if max(shared.values(), default=0) < 2:
        return None
    animals = {animal for animal, part in cuts if animal and shared[part] > 1}
    parts = {part for animal, part in cuts if animal in animals}
    left_over = [point for point, cut in zip(points, cuts, strict=True) if cut[0] not in animals]
    if any(_has_word(name, f"{_PARTS}|{_SIDES}") for name in animals):
        return None
    if any(map(is_body_part, left_over)):
        return None
    # tail1, tail2, body1, body2 are points along one animal, and cup_center is no animal's.
    if not any(_has_word(part, _SINGLE_PARTS) for part in parts) and not all(
        _ANIMAL.fullmatch(name) or re.fullmatch(r"[A-Za-z]\d+", name) for name in animals
    ):
        return None
    return [cut if cut[0] in animals else None for cut in cuts]


def _has_word(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word.lower()) for word in _WORD.findall(name))
