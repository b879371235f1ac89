import numpy as np
import pandas as pd
import pytest

from particles.files import open_table, write_csv


def test_floats_round_trip(tmp_path):
    values = np.random.default_rng(0).integers(0, 0x7FF0 << 48, (2000, 2)).view(np.float64)
    write_csv(pd.DataFrame(values, columns=["a", "b"]), tmp_path / "t.csv")
    (cells,) = open_table(tmp_path / "t.csv").read(2, 2, [0, 1])
    np.testing.assert_array_equal(cells.numbers(), values)


@pytest.mark.parametrize("missing", ["", "-", "NA", "#N/A", "NaN", "null", "None"])
def test_missing_numbers(tmp_path, missing):
    (tmp_path / "t.csv").write_text(f"1,{missing}\n−2,3\n", encoding="utf-8")
    (cells,) = open_table(tmp_path / "t.csv").read(1, 2, [0, 1])
    np.testing.assert_array_equal(cells.numbers(), [[1, np.nan], [-2, 3]])
