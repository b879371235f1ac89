import numpy as np
import pandas as pd
import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, TIDY, check, check_trials


def pair(folder, name="{}.csv", letters="XY", change=lambda table: table, **options):
    for axis, letter in enumerate(letters):
        table = change(pd.DataFrame(POSITIONS[..., axis]))
        table.to_csv(folder / name.format(letter), **{"header": False, "index": False} | options)
    return [folder / name.format(letter) for letter in letters]


@pytest.mark.parametrize(
    ("name", "letters"), [("50-{}.csv", "XY"), ("pos{}.txt", "XY"), ("{}coords_box.csv", "xy")]
)
def test_either_file_both_or_their_folder(tmp_path, name, letters):
    files = pair(tmp_path, name, letters)
    for source in (*files, files, tmp_path):
        check(read_tracks(source), "X and Y matrices")


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({"header": True, "index": True}, (0, 1)),
        ({"header": True}, (0, 1)),
        ({"index": True, "na_rep": "NaN"}, (0, 1)),
        ({"header": ["ann", "bo"], "index": True, "sep": ";", "decimal": ","}, ("ann", "bo")),
        ({"header": True, "change": lambda t: t.rename_axis("time"), "index": True}, (0, 1)),
    ],
)
def test_headers_and_indices_are_no_animals(tmp_path, options, names):
    check(read_tracks(pair(tmp_path, **options)), "X and Y matrices", names=names)


def test_arrays(tmp_path):
    for axis, letter in enumerate("xy"):
        np.save(tmp_path / f"{letter}.npy", POSITIONS[..., axis])
    check(read_tracks(tmp_path), "X and Y matrices")


def test_several_pairs_are_trials(tmp_path):
    pair(tmp_path, "50-{}.csv")
    pair(tmp_path, "100-{}.csv")
    check_trials(read_tracks(tmp_path), 50, 100)


def test_a_row_for_each_animal(tmp_path):
    x = np.arange(30) / 2 + np.array([[100], [200], [150]])
    np.savetxt(tmp_path / "x.txt", x)
    np.savetxt(tmp_path / "y.txt", x + 1)
    with pytest.warns(TracksWarning, match="30 frames of 3 individuals, with a row for each"):
        assert read_tracks(tmp_path).x.tolist() == x.ravel().tolist()


def test_unequal_matrices(write):
    with pytest.raises(InputError, match=r"X.csv has \(2, 2\) but Y.csv has \(1, 2\)"):
        read_tracks(write({"X.csv": "1.5,2\n3,4\n", "Y.csv": "5,6\n"}))


def test_whole_tables_are_no_pair(write):
    folder = write({"group_x.csv": TIDY, "group_y.csv": TIDY})
    check(read_tracks(folder / "group_x.csv"), "tidy table")
