from pathlib import Path

import pytest

import particles
from particles.scenario.shipped import shipped_scenarios
from tests.support.command import TINY, weber

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_scenario_is_listed_copies_out_and_runs(name):
    assert name in weber("scenarios").out
    assert weber("scenarios", name, "--out", "my copy").status == 0
    checked = weber("check", f"my copy/{name}.toml")
    assert checked.status == 0
    assert "Memory" in checked.out
    simulation = particles.Simulation(
        particles.load_scenario(f"my copy/{name}.toml", {"record.every": 10**6})
    )
    before = simulation.density
    simulation.advance(9)
    assert simulation.density.shape == before.shape
    assert abs(simulation.density - before).max() > 0 or name == "two-cells"


def test_copying_out_keeps_an_edited_file():
    Path("ripples.toml").write_text("mine")
    assert weber("scenarios", "ripples").status == 2
    assert Path("ripples.toml").read_text() == "mine"


def test_check_warns():
    assert "will grow" in weber("check", "aggregation").errors
    assert "at the cap" in weber("check", *TINY, "--set", "phase.0.gamma=5").errors
    assert not weber("check", *TINY).errors
