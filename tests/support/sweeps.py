"""Small scenarios, and ways to watch real processes."""

import os
import subprocess
import sys
import time
from concurrent.futures import Future
from pathlib import Path

import numpy as np

from analysis.sweeps import execution

ROOT = Path(__file__).parents[2]
GAMMA = "phase.0.gamma"
NO_FIT = {"record.transitions": False}
SMALL = """
title = "Small"
seed = 7
[initial]
kind = "file"
path = "field.csv"
agents = 5000
[[phase]]
ticks = 10
D = 0.05
[record]
every = 4
tracks = 5
"""
# As sitecustomize.py, this kills any process that opens a worker's copy of poison.csv.
POISON = """
import os, sys
def die(event, arguments):
    if event == "open" and str(arguments[0]).endswith(os.path.join("inputs", "poison.csv")):
        os._exit(9)
sys.addaudithook(die)
"""


def write_field(path, scale=1):
    np.savetxt(path, scale * (10 + np.arange(64).reshape(8, 8) % 7), delimiter=",")


def environment(*folders, **settings):
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [ROOT, *folders]))} | settings


def start_weber(*arguments, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "weber_cli", *map(str, arguments)],
        env=environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def wait_until(condition, seconds=180):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def entries(folder):
    journal = folder / "journal.jsonl"
    return journal.read_text().count("}}") if journal.exists() else 0


def perform_here(monkeypatch):
    """Run local tasks in this process, which spares starting workers, and list their seeds."""
    seeds = []

    class InlinePool(execution.LocalPool):
        def submit(self, task):
            seeds.append(task.seed)
            future = Future()
            future.set_result(task())
            return future

    monkeypatch.setattr(execution, "LocalPool", InlinePool)
    return seeds
