import pytest

from particles import InputError
from particles.files.edges import read_edges


def from_text(tmp_path, text):
    (tmp_path / "e.csv").write_text(text, encoding="utf-8")
    names, edges = read_edges(tmp_path / "e.csv")
    return names, edges.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1,2\n2,10\n",
        "10 2\n2 1\n1 2\n",
        "1,2.0\n2E+00,１０\n",
        "1 2 {}\n2 10 {}\n",
        "Source ; Target\n1;2\n2;10\n",
        "Ponds,\n\nfrom,to\n1.0,2.0\n2.0,10.0\n",
        "Ponds\n1,2\n2,10\n",
        "label,to,from,weight\na,1,2,1\nb,2,10,1.0\n",
        "node1,node2\n1,2\n2,10\n",
        "u,v\n1,2\n2,10\n",
        "here,there\n1,2\n2,10\n",
        ",source,target\n0,1,2\n1,2,10\n",
    ],
)
def test_numbered_sites(tmp_path, text):
    assert from_text(tmp_path, text) == (["1", "2", "10"], [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    "names", [["a", "b", "c"], ["site1", "site2", "site3"], ["NA", "New York", "Évry"]]
)
@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_named_sites(tmp_path, names, header):
    text = header + "{0},{1}\n{2},{1}\n".format(*names)
    assert from_text(tmp_path, text) == (names, [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to\n1,2\n\n3,3\n", "line 4.*itself"),
        ("from,to,weight\n1,2,1\n2,3,0.5\n", "line 3.*weight"),
        ("1,2,4\n2,3,5\n", "line 1.*weight"),
        ("1,2\n2,3\nNaN,3\n", "line 3.*whole number"),
        ("1;2\n2;3\n1.000;3\n", "line 3.*whole number"),
        ("1,2\n,3\n", "line 2.*no site"),
        ("here,there\nelm,oak\noak,ash\n", "could be a header"),
        ("source,target\n", "no rows"),
        ("1\n2\n", "two sites"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        from_text(tmp_path, text)


def test_an_unknown_column_of_numbers_is_reported(tmp_path):
    with pytest.warns(UserWarning, match="'flow' is not used"):
        assert from_text(tmp_path, "from,to,flow\n1,2,7\n") == (["1", "2"], [[0, 1]])


def test_names_that_look_the_same_are_one_site_and_near_misses_are_reported(tmp_path):
    text = "from,to\nÉ a,b\nE\u0301\u00a0a,c\n"
    assert from_text(tmp_path, text) == (["b", "c", "É a"], [[0, 2], [1, 2]])
    with pytest.warns(UserWarning, match="'Oak' and 'oak'"):
        assert len(from_text(tmp_path, "from,to\nOak,elm\noak,ash\n")[0]) == 4
