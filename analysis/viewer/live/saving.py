"""Where a live run is saved, and the writing of its report."""

import itertools
import os
import subprocess
import sys
from pathlib import Path

from particles import InputError, Simulation

_REPORT = "import sys, analysis, particles; analysis.write_report(particles.open_run(sys.argv[1]))"


def save_anew(simulation: Simulation, parent: Path, name: str) -> Path:
    """Into the first of NAME-live-1, NAME-live-2… that does not exist."""
    parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        folder = parent / f"{name}-live-{number}"
        try:
            folder.mkdir()  # Only one of two tabs can succeed.
        except FileExistsError:
            continue
        break
    try:
        simulation.save(folder)
    finally:
        if not any(folder.iterdir()):
            folder.rmdir()
    return folder


def write_report_apart(folder: Path) -> None:
    """In a process of its own: Matplotlib would stall the page, and restyle a notebook's plots."""
    done = subprocess.run(
        [sys.executable, "-P", "-c", _REPORT, folder],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"Saved in {folder}, but its report could not be written. {cause}")
