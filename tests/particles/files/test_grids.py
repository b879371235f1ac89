import numpy as np
import pandas as pd
import pytest

from particles import InputError
from particles.files.grids import read_grid

GRID = [[1.5, 2, 3], [4, 5, 6.25]]


def from_text(tmp_path, text):
    (tmp_path / "g.csv").write_text(text, encoding="utf-8")
    return read_grid(tmp_path / "g.csv")


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2,3\n4,5,6.25",
        "1,5;2;3\n4;5;6,25\n",
        "1,5\t2\t3\n4\t5\t6,25\n",
        "1,5 2 3\n4 5 6,25\n",
        "  1.5   2 3\n4 5   6.25 \n",
        "sep=|\n1.5|2|3\n4|5|6.25\n",
        '"1,5","2","3"\n"4","5","6,25"\n',
        "Plot 7,,\n,,\n# counted, twice\n1.5, 2, 3,\n\n4, 5, 6.25,\n,,,\n",
        "Counts\nDay,3\n1.5,2,3\n4,5,6.25\n",
        "V1,V2,V3\n1.5,2,3\n4,5,6.25\n",
        '"","V1","V2","V3"\n"1",1.5,2,3\n"2",4,5,6.25\n',
        pd.DataFrame(GRID).to_csv(),
        pd.DataFrame(GRID).rename_axis("y").to_csv(),
    ],
)
def test_ordinary_tables(tmp_path, text):
    grid = from_text(tmp_path, text)
    assert grid.tolist() == GRID
    assert grid.flags.c_contiguous


@pytest.mark.parametrize("text", ["0,1,2\n", "0\n1\n2\n", "My counts\n0\n1\n2\n", "n\n0\n1\n2"])
def test_a_row_or_column_is_one_axis(tmp_path, text):
    assert from_text(tmp_path, text).tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no row of numbers"),
        ("1,2\n3,-4\n", "line 2, column 2: '-4'"),
        ("1,2\n\ninf,4\n", "line 3, column 1: 'inf'"),
        ("nan,nan\n1,2\n3,4\n", "line 1, column 1"),
        (",2\n3,4\n", "line 1, column 1: an empty cell"),
        ("#DIV/0!,2\n3,4\n", "line 1, column 1"),
        ("ca 1,2\n3,4\n5,6\n", "line 1, column 1"),
        ("1,2,3\n4,5\n6,7,8\n9,1,2\n", "line 2, column 3"),
        ("1,2\n4,5,3\n6,7,8\n", "line 1, column 3"),
        ("1,234\t5\n6\t7\n", "thousands"),
        ("1.234;5\n6;7\n", "thousands"),
        ("1.234;5,5\n6,5;7\n", "line 1, column 1: '1.234'"),
        ('1,2\n"3,4\n5,6\n', "line 2: a quotation mark"),
        ("1,2\n#3,4\n5,6\n", "line 2: '#3'"),
        ("x,y,n\n5,1,2\n5,2,3\n", "Pivot"),
        (pd.DataFrame(GRID).to_csv(index=False), "header from pandas"),
        (pd.Series([1.5, 2]).to_csv(index=False), "header from pandas"),
        (pd.DataFrame(GRID * 2).to_csv(header=False), "index from pandas"),
    ],
)
def test_bad_or_unclear_tables(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        from_text(tmp_path, text)


def test_npy_in_any_order_and_type(tmp_path):
    array = np.arange(24, dtype=">i2").reshape(2, 3, 4).T
    np.save(tmp_path / "g.npy", array)
    grid = read_grid(tmp_path / "g.npy")
    assert (grid.dtype, grid.flags.c_contiguous, grid.flags.writeable) == (np.float64, True, True)
    np.testing.assert_array_equal(grid, array)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array({"a": 1}), "pickle"),
        (np.ones((1, 1, 1, 1)), "one to three axes"),
        (np.ones((0, 2)), "none empty"),
        (np.ones(2, complex), "real numbers"),
        (np.array([[1, 2], [np.nan, 3]]), "row 1, column 0"),
    ],
)
def test_bad_arrays(tmp_path, array, message):
    np.save(tmp_path / "g.npy", array)
    with pytest.raises(InputError, match=message):
        read_grid(tmp_path / "g.npy")
