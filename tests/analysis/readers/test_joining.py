import gzip

import numpy as np
import pandas as pd
import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, check, check_trials, notes

FLIES = {"fly1.csv": ",x,y\n0,1.5,2\n2,5,6\n", "fly2.csv": ",x,y\n0,7,8\n1,9,10\n2,11,12\n"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        tuple(FLIES.values()),
        ("x,y\n1.5,2\n,\n5,6\n", "x,y\n7,8\n9,10\n11,12\n"),
        ("t,x,y,n\n4,1.5,2,1\n6,5,6,1\n", "t,x,y,n\n4,7,8,1\n5,9,10,1\n6,11,12,1\n"),
        (
            "time,x,y\n2024-01-01,1.5,2\n2024-01-03,5,6\n",
            "time,x,y\n2024-01-01,7,8\n2024-01-02,9,10\n2024-01-03,11,12\n",
        ),
    ],
)
def test_a_file_for_each_animal(write, first, second):
    files = {"fly1.csv": first, "fly2.csv.gz": gzip.compress(second.encode()), "fly3.csv": ""}
    tracks = read_tracks(write(files | {"weights.csv": "fly,mg\n1,2\n"}))
    check(tracks, "tidy table", names=("fly1", "fly2"))
    assert "Passed over fly3.csv, weights.csv" in notes(tracks)


@pytest.mark.parametrize(
    "late",
    [
        "x,y\nNaN,NaN\n3,3\n4,4\n",
        "x,y\n,\n3,3\n4,4\n",
        "time,x,y\n2024-01-02,3,3\n2024-01-03,4,4\n",
    ],
)
def test_an_animal_that_comes_late_keeps_its_time(write, late):
    early = "time,x,y\n2024-01-01,1,1\n2024-01-02,2,2\n" if "time" in late else "x,y\n1,1\n2,2\n"
    assert read_tracks(write({"a.csv": early, "b.csv": late})).frame.tolist() == [0, 1, 1, 2]


def test_degrees_are_projected_together(write):
    files = {f"{n}.csv": f"t,lon,lat\n0,10.0{n},45\n1,10.0{n},45\n" for n in (1, 2)}
    assert np.ptp(read_tracks(write(files)).x) == pytest.approx(788.47, abs=0.1)


def test_file_names_may_tell_the_trial(write):
    files = {f"trial{n}_{name}": text for n in (1, 2) for name, text in FLIES.items()}
    check_trials(read_tracks(write(files)), "trial1", "trial2")


@pytest.mark.parametrize(
    ("third", "message"),
    [(",x,north\n0,1,2\n", r"fly3\.csv.*as y"), ("t,x,y\n0,1,2\n", "differ in their")],
)
def test_an_animal_is_never_lost_without_a_word(write, third, message):
    with pytest.raises(InputError, match=message):
        read_tracks(write(FLIES | {"fly3.csv": third}))


@pytest.mark.parametrize("text", ["id,frame,x,y\n7,0,1,2\n", "frame,nose_x,nose_y\n0,1,2\n"])
def test_recordings_of_one_animal_are_not_put_in_one_arena(write, text):
    with pytest.raises(InputError, match="several videos"):
        read_tracks(write({"monday.csv": text, "tuesday.csv": text}))


def test_named_one_by_one_they_are_trials(write):
    folder = write(dict.fromkeys(FLIES, FLIES["fly2.csv"]))
    with pytest.warns(TracksWarning, match="only one animal.*name the folder"):
        assert read_tracks([folder / name for name in FLIES]).trial.nunique() == 2


def test_a_file_that_cannot_be_decoded_is_not_passed_over(write):
    with pytest.raises(InputError, match="code page"):
        read_tracks(write(FLIES | {"queen.csv": "Оса\n,x,y\n0,1,2\n".encode("cp1251")}))


def test_a_column_in_each_file_may_tell_the_trial(write):
    files = {
        f"{arena}{animal}.csv": pd.DataFrame(POSITIONS[:, animal], columns=["x", "y"])
        .assign(arena=arena)
        .to_csv()
        for arena in "ab"
        for animal in (0, 1)
    }
    check_trials(read_tracks(write(files)), "a", "b")
