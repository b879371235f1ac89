import pandas as pd

from particles.files import write_csv
from particles.files.text import read_text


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
