from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from particles.files import rows

CELLS = st.sampled_from(
    [
        "1",
        "2.5",
        "a b",
        " c ",
        "\xa0é",
        "",
        '"q"',
        '" r,s;"',
        ' "t"',
        '"u""v"',
        '"w\nx"',
        "# y",
        'z"',
    ]
)


@pytest.mark.slow
@settings(max_examples=300, deadline=None)
@given(
    st.lists(st.lists(CELLS, min_size=2, max_size=3), min_size=1, max_size=3),
    st.sampled_from(",;\t"),
    st.sampled_from(["", "\n"]),
)
def test_arrow_agrees_with_our_splitter_wherever_it_is_used(table, separator, end):
    text = "\n".join(map(separator.join, table)) + end
    if quick := rows.split_regular(text, separator, 2, [0, 1]):
        ours = rows.split_rows(text, separator, 1, Path("t"))
        assert ours.lines.tolist() == list(range(1, len(quick[0]) + 1))
        assert (ours.lengths >= 2).all()
        assert (ours.filled <= 2).all()
        assert rows.by_rows([quick[0], quick[1]]).equals(ours.take([0, 1]))


@pytest.mark.parametrize("text", ["a,1\nb,2\n", "a,1,\nb,2,", '"a", 1\n"b",2 \n'])
def test_arrow_splits_ordinary_text(text):
    columns = rows.split_regular(text, ",", 2, [0, 1])
    assert [columns[0].to_pylist(), columns[1].to_pylist()] == [["a", "b"], ["1", "2"]]
