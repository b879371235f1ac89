import pytest

from particles import InputError
from particles.files import open_table, rows


@pytest.mark.parametrize("block", [1, 7, 2**22])
def test_blocks_keep_quoted_cells_and_line_numbers(tmp_path, monkeypatch, block):
    monkeypatch.setattr(rows, "_BLOCK_CHARACTERS", block)
    (tmp_path / "t.csv").write_text('a,1\n\n"b,\n""c""",2\n# note\n,\nd,3\ne,oops\n')
    names, values = open_table(tmp_path / "t.csv").read(1, 2, [0], [1])
    assert names.labels()[0] == ["a", 'b,\n"c"', "d", "e"]
    assert names.lines.tolist() == [1, 3, 7, 8]
    with pytest.raises(InputError, match="line 8, column 2: 'oops'"):
        values.numbers()
