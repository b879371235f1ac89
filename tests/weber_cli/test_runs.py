import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import TINY, weber

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.mark.slow
def test_run_then_report():
    result, folder = weber("run", *TINY, "--no-report"), Path("runs/stable-landscape")
    assert (result.status, result.errors) == (0, "")
    assert not (folder / "report.html").exists()
    gamma = json.loads((folder / "summary.json").read_text())["fit"]["gamma"]
    assert gamma["low"] < gamma["value"] < gamma["high"]
    (row,) = (line.split() for line in result.out.splitlines() if line.startswith("  γ"))
    assert (float(row[1]), row[-1]) == (pytest.approx(gamma["value"], abs=1e-4), "0.05")

    assert weber("run", *TINY, "--no-report").status == 2
    assert weber("resume", folder, "--no-report").status == 0
    (folder / "figures").mkdir()
    (folder / "figures/density.png").write_text("mine")
    assert weber("report", folder).status == 0
    assert json.loads((folder / "summary.json").read_text())["fit"]["gamma"] == gamma
    assert {"moves.png", "comparison.png"} <= {path.name for path in (folder / "figures").iterdir()}

    assert weber("run", *TINY, "--no-report", "--force").status == 0
    assert [path.read_text() for path in (folder / "figures").iterdir()] == ["mine"]


@pytest.mark.slow
def test_a_run_without_a_report_imports_no_stores_or_plots_and_spells_out_gamma():
    command = [sys.executable, "-X", "importtime", "-m", "weber_cli", "run", *TINY, "--no-report"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    result = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert not {b"xarray", b"zarr", b"matplotlib"} & set(result.stderr.split())
    assert b"\n  gamma " in result.stdout
    assert b"?" not in result.stdout


def test_an_overflow_gets_status_1_and_a_negative_density_a_warning():
    run = ["run", "restore-discs", "--set", "engine=laplacian", "--no-report", "--force"]
    assert weber(*run).errors.count("went negative") == 1
    result = weber(*run, "--set", "phase.1.gamma=9")
    assert result.status == 1
    assert "overflowed at tick" in result.errors
