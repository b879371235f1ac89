"""The `weber` command, run inside the test's own process to save importing it each time."""

import contextlib
import io
import sys
from dataclasses import dataclass
from unittest import mock

import weber_cli

TINY = [
    "stable-landscape",
    "--set",
    "lattice.shape=[24,24]",
    "--set",
    "initial.agents=2e5",
    "--set",
    "phase.0.ticks=20",
]


@dataclass
class Result:
    status: int
    out: str
    errors: str


def weber(*arguments):
    out, errors = io.StringIO(), io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["weber", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(errors),
    ):
        try:
            weber_cli.main()
        except SystemExit as exit:
            return Result(exit.code or 0, out.getvalue(), errors.getvalue())
    raise AssertionError("The command should end by exiting")
