"""Short ways to write the scenarios that tests need."""

import hashlib
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import xarray as xr

import particles
from particles.kernels.machine import threads

ROOT = Path(__file__).parents[2]
_FOLDER = tempfile.TemporaryDirectory()


def saved(content):
    """The path of a file that holds this array, or this text."""
    is_text = isinstance(content, str)
    content = content if is_text else np.asarray(content, float)
    raw = content.encode() if is_text else content.tobytes() + bytes(str(content.shape), "ascii")
    path = Path(
        _FOLDER.name, hashlib.sha256(raw).hexdigest()[:16] + (".csv" if is_text else ".npy")
    )
    if is_text:
        path.write_text(content)
    else:
        np.save(path, content)
    return str(path)


def field(values, **keys):
    return {"kind": "file", "path": saved(values), **keys}


def hills(agents, **keys):
    return {"kind": "noise", "sigma": 3, "floor": 50, "agents": agents, **keys}


def scenario(initial=None, *phases, shape=None, **keys):
    lattice = ({"shape": shape} if shape else {}) | keys.pop("lattice", {})
    data = {"seed": 1, "lattice": lattice, "initial": initial, "phase": list(phases)}
    return particles.Scenario.model_validate(data | keys)


def simulate(*tables, **keys):
    return particles.simulate(scenario(*tables, **keys))


def every_thread():
    """Use all the threads asked for, however small the run and however busy the machine."""
    return mock.patch.multiple(
        threads, WORK_PER_THREAD=1, WORK_PER_PIECE=500, _CONTENTION=mock.Mock(allowed=lambda n: n)
    )


def assert_same_run(one, other):
    xr.testing.assert_identical(one.density, other.density)
    if one.scenario.signal:
        xr.testing.assert_identical(one.signal, other.signal)
    pd.testing.assert_frame_equal(one.transitions, other.transitions, check_exact=True)
    pd.testing.assert_frame_equal(one.tracks, other.tracks, check_exact=True)


LAW = {"ticks": 12, "D": 0.05, "gamma": 0.04}


def small(*phases, **keys):
    return scenario(
        hills(20_000),
        *(phases or [LAW]),
        shape=[8, 8],
        **{"record": {"every": 4, "tracks": 3}} | keys,
    )
