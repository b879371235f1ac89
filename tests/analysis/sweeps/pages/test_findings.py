import re

import numpy as np
import pandas as pd
import pytest

import analysis
import particles
from analysis.sweeps.pages.findings import findings
from analysis.sweeps.planning.plan import plan_of
from analysis.sweeps.results.table import Result
from tests.support.sweeps import GAMMA, NO_FIT

pytestmark = pytest.mark.usefixtures("performed")


@pytest.mark.slow
def test_stability_separates_dispersal_from_aggregation(tmp_path):
    """The nearest ratios lie tens of standard errors from 1, so false alarms are negligible."""
    table = analysis.sweep("stability", replicates=1, out=tmp_path, overrides=NO_FIT)
    side, ratio = np.sign(table[GAMMA] - table["phase.0.D"]), table["spread_ratio"]
    assert ratio[side < 0].max() < 0.9
    assert ratio[side > 0].min() > 1.1
    assert np.allclose(ratio[side == 0], 1, atol=0.01)
    assert (tmp_path / "figures/stability.png").exists()
    assert "fell in 15 of 15 runs with γ &lt; D" in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_convergence_follows_the_inverse_square_root():
    """The slope's standard error is 0.002, so 0.015 is a false alarm less than once in 10^9."""
    table = analysis.sweep("convergence", overrides=NO_FIT | {"engine": "counts"})
    slope = np.polyfit(np.log(table["initial.agents"]), np.log(table["relative_deviation"]), 1)[0]
    assert slope == pytest.approx(-0.5, abs=0.015)
    said = findings(Result(plan_of("convergence", None, None, {}), 1, table, None, 0))[-1]
    assert float(re.search(r"power (\S+)", said)[1]) == round(slope, 3)


@pytest.mark.parametrize(
    ("key", "value", "laws"),
    [
        ("phase.0.D", 0.05, ["spread fell", "is -0.5"]),
        ("phase.0.delay", 3, ["is -0.5"]),
        ("phase.0.radius", 1, ["is -0.5"]),
        ("phase.0.exponent", 0, []),
        ("phase.0.capacity", 500, []),
        ("attractor.path", "field.csv", []),
        ("signal.decay", 0.1, []),
        pytest.param("response", lambda S_i, S_j: 1.0, [], marks=pytest.mark.slow),
    ],
)
def test_a_law_is_cited_only_where_it_holds(small, key, value, laws):
    response = value if key == "response" else None
    said, scenario = "", particles.load_scenario(small, {GAMMA: 0.1} if response else {key: value})
    for vary in ({"phase.0.D": [0.1, 0.2], GAMMA: [0.1, 0.2]}, {"initial.agents": [100, 400]}):
        table = pd.DataFrame(vary).assign(status="ok", spread_ratio=2.0, relative_deviation=0.1)
        plan = plan_of(scenario, vary, 1, {}, response=response)
        said += " ".join(findings(Result(plan, 1, table, None, 0)))
    assert [law for law in ("spread fell", "is -0.5") if law in said] == laws
