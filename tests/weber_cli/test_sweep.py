import pandas as pd
import pytest

from tests.support.command import weber
from tests.support.sweeps import perform_here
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


def test_ranges_and_chosen_points(tmp_path, monkeypatch):
    perform_here(monkeypatch)
    points = ["lattice.shape=[4,4],phase.0.D=0.1", "phase.0.D = 0.2, lattice.shape=[2,8]"]
    result = weber(
        *("sweep", "convergence", "--point", points[0], "--point", points[1]),
        *("--vary", "initial.agents=10:20:10", "--vary", "phase.0.gamma=0:0.1:0.1,0.3"),
        *("--set", "record.transitions=false", "--no-report", "--out", tmp_path),
    )
    assert "12 runs over 2 chosen points (lattice.shape, phase.0.D) × initial.agents" in result.out
    lines = (tmp_path / "results.csv").read_text("utf-8").splitlines()
    assert lines[1].startswith('"[4, 4]",0.1,10,0.0,')
    assert lines[-1].startswith('"[2, 8]",0.2,20,0.3,')
    assert set(pd.read_csv(tmp_path / "results.csv")["status"]) == {"ok"}


@pytest.mark.parametrize(
    ("point", "message"), [("0.1,0.2", "KEY=VALUE"), ("repeat=1,repeat=2", "its own --point")]
)
def test_a_bad_point_is_refused(tmp_path, point, message):
    result = weber("sweep", "convergence", "--point", point, "--out", tmp_path)
    assert (result.status, message in result.errors) == (2, True)
