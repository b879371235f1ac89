"""Seeded scenarios over every engine, loop, geometry and key, and what is kept of their runs.

`digests.json` holds what release 6db37d2 made of them. It is never made again from later code.
To add a scenario, run this file with that release on the path, and commit only the new entry.
"""

import hashlib
import itertools
import json
import math
import tempfile
import warnings
from pathlib import Path

import numpy as np

import particles

DIGESTS = Path(__file__).with_name("digests.json")

LATTICES = {
    "line": {"shape": [90]},
    "square": {"shape": [9, 10]},
    "box": {"shape": [9, 10], "boundary": "reflecting"},
    "arena": {"shape": [9, 10], "boundary": ["periodic", "reflecting"], "disc": 4.6},
    "rooms": {"shape": [9, 10], "mask": "rooms.npy"},
    "cube": {"shape": [3, 5, 6], "boundary": ["reflecting", "periodic", "periodic"]},
    "thin": {"shape": [45, 2, 1]},
    "hexagons": {"geometry": "hexagonal", "shape": [10, 9]},
    "hexagon-box": {"geometry": "hexagonal", "shape": [9, 10], "boundary": "reflecting"},
    "network": {"geometry": "network", "edges": "edges.csv"},
}
LAW = {"ticks": 9, "D": 0.04, "gamma": 0.05}
PAIR = [
    {"name": "a", "share": 0.4, "gamma": 0.08, "weights": {"a": 0.5, "b": 2}},
    {"name": "b", "D": 0.02},
]
FEATURES = {
    "plain": {},
    "landscape": {"phase": [LAW | {"senses": "landscape"}]},
    "blur": {"phase": [LAW | {"radius": 1.3}]},
    "wide-blur": {"phase": [LAW | {"radius": 5, "gamma": 2}]},
    "blurred-landscape": {"phase": [LAW | {"senses": "landscape", "radius": 0.8}]},
    "delay": {"phase": [LAW | {"delay": 3}, LAW | {"delay": 1}, LAW]},
    "exchange": {"phase": [{"ticks": 9, "D": 0.01, "rule": "exchange"}]},
    "absolute": {"phase": [LAW | {"exponent": 0, "gamma": 0.002}]},
    "root": {"phase": [LAW | {"exponent": 0.5, "threshold": 0.21}]},
    "saturating": {"phase": [LAW | {"response": "saturating", "gamma": 3, "power": 2}]},
    "custom": {"phase": [LAW | {"response": "custom"}]},
    "custom-blur": {"phase": [LAW | {"response": "custom", "radius": 0.6}]},
    "crowding": {"phase": [LAW | {"ceiling": 45, "capacity": 60, "gamma": 0.6}]},
    "crowded-landscape": {"phase": [LAW | {"senses": "landscape", "capacity": 60}]},
    "capped": {"phase": [LAW | {"gamma": 4, "ticks": 40}]},
    "cycle": {"phase": [{"ticks": 1, "D": 0.1}, {"ticks": 2, "gamma": 0.1}], "repeat": 5},
    "mixed-cycle": {
        "phase": [
            LAW | {"ticks": 5, "senses": "landscape"},
            LAW | {"ticks": 1, "radius": 1},
            LAW | {"ticks": 2, "senses": "landscape", "D": 0.1},
        ],
        "repeat": 3,
    },
    "many-phases": {"phase": [LAW | {"ticks": 1, "D": k / 100} for k in range(11)], "repeat": 2},
    "species": {"species": [{"name": "a"}, {"name": "b"}, {"name": "c", "agents": 0}]},
    "weights": {"species": PAIR, "phase": [LAW | {"capacity": 70}, LAW | {"senses": "landscape"}]},
    "attractor": {"attractor": {"path": "hill.npy", "weight": 0.7, "density_weight": 1.5}},
    "asocial": {"attractor": {"path": "hill.npy", "density_weight": 0}},
    "everything": {
        "species": PAIR,
        "attractor": {"path": "hill.npy"},
        "phase": [LAW | {"radius": 1, "delay": 2, "ceiling": 50}],
    },
}
INITIALS = {
    "uniform": {"mean": 7},
    "noise": {"sigma": 2, "floor": 3},
    "gaussian": {"sigma": 2, "peak": 90, "background": 1},
    "discs": {"radius": 2},
    "sine": {"cycles": [1, 2]},
    "point": {"value": 5000},
    "file": {"path": "hill.npy"},
}


def step_up(S_i, S_j):
    """It jumps at S_j = S_i, so the last bit of a blur can change a move."""
    return 0.5 + math.log((S_j + 1) / (S_i + 1))


def _keys(engine, lattice, agents, features):
    initial = {"kind": "random", "low": 0.5, "high": 2, "agents": agents}
    record = {"every": 4, "tracks": 8}
    base = {"engine": engine, "lattice": lattice, "initial": initial, "record": record}
    return base | {"phase": [LAW]} | features


def _scenarios():
    lattices = itertools.cycle(LATTICES)
    sizes = [("agents", 25), ("agents", 300), ("agents", 4000), ("counts", 4000)]
    for (engine, agents), feature in itertools.product([*sizes, ("meanfield", 4000)], FEATURES):
        for name in dict.fromkeys(["square", next(lattices)]):
            keys = _keys(engine, LATTICES[name], agents, FEATURES[feature])
            yield f"{engine}-{agents}-{feature}-{name}", keys
    for name, lattice in LATTICES.items():
        for feature in ("blur", "custom-blur", "wide-blur"):
            keys = _keys("agents", lattice, 150, FEATURES[feature])
            yield f"agents-150-{feature}-{name}", keys
        phases = [{"ticks": 1, "D": 0.1}, {"ticks": 2, "gamma": 0.03, "capacity": 90}, LAW]
        yield f"laplacian-{name}", _keys("laplacian", lattice, 4000, {"phase": phases, "repeat": 3})
    for kind, keys in INITIALS.items():
        initial = {"initial": {"kind": kind, **keys}}
        yield f"initial-{kind}", _keys("agents", LATTICES["square"], 0, initial)
    # Large enough for ties, for several blocks and threads, and for binomials by rejection.
    for feature in ("plain", "landscape", "capped", "everything"):
        large = FEATURES[feature] | {"record": {"tracks": 500, "every": 3}}
        yield f"large-{feature}", _keys("agents", {"shape": [64, 70]}, 400_000, large)
        yield f"sparse-{feature}", _keys("agents", {"shape": [400, 300]}, 30_000, large)
        yield f"huge-{feature}", _keys("counts", {"shape": [12, 12]}, 10**11, large)
    yield "untallied", _keys("agents", LATTICES["square"], 900, {"record": {"transitions": False}})


SCENARIOS = dict(_scenarios())


def run_of(name, threads=1):
    keys = SCENARIOS[name] | {"seed": int(hashlib.sha256(name.encode()).hexdigest()[:8], 16)}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The density went negative")
        _write_inputs(Path(folder), keys["lattice"].get("shape", [90]))
        scenario = particles.Scenario.model_validate(keys, context={"folder": folder})
        is_custom = scenario.phase[0].response == "custom"
        return particles.simulate(
            scenario, threads=threads, response=step_up if is_custom else None
        )


def _write_inputs(folder, shape):
    cells = np.arange(math.prod(shape)).reshape(shape)
    np.save(folder / "hill.npy", cells * 7 % 23 / 3)
    np.save(folder / "rooms.npy", cells % 7 != 3)
    pairs = [(k, (k + 1) % 90) for k in range(90)] + [(k, 89 - k * 3) for k in range(20)]
    (folder / "edges.csv").write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in pairs))


def digests_of(run):
    """Whole numbers are hashed. Reals are summed under uneven weights, to be held to 1e-9."""
    table, density = run.transitions, run.density.to_numpy()
    groups = [key for key in ("species", "phase") if key in table]
    totals = table.groupby(groups, observed=True)[["trials", "moves"]].sum()
    exact = {
        "ticks": _hashed(run.density["tick"]),
        "tracks": _hashed(run.tracks.drop(columns="species", errors="ignore").astype("int64")),
        "totals": _hashed(totals),
    }
    reals = [float((table[c] * table["trials"]).sum()) for c in ("c_i", "c_j")]
    # A blur's weights come from exp, whose last bit varies by processor and can tip a bin.
    if not any(phase.radius for phase in run.scenario.phase):
        exact["bins"] = _hashed(table[["phase", "trials", "moves"]])
        reals += [_weighed(table["c_i"]), _weighed(table["c_j"])]
    if density.dtype.kind == "i":
        exact["density"] = _hashed(density)
    else:
        reals += [_weighed(density), _weighed(density[-1] ** 2)]
    return {"exact": exact, "reals": reals}


def _hashed(values):
    return hashlib.sha256(np.ascontiguousarray(values, "<i8").tobytes()).hexdigest()[:12]


def _weighed(values):
    flat = np.ravel(values)
    return float((flat * (1 + np.arange(flat.size) * 37 % 101)).sum())


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(digests_of(run_of(name)))}" for name in SCENARIOS]
    DIGESTS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
