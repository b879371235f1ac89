import numpy as np
import pandas as pd
import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, check, check_trials


@pytest.mark.parametrize(
    "header", ["time,x0,y0,x1,y1", "t,X_0,Y_0,X_1,Y_1", "seconds,0.x,0.y,1.x,1.y"]
)
def test_wide(from_text, header):
    check(from_text(f"{header}\n0,1.5,2,7,8\n0.04,nan,nan,9,10\n0.08,5,6,11,12\n"), "wide table")


def test_wide_without_time_keeps_an_empty_row_as_a_gap(from_text):
    tracks = from_text("ann_x,ann_y,bo_x,bo_y\n1,2,3,4\n1,2,3,4\n,,,\n1,2,3,4\n")
    assert tracks.agent.tolist() == ["ann"] * 3 + ["bo"] * 3
    assert tracks.frame.tolist() == [0, 1, 3] * 2


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("x1,y1,x2,x3,y3", "'2' has no y"),
        ("when,x1,y1,x2,y2", "as frame"),
        ("id,x1,y1,x2,y2", "as frame"),
    ],
)
def test_unclear_wide_tables(from_text, header, message):
    with pytest.raises(InputError, match=message):
        from_text(f"{header}\n0,1,2,7,8\n")


def test_idtracker(from_text):
    text = "X0,Y0,ProbId0,X1,Y1,ProbId1,\n1.5,2,NaN,7,8,1\nNaN,NaN,NaN,9,10,1\n5,6,1,11,12,1\n"
    check(from_text(text.replace(",", "\t")), "idTracker", "px")


def table(points, positions, **more):
    columns = [point.format(axis) for point in points for axis in "xy"]
    return pd.DataFrame(positions.reshape(3, -1), columns=columns).assign(**more)


def test_animalta_arenas_are_trials(from_text):
    points = [f"{{}}_Arena{arena}_Ind{n}" for arena in (0, 1) for n in (0, 1)]
    frame = table(points, np.hstack([POSITIONS] * 2), Frame=range(3), Time=[0, 0.04, 0.08])
    tracks = from_text(frame.to_csv(sep=";", na_rep="NA", index=False))
    check_trials(tracks, "Arena0", "Arena1")
    assert tracks.attrs["format"] == "AnimalTA"
    assert "trial" not in read_tracks(frame, columns={"trial": "none"})


def test_a_column_of_trials():
    frames = [table(["{}1", "{}2"], POSITIONS, frame=range(3), video=name) for name in "ab"]
    check_trials(read_tracks(pd.concat(frames)), "a", "b")


@pytest.mark.parametrize(
    ("point", "time", "format", "unit"),
    [("m{}.{}.{{}}", "frame_idx", "SLEAP", "px"), ("m{}_{}_{{}}", "frame", "wide table", None)],
)
def test_body_parts_are_no_animals(point, time, format, unit):
    points = [point.format(n, part) for part in ("head", "tail") for n in (0, 1)]
    frame = table(points, np.hstack([POSITIONS, POSITIONS + 1]), **{time: range(3)})
    check(read_tracks(frame), format, unit, ("m0", "m1"))


def test_the_parts_of_one_animal():
    tracks = read_tracks(table(["head_{}", "tail_{}"], POSITIONS, frame=range(3)))
    assert tracks.x.tolist() == [7, 9, 11]


def test_sleaps_instances_are_named_by_their_tracks():
    swapped = np.array([POSITIONS[0], POSITIONS[1, ::-1], POSITIONS[2, ::-1]])
    names = {"inst0.track": ["a", "b", "b"], "inst1.track": ["b", None, "a"]}
    frame = table(["inst0.n.{}", "inst1.n.{}"], swapped, frame_idx=range(3), **names)
    check(read_tracks(frame), "SLEAP", "px", ("a", "b"))


def test_corners_without_an_identity(from_text):
    with pytest.raises(InputError, match="corners of boxes"):
        from_text("frame,x1,y1,x2,y2,who\n0,1,1,3,3,a\n0,5,5,7,7,b\n")
    text = "frame,x1,y1,x2,y2,score\n0,1,1,3,3,0.9\n1,2,2,4,4,0.9\n"
    with pytest.warns(TracksWarning, match="corners of one animal's box"):
        from_text(text)
    assert from_text(text, columns={"agent": "none"}).x.tolist() == [2, 3]


def test_a_column_that_falls_is_no_clock():
    check(read_tracks(table(["{}0", "{}1"], POSITIONS, angle=[3, 1, 2])), "wide table")
