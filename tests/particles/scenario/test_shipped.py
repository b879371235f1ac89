import pytest

import particles
from particles.scenario.packing import to_toml
from particles.scenario.shipped import shipped_scenarios


@pytest.mark.parametrize("name", shipped_scenarios())
def test_shipped_scenarios_survive_being_written_out(name, tmp_path):
    loaded = particles.load_scenario(name)
    assert loaded.title
    assert particles.Scenario.model_validate(loaded.model_dump()) == loaded
    (tmp_path / "again.toml").write_text(to_toml(loaded), "utf-8")
    if "inputs/" not in to_toml(loaded):
        assert particles.load_scenario(tmp_path / "again.toml") == loaded
