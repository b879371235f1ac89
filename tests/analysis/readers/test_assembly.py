import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import TIDY, check_trials, lines


def test_names_of_both_kinds_become_text(write):
    named = "id,frame,x,y\n" + lines("fish{a},{f},{x},{y}")
    tracks = read_tracks(write({"2/t.csv": TIDY, "10/t.csv": named}))
    check_trials(tracks, 2, 10)
    assert tracks.agent.unique().tolist() == ["0", "1", "fish0", "fish1"]


def test_a_note_names_the_trials_that_it_holds_for(write):
    tracks = read_tracks(write({"a/t.csv": TIDY, "b/t.csv": TIDY + "1,3,,\n"}))
    assert tracks.attrs["notes"] == [
        "There are 2 trials, whose animals never meet.",
        "Read t.csv.",
        "Trial b: Left out 1 row(s) with a missing position.",
    ]


@pytest.mark.parametrize(
    ("other", "message"),
    [("id,frame,x/mm,y/mm\n1,0,1,1\n", "a is in cm and b is in mm"), ("id,frame,x\n1,0,1\n", "1D")],
)
def test_unlike_trials(write, other, message):
    with pytest.raises(InputError, match=message):
        read_tracks(write({"a/t.csv": TIDY.replace("x,y", "x/cm,y/cm"), "b/t.csv": other}))


def test_trials_at_other_frame_rates(write):
    header, row = "id,time,x,y\n", "{a},{t},{x},{y}"
    folder = write(
        {"a/t.csv": header + lines(row), "b/t.csv": header + lines(row.replace("t", "f"))}
    )
    with pytest.warns(TracksWarning, match="0.04 long in one trial and 1 in another"):
        tracks = read_tracks(folder)
    assert tracks.attrs["warnings"][0] in tracks.attrs["notes"]
