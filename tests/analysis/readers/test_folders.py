import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import TIDY, check, check_trials, notes


def test_several_paths_are_trials(write):
    folder = write({"b.csv": TIDY, "a.csv": TIDY, "one/t.csv": TIDY, "two/t.csv": TIDY})
    check_trials(read_tracks([folder / "b.csv", str(folder / "a.csv")]), "a", "b")
    check_trials(read_tracks(folder.glob("*/t.csv")), "one/t.csv", "two/t.csv")
    check(read_tracks([folder / "a.csv", folder / "one" / ".." / "a.csv"]), "tidy table")


def test_a_folder_of_folders_is_trials(write):
    files = dict.fromkeys(["cold/1/t.csv", "cold/2/t.csv", "warm/t.csv", ".old/t.csv"], TIDY)
    files |= {"plan.csv": "tank,heat\n1,20\n", "fit/a.csv": "D\n1\n", "t-inferred/a.csv": TIDY}
    with pytest.warns(TracksWarning, match="Passed over the folder fit"):
        tracks = read_tracks(write(files))
    check_trials(tracks, "cold/1", "cold/2", "warm")


def test_a_trial_that_cannot_be_read_is_not_passed_over(write):
    with pytest.raises(InputError, match="SLEAP project"):
        read_tracks(write({"a/t.csv": TIDY, "b/t.slp": b"\x89HDF"}))


def test_tracks_in_the_folder_itself_come_first(write):
    tracks = read_tracks(write({"t.csv": TIDY, "notes.txt": "Fed at noon\n", "old/t.csv": TIDY}))
    check(tracks, "tidy table")
    assert "Did not look in old" in notes(tracks)


def test_tables_side_by_side_may_be_one_video(write):
    folder = write({"trial_no1.csv": TIDY, "trial_no2.csv": TIDY})
    with pytest.raises(InputError, match=r"trial_no1\.csv, trial_no2\.csv.*as trials"):
        read_tracks(folder)


@pytest.mark.parametrize(
    ("files", "message"),
    [({"a.png": b""}, "no tracking file"), ({"a/t.csv": "a,b\n1,2\n"}, "no column is recognised")],
)
def test_a_folder_with_no_tracks(write, files, message):
    with pytest.raises(InputError, match=message):
        read_tracks(write(files))
