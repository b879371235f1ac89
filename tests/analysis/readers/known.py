"""One small recording, which the tests write in each format."""

import json

import numpy as np

from analysis.readers import read_tracks

# Three frames of two animals, of which the first is lost in the middle frame.
POSITIONS = np.array([[[1.5, 2], [7, 8]], [[np.nan, np.nan], [9, 10]], [[5, 6], [11, 12]]])
ROWS = [[0, 0, 1.5, 2], [0, 2, 5, 6], [1, 0, 7, 8], [1, 1, 9, 10], [1, 2, 11, 12]]


def lines(template):
    """A line for each row, with its `a`, `f`, `x` and `y`, and its number `n`."""
    rows = (dict(zip("afxy", row, strict=True)) for row in ROWS)
    return "".join(
        f"{template.format(n=n, t=row['f'] / 25, **row)}\n" for n, row in enumerate(rows)
    )


TIDY = "id,frame,x,y\n" + lines("{a},{f},{x},{y}")


def check(tracks, format, unit=None, names=(0, 1)):
    assert tracks.to_numpy().tolist() == [[names[a], *rest] for a, *rest in ROWS]
    assert (tracks.attrs["format"], tracks.attrs["unit"]) == (format, unit)
    json.dumps(tracks.attrs)
    assert read_tracks(tracks).equals(tracks)


def check_trials(tracks, *names):
    assert list(tracks) == ["trial", "agent", "frame", "x", "y"]
    assert tracks.trial.tolist() == [name for name in names for _ in ROWS]
    assert tracks[["frame", "x", "y"]].to_numpy().tolist() == [r[1:] for r in ROWS] * len(names)
    assert read_tracks(tracks).equals(tracks)


def notes(tracks):
    return " ".join(tracks.attrs["notes"])
