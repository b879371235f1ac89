import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import particles
from particles.errors import InputError
from particles.files import open_table, rows, write_csv
from particles.files.text import read_text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    text = 'title = "Café – 5 €"\nseed = 1\n'
    path = tmp_path / "é a.toml"
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_text(path) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [(bytes(range(256)), "not a text file"), (b"PK\x03\x04abc", "workbook"), (None, "no such")],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "f").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "f")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_floats_round_trip(tmp_path):
    values = np.random.default_rng(0).integers(0, 0x7FF0 << 48, (2000, 2)).view(np.float64)
    write_csv(pd.DataFrame(values, columns=["a", "b"]), tmp_path / "t.csv")
    (cells,) = open_table(tmp_path / "t.csv").read(2, 2, [0, 1])
    np.testing.assert_array_equal(cells.numbers(), values)


@pytest.mark.parametrize("block", [1, 7, 2**22])
def test_blocks_keep_quoted_cells_and_line_numbers(tmp_path, monkeypatch, block):
    monkeypatch.setattr(rows, "_BLOCK_CHARACTERS", block)
    (tmp_path / "t.csv").write_text('a,1\n\n"b,\n""c""",2\n# note\n,\nd,3\ne,oops\n')
    names, values = open_table(tmp_path / "t.csv").read(1, 2, [0], [1])
    assert names.labels()[0] == ["a", 'b,\n"c"', "d", "e"]
    assert names.lines.tolist() == [1, 3, 7, 8]
    with pytest.raises(InputError, match="line 8, column 2: 'oops'"):
        values.numbers()


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    frame = pd.DataFrame(
        {
            "=h": ["=1+1", "ok"],
            "n": [-1.5, 2],
            "mixed": [-3, "@x"],
            "c": pd.Categorical(["+a", "b"]),
        }
    )
    before = frame.copy()
    write_csv(frame, tmp_path / "t.csv")
    assert read_text(tmp_path / "t.csv") == "'=h,n,mixed,c\n'=1+1,-1.5,-3,'+a\nok,2.0,'@x,b\n"
    pd.testing.assert_frame_equal(frame, before)


def test_importing_is_cheap():
    # A bare parent package, so that only these modules' own imports are seen.
    code = (
        "import sys, types; parent = sys.modules['particles'] = types.ModuleType('particles');"
        f"parent.__path__ = {particles.__path__!r};"
        "import particles.files.grids, particles.files.edges;"
        "print(sorted({'pandas', 'pyarrow', 'PIL'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_stray_byte_in_utf8_is_refused_by_line(tmp_path):
    (tmp_path / "f").write_bytes("Évry\nZoé\n".encode() + b"caf\xe9\n")
    with pytest.raises(InputError, match=r"line 3.*UTF-8"):
        read_text(tmp_path / "f")
