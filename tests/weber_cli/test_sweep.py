import pytest

from weber_cli.sweep import _grid


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1e4, 2,.5,", [10_000, 2, 0.5]),
        ("agents,counts", ["agents", "counts"]),
        ("[16,16],[32, 32]", [[16, 16], [32, 32]]),
        ("\"a,b.csv\",ant's.csv,bee's.csv", ["a,b.csv", "ant's.csv", "bee's.csv"]),
        ("{a=1,b=0},{a=0}", [{"a": 1, "b": 0}, {"a": 0}]),
    ],
)
def test_values_on_the_command_line(text, values):
    assert _grid([f"key={text}"]) == {"key": values}
