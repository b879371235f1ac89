import pandas as pd
import pytest

from analysis.readers import read_tracks
from tests.analysis.readers.known import check, check_trials, lines


@pytest.mark.parametrize(
    "days",
    [
        ("2024-02-29", "2024-03-01"),
        ("29/02/2024", "01/03/2024"),
        ("20240229", "20240301"),
        ("2024-02-29 00:00:00", "2024-03-01 00:00:00"),
    ],
)
def test_dates_are_joined_to_times(from_text, tmp_path, days):
    rows = [(days[0], "23:59:59"), (days[1], "00:00:00"), (days[1], "00:00:02")]
    text = "id,Date,Time,x\n" + "".join(f"1,{day},{time},1\n" for day, time in rows)
    assert from_text(text).frame.tolist() == [0, 1, 3]
    assert read_tracks(pd.read_csv(tmp_path / "t.csv")).frame.tolist() == [0, 1, 3]


@pytest.mark.parametrize("time", ["{f}", "10:00:0{f}"])
def test_the_one_date_of_a_recording_does_not_matter(from_text, time):
    text = "id,date,time,x,y\n" + lines(f"{{a}},01/02/2024,{time},{{x}},{{y}}")
    check(from_text(text), "tidy table")


def test_dates_alone(from_text):
    check(from_text("id,date,x,y\n" + lines("{a},1{f} May 2024,{x},{y}")), "tidy table")


@pytest.mark.parametrize("name", ["trial", "Arena", "replicate_id", "video name"])
def test_a_column_of_trials(from_text, name):
    rows = lines("b,{a},{f},{x},{y}") + lines("a,{a},{f},{x},{y}")
    tracks = from_text(f"{name},id,frame,x,y\n{rows}")
    check_trials(tracks, "a", "b")
    assert tracks.attrs["columns"]["trial"] == name
    check(from_text(f"{name},id,frame,x,y\n" + lines("b,{a},{f},{x},{y}")), "tidy table")


def test_arenas_within_videos(from_text):
    rows = [lines(f"{v},{arena},{{a}},{{f}},{{x}},{{y}}") for v in "ab" for arena in (1, 2)]
    tracks = from_text("video,arena,id,frame,x,y\n" + "".join(rows))
    check_trials(tracks, "a/1", "a/2", "b/1", "b/2")


def test_the_user_has_the_last_word(from_text):
    text = "tank,video,id,frame,x,y\n" + lines("1,{f},{a},{f},{x},{y}")
    check(from_text(text, columns={"trial": "none"}), "tidy table")
    text += lines("2,{f},{a},{f},{x},{y}")
    check_trials(from_text(text, columns={"trial": "tank"}), 1, 2)
