import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import TINY, weber

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "stable-landscap"], "Did you mean 'stable-landscape'"),
        (
            ["run", *TINY, "--set", "phase.0.D=0.3"],
            "stable-landscape.toml: phase.0.D = 0.3 is above",
        ),
        (["run", *TINY, "--set", "gamma"], "KEY=VALUE"),
        (["run", *TINY, "--threads", "0"], "threads should be"),
        (
            ["check", "exchange", "--set", "phase.0.D=0.25", "--set", "initial.sigma=99"],
            "largest D",
        ),
        (["check", "."], "folder"),
        (["report", "nowhere"], "no such folder"),
        (["resume", "."], "no run.json"),
        (["scenarios", "ripple"], "Did you mean 'ripples'"),
    ],
)
def test_bad_input_gets_status_2_and_leaves_nothing(arguments, message):
    result = weber(*arguments)
    assert result.status == 2
    assert message in result.errors
    assert not list(Path().iterdir())


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "weber_cli", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "reproduce" in result.stdout
    assert "numpy" not in result.stderr
