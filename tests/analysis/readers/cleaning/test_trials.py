import pytest

from analysis.readers import TracksWarning
from particles import InputError
from tests.analysis.readers.known import TIDY, check, check_trials, lines


def test_repeats_count_once_or_not_at_all(from_text):
    with pytest.warns(TracksWarning, match=r"3 row.*repeat.*In 1 case"):
        tracks = from_text(TIDY + "1,1,9,10\n1,3,1,1\n1,3,1,1\n1,3,9,1\n")
    check(tracks, "tidy table")
    assert "repeat" in tracks.attrs["warnings"][0]


def test_each_trial_has_its_own_clock(from_text):
    rows = lines("1,{a},{f},{x},{y}") + lines("2,{a},90{f}.5,{x},{y}")
    check_trials(from_text("trial,id,time,x,y\n" + rows), 1, 2)


def test_rows_of_no_trial(from_text):
    with pytest.raises(InputError, match="nothing under 'trial'"):
        from_text("trial,id,frame,x,y\n1,1,0,1,1\n,1,1,2,2\n")
