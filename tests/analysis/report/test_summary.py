import re
import subprocess
import sys

import pytest

from analysis.report.summary import summarise
from tests.support.build import field, hills, simulate
from tests.support.command import weber
from tests.support.moves import LANDSCAPE, assert_finds


def test_the_table_gives_the_true_gamma_of_any_exponent():
    law = LANDSCAPE | {"gamma": 2e-4, "exponent": 0}
    (one,) = summarise(simulate(hills(10**6), law, shape=[24, 24], engine="counts")).fits
    assert one.truth == {"D": 0.05, "gamma": 2e-4, "exponent": 0}
    assert_finds(one.fit.gamma, 2e-4, 0.1)
    assert [row["True"] for row in one.rows()] == ["0.05", "0.0002", "0"]


def test_a_gamma_in_other_units_is_not_set_beside_the_true_one():
    law = LANDSCAPE | {"gamma": 2e-4, "exponent": 0}
    (one,) = summarise(simulate(field([500, 900]), law)).fits
    assert [one.rows()[1][key] for key in ("Parameter", "True")] == ["γ, at exponent 1", "–"]


@pytest.mark.parametrize(
    ("law", "true"),
    [
        ({"threshold": 0.1}, {"D": "0.05", "γ": "0.05", "threshold": "0.1"}),
        ({"response": "saturating", "gamma": 3}, {"D": "0.05", "γ": "3", "power": "1"}),
    ],
)
def test_a_curved_law_gets_its_own_parameters_beside_the_true_ones(law, true):
    summary = summarise(simulate(hills(10**6), LANDSCAPE | law, shape=[24, 24], engine="counts"))
    (one,), stored = summary.fits, summary.to_dict()
    assert {row["Parameter"]: row["True"] for row in one.rows()} == true
    assert_finds(one.estimates["gamma"], one.law.gamma, 0.05)
    assert "straight" not in " ".join(summary.verdict + summary.warnings)
    assert stored["ranking"][0]["law"] == stored["fit"]["true_law"]["law"]
    assert (stored["fit"]["law"], stored["fit"]["truth"]) == ("nonlinear", {"D": 0.05})


def test_the_command_warns_of_a_rounded_field(tmp_path):
    faint = [
        "--set",
        "initial.mean=0.5",
        "--set",
        "phase.0.ticks=1",
        "--set",
        "initial.floor=0",
        "--set",
        "initial.rms=0.1",
    ]
    result = weber("run", "own-law", *faint, "--no-report", "--out", tmp_path)
    assert "is rounded to" in result.errors


@pytest.mark.slow
def test_a_run_without_a_report_waits_for_no_library_that_it_does_not_need(tmp_path):
    command = ["-m", "weber_cli", "run", "own-law", "--no-report", "--out", tmp_path]
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *command], capture_output=True, text=True, check=True
    )
    imported = set(re.findall(r"\| +(\S+)$", log.stderr, re.M))
    assert "analysis.fitting.fit" in imported
    assert not imported & {"matplotlib", "seaborn", "xarray"}
    assert not imported & {"scipy.special", "scipy.stats", "scipy.optimize"}


def test_each_phase_has_the_rates_that_it_gives_a_species():
    own = {"species": {"shy": {"gamma": -0.04, "D": 0.1}}}
    species = [{"name": "shy", "gamma": 0.02}, {"name": "bold"}]
    phases = LANDSCAPE | {"ticks": 20}, LANDSCAPE | {"ticks": 20} | own
    run = simulate(hills(10**7), *phases, shape=[12, 12], species=species, engine="counts")
    fits = summarise(run).fits
    assert [one.truth["gamma"] for one in fits] == [0.02, -0.04, 0.05, 0.05]
    for one in fits:
        assert_finds(one.fit.gamma, one.truth["gamma"], 0.03)
        assert_finds(one.fit.D, one.truth["D"], 0.01)
