"""Simulated tracks whose truth is known. benchmarks/inference.py uses them too."""

import numpy as np
import pandas as pd

import particles

D, GAMMA = 0.03, 0.015


def lattice_run(seed, *, agents=200, ticks=1500, lattice=None, initial=None, **phase):
    """By default, social agents on a periodic 8 × 8 lattice, every one tracked in every tick."""
    scenario = {
        "seed": seed,
        "lattice": {"shape": [8, 8]} | (lattice or {}),
        "initial": (initial or {"kind": "uniform"}) | {"agents": agents},
        "phase": [{"ticks": ticks, "D": D, "gamma": GAMMA} | phase],
        "record": {"every": 1, "tracks": agents},
    }
    return particles.simulate(particles.Scenario.model_validate(scenario), threads=1)


def social(seed, **changes):
    return lattice_run(seed, **changes).tracks


def on_a_hill(seed, **changes):
    """Independent walkers that climb a fixed Gaussian hill."""
    hill = {"kind": "gaussian", "sigma": 2, "peak": 100, "background": 10}
    return social(seed, **{"initial": hill, "senses": "landscape", "gamma": D} | changes)


def table_of(places):
    """From places by [frame, individual, axis]."""
    frames, agents, axes = places.shape
    frame, agent = np.indices((frames, agents)).reshape(2, -1)
    columns = dict(zip("xyz", places.reshape(-1, axes).T, strict=False))
    return pd.DataFrame({"agent": agent, "frame": frame} | columns)


def gliders(seed, *, agents=30, frames=3000, pull=0.002, centre=lambda share: 0.0):
    """Independent walkers off any lattice, which keep their heading and rest for long spells.

    Velocity lasts about 10 frames and a spell about 100. A spring pulls them to `centre`, a
    function of the share of the recording gone by. They spread about 10 units around it.
    """
    rng, warm_up = np.random.default_rng(seed), 500
    place, velocity = rng.normal(0, 10, (agents, 2)), np.zeros((agents, 2))
    is_active = rng.random((agents, 1)) < 0.5
    kicks = rng.normal(0, 0.2, (warm_up + frames, agents, 2))
    switches = rng.random((warm_up + frames, agents, 1)) < 0.01
    places = np.empty_like(kicks)
    for k, (kick, switch) in enumerate(zip(kicks, switches, strict=True)):
        is_active ^= switch
        spring = pull * (centre(max(k - warm_up, 0) / frames) - place)
        velocity = np.where(is_active, 0.9 * velocity + spring + kick, velocity)
        place = places[k] = place + velocity * is_active
    return table_of(places[warm_up:])


def in_fragments(tracks, seed, *, length=100, missing=0.05):
    """As a poor tracker gives them: a new identity every so often, and positions lost."""
    rng, time = np.random.default_rng(seed), tracks.iloc[:, 1].to_numpy()
    agent = tracks["agent"].to_numpy(np.int64)
    piece = (time + rng.integers(length, size=agent.max() + 1)[agent]) // length
    renamed = tracks.assign(agent=agent * (piece.max() + 1) + piece)
    return renamed[rng.random(len(tracks)) > missing]
