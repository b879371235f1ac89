"""The folder keeps every file and field that it had in the first release."""

import json

import pandas as pd
import pytest

import analysis
import particles
from tests.analysis.inference import animals
from tests.analysis.inference.datasets import gliders, social

pytestmark = pytest.mark.slow
FIRST_FIGURES = {"occupancy", "moves", "control", "scales"}
FIRST_FIELDS = {
    *("format", "verdict", "answers", "fit", "p_social", "cell", "step", "skipped", "seed"),
    *("blocks", "tracks", "lattice", "notes", "warnings", "scales", "controls", "versions"),
}


def written(tracks, folder, **options):
    page = analysis.infer(tracks, **options).write_report(folder).read_text(encoding="utf-8")
    summary = json.loads((folder / "summary.json").read_text("utf-8"), parse_constant=pytest.fail)
    assert summary.keys() >= FIRST_FIELDS
    return page, summary, {path.stem for path in (folder / "figures").glob("*.png")}


def test_free_animals_in_trials(tmp_path):
    tracks = animals.in_trials(animals.weber, 200, trials=2, frames=2000)
    tracks["trial"] = tracks["trial"].map({0: "<b>$x$", 1: "second"})
    page, summary, figures = written(tracks, tmp_path, cell=8)
    assert figures | {"control"} == FIRST_FIGURES | {
        "response",
        "distance",
        "flips",
        "steps",
        "trials",
    }
    assert ("control" in figures) == bool(summary["controls"])
    assert "<b>" not in page
    assert [row["trial"] for row in summary["trials"]] == ["<b>$x$", "second"]
    assert summary["p_social"] == max(summary["p_place"], summary["p_cue"])
    here = [row for row in summary["steps"] if row["step"] == summary["response"]["step"]]
    assert [row["exponent"] for row in here] == [summary["exponent"]["value"]]

    table, gamma = pd.read_parquet(tmp_path / "transitions.parquet"), summary["fit"]["gamma"]
    assert table["trials"].sum() == summary["fit"]["trials"]
    assert len(summary["scales"]) >= 15
    here = [row for row in summary["scales"] if (row["cell"], row["step"]) == (8, summary["step"])]
    assert [row["low"] for row in here] == [gamma["low"]]
    for name in ("fitted-law.toml", "scenario.toml"):
        run = particles.simulate(particles.load_scenario(tmp_path / name, {"phase.0.ticks": 5}))
        assert run.density[-1].sum() == 40
    assert run.scenario.phase[0].gamma == pytest.approx(gamma["value"], rel=1e-3)


def test_lattice_agents(tmp_path):
    _, summary, figures = written(
        social(0, agents=80, ticks=200, lattice={"shape": [4, 4]}), tmp_path
    )
    assert figures == FIRST_FIGURES
    assert len(summary["controls"]) == 199
    assert summary["response"] is summary["p_cue"] is summary["radius"]["value"] is None


@pytest.mark.parametrize("make", [lambda: gliders(0, agents=2), lambda: social(0, ticks=3)])
def test_too_little_gives_a_reason_and_nulls(make, tmp_path):
    page, summary, _ = written(make(), tmp_path)
    assert "Too few" in page
    assert summary["p_social"] is summary["fit"]["gamma"]["value"] is None
