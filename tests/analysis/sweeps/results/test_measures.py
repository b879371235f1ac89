import json

import pandas as pd
import pytest

import analysis
import particles
from tests.support.sweeps import GAMMA, NO_FIT, start_weber

pytestmark = pytest.mark.usefixtures("performed")


@pytest.mark.slow
def test_a_row_is_what_weber_run_gives_alone(small, tmp_path):
    analysis.sweep(small, {GAMMA: [0.03]}, replicates=2, out=tmp_path / "out", report=False)
    row = pd.read_parquet(tmp_path / "out/results.parquet").iloc[1]
    assert pd.read_csv(tmp_path / "out/results.csv")["seed"][1] == row["seed"]
    settings = ["--set", f"seed={row['seed']}", "--set", f"{GAMMA}={row[GAMMA]}"]
    start_weber("run", small, *settings, "--no-report", "--out", tmp_path / "run").communicate()
    fit = json.loads((tmp_path / "run/summary.json").read_text())["fit"]
    for name in ("D", "gamma", "exponent"):
        ours = [row[f"fit_{name}{end}"] for end in ("", "_low", "_high")]
        assert ours == [fit[name][end] for end in ("value", "low", "high")]
    run = particles.open_run(tmp_path / "run")
    first, last = run.density[0].to_numpy(), run.density[-1].to_numpy()
    assert row["spread_ratio"] == last.std() / first.std()
    assert row["wavelength"] == analysis.dominant_wavelength(last)
    assert row["deviation"] == analysis.compare_meanfield(run, replicates=3)["deviation"].iloc[-1]
    assert row["relative_deviation"] == row["deviation"] / (5000 / 64)


def test_each_species_and_phase_has_its_own_columns():
    ants = {"name": "ants", "D": 0.02, "initial": {"kind": "point", "value": 20_000}}
    bees = {"name": "bees", "D": 0.2, "initial": {"kind": "uniform", "agents": 20_000}}
    data = {"seed": 1, "lattice": {"shape": [16, 16]}, "species": [ants, bees]}
    scenario = particles.Scenario.model_validate(data | {"phase": [{"ticks": 5}] * 2})
    row = analysis.sweep(scenario, replicates=1).iloc[0]
    # Each bound is over 6 standard errors away: a false alarm less than once in 10^8.
    assert row["fit_D[ants, phase 1]"] == pytest.approx(0.02, rel=0.15)
    assert row["fit_D[bees, phase 0]"] == pytest.approx(0.2, rel=0.15)
    assert row["clustering[bees]"] == pytest.approx(1, abs=0.008)
    assert row["clustering[ants]"] > 20


def test_a_mean_field_that_would_dwarf_the_run_is_left_out():
    data = {"lattice": {"shape": [256, 256]}, "initial": {"kind": "uniform", "agents": 10}}
    scenario = particles.Scenario.model_validate(data | {"phase": [{"ticks": 1, "D": 0.1}]})
    table = analysis.sweep(scenario, {"phase.0.ticks": [1, 400]}, overrides=NO_FIT)
    assert list(table["deviation"].isna()) == [False, True]


@pytest.mark.slow
def test_avoidance_is_fitted_and_a_straight_line_is_not_passed_off_as_the_law():
    """Each bound is over 6 standard errors away: a false alarm less than once in 10^8."""
    points = [{GAMMA: -0.03, "phase.0.threshold": 0}, {GAMMA: 0.05, "phase.0.threshold": 0.3}]

    def law(run):
        return analysis.rank_laws(run.transitions).set_index("law").loc["threshold", ["threshold"]]

    changes = {"engine": "counts", "lattice.shape": [32, 32]}
    with pytest.warns(RuntimeWarning, match="threshold is NaN in 1 of 2"):
        table = analysis.sweep("own-law", points=points, overrides=changes, measures=law)
    assert table["fit_gamma"][0] == pytest.approx(-0.03, rel=0.05)
    assert table["threshold"][1] == pytest.approx(0.3, abs=0.03)
    assert list(table["warnings"].str.contains("threshold.*only the best straight")) == [
        False,
        True,
    ]
