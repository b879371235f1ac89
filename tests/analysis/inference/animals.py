"""Animals off any lattice, whose truth is known. benchmarks/inference.py uses them too.

Lengths are body lengths and times are seconds, filmed at 25 frames a second. Left alone, a walker
diffuses with DIFFUSION. Its social drift is strength × DIFFUSION × ∇C / (floor + C)^exponent.
"""

import math
from functools import partial
from typing import NamedTuple

import numba
import numpy as np
import pandas as pd

from tests.analysis.inference.datasets import table_of

FRAME, DIFFUSION, RADIUS = 0.04, 5.0, 3.0
_BODY, _WELL_WIDTH, _WELL_ORBIT = 1.5, 6.0, 12.0


class Walker(NamedTuple):
    memory: float = 0.6  # The time in which velocity relaxes to the drift.
    strength: float = 0.0
    exponent: float = 1.0
    floor: float = 0.05
    bodies: float = 0.0  # The speed at which two animals in one place part.
    well: float = 0.0  # The depth of an attractor, in units of DIFFUSION.
    lap: float = math.inf  # The time in which the attractor circles the tank.
    wall: float = 0.0  # The speed towards the wall, and along it.
    wind: float = 0.0  # A drift along x that fades in a minute.
    tank: float = 25.0  # The radius of a round tank, or half the side of a periodic box.
    periodic: float = 0.0


def walkers(seed, *, animals=40, frames=6000, axes=2, released_within=None, **traits):
    walker, rng = Walker(*map(float, Walker(**traits))), np.random.default_rng(seed)
    settling = 0 if released_within else min(frames, 1500)
    place = _in_a_ball(rng, animals, axes, released_within or walker.tank)
    if walker.periodic:
        place[:, :axes] = rng.uniform(-walker.tank, walker.tank, (animals, axes))
    film = rng.standard_normal((settling + frames, animals, axes))
    _walk(walker, place, film, settling)
    return table_of(film[settling:])


def _in_a_ball(rng, animals, axes, radius):
    place, way = np.zeros((animals, 3)), rng.standard_normal((animals, axes))
    length = radius * rng.random((animals, 1)) ** (1 / axes)
    place[:, :axes] = length * way / np.linalg.norm(way, axis=1, keepdims=True)
    return place


@numba.njit(cache=True)
def _walk(walker, place, film, settling):
    """`film` comes in holding the random kicks, and goes out holding the places."""
    velocity, kept = np.zeros_like(place), math.exp(-FRAME / walker.memory)
    for t in range(len(film)):
        drift = _social_drift(walker, place)
        _add_surroundings(walker, place, (t - settling) * FRAME, drift)
        for i in range(len(place)):
            for a in range(film.shape[2]):
                wish = drift[i, a] + math.sqrt(2 * DIFFUSION / FRAME) * film[t, i, a]
                velocity[i, a] += (1 - kept) * (wish - velocity[i, a])
                place[i, a] += FRAME * velocity[i, a]
                if walker.periodic:
                    place[i, a] = (place[i, a] + walker.tank) % (2 * walker.tank) - walker.tank
            if not walker.periodic:
                _bounce(place, velocity, i, walker.tank)
            for a in range(film.shape[2]):
                film[t, i, a] = place[i, a]


@numba.njit(cache=True)
def _social_drift(walker, place):
    density, slope, push = np.zeros(len(place)), np.zeros_like(place), np.zeros_like(place)
    apart, side = np.zeros(3), 2 * walker.tank
    for i in range(len(place) if walker.strength or walker.bodies else 0):
        for j in range(i):
            squared = 0.0
            for a in range(3):
                apart[a] = place[j, a] - place[i, a]
                if walker.periodic:
                    apart[a] -= side * np.rint(apart[a] / side)
                squared += apart[a] ** 2
            if squared > (5 * RADIUS) ** 2:
                continue
            weight = math.exp(-squared / (2 * RADIUS**2))
            shove = walker.bodies * (squared**-0.5 - 1 / _BODY) if squared < _BODY**2 else 0.0
            for one, sign in ((i, 1), (j, -1)):
                density[one] += weight
                for a in range(3):
                    slope[one, a] += sign * weight * apart[a] / RADIUS**2
                    push[one, a] -= sign * shove * apart[a]
    for i in range(len(place)):
        gain = walker.strength * DIFFUSION / (walker.floor + density[i]) ** walker.exponent
        for a in range(3):
            push[i, a] += gain * slope[i, a]
    return push


@numba.njit(cache=True)
def _add_surroundings(walker, place, time, drift):
    well = _WELL_ORBIT * np.exp(2j * math.pi * time / walker.lap)
    for i in range(len(place) if walker.well or walker.wall or walker.wind else 0):
        at = complex(place[i, 0], place[i, 1])
        scaled = (well - at) / _WELL_WIDTH
        total = walker.well * DIFFUSION / _WELL_WIDTH * scaled * math.exp(-(abs(scaled) ** 2) / 2)
        total += walker.wall * math.exp((abs(at) - walker.tank) / 2) * (1 + 1j) * at / abs(at)
        total += walker.wind * math.exp(-abs(time) / 60)
        drift[i, 0] += total.real
        drift[i, 1] += total.imag


@numba.njit(cache=True)
def _bounce(place, velocity, i, tank):
    out = math.sqrt(place[i, 0] ** 2 + place[i, 1] ** 2 + place[i, 2] ** 2)
    if out > tank:
        leaving = 0.0
        for a in range(3):
            leaving += velocity[i, a] * place[i, a] / out
        for a in range(3):
            velocity[i, a] -= 2 * max(leaving, 0.0) * place[i, a] / out
            place[i, a] *= 2 * tank / out - 1


def school(seed, *, animals=40, frames=6000):
    """Fish at one speed that avoid the nearest, align with the near and approach the far.

    The zones are those of Couzin et al. (2002). No density is sensed, so neither law is true.
    """
    rng, settling = np.random.default_rng(seed), 500
    film = np.zeros((settling + frames, animals, 2))
    wobble = rng.normal(0, 0.1, film.shape[:2])
    _swim(_in_a_ball(rng, animals, 2, 6.0), rng.normal(0, 0.5, animals), wobble, film)
    return table_of(film[settling:])


@numba.njit(cache=True)
def _swim(place, angle, wobble, film):
    speed, sharpest, tank, velocity = 4.0, 3 * FRAME, 25.0, np.zeros_like(place)
    for t in range(len(film)):
        at, heading = place[:, 0] + 1j * place[:, 1], np.exp(1j * angle)
        for i in range(len(at)):
            avoid, align, approach = 0j, heading[i], 0j
            for j in range(len(at)):
                way = at[j] - at[i]
                distance = math.sqrt(way.real**2 + way.imag**2)
                if 4 <= distance < 14:
                    approach += way * (1 / distance)
                elif 1 <= distance < 4:
                    align += heading[j]
                elif 0 < distance < 1:
                    avoid -= way * (1 / distance)
            wish = _unit(avoid if avoid else _unit(align) + 0.5 * _unit(approach))
            wish -= 3 * math.exp((abs(at[i]) - tank) / 3) * _unit(at[i])
            angle[i] += min(max(np.angle(wish / heading[i]), -sharpest), sharpest) + wobble[t, i]
            velocity[i, 0], velocity[i, 1] = speed * math.cos(angle[i]), speed * math.sin(angle[i])
            for a in range(2):
                place[i, a] += FRAME * velocity[i, a]
            _bounce(place, velocity, i, tank)
            angle[i] = math.atan2(velocity[i, 1], velocity[i, 0])
            film[t, i, 0], film[t, i, 1] = place[i, 0], place[i, 1]


@numba.njit(cache=True)
def _unit(vector):
    return vector / abs(vector) if vector else 0j


def badly_tracked(make, seed, **changes):
    """With jitter, gaps of 10 frames, swaps between animals that touch, and broken identities."""
    tracks, rng = make(seed, **changes), np.random.default_rng([seed, 8])
    film = tracks[["x", "y"]].to_numpy().reshape(tracks.frame.max() + 1, -1, 2)
    names = _muddled_names(rng, np.ascontiguousarray(film))
    is_seen = np.repeat(rng.random((len(film) // 10 + 1, film.shape[1])) > 0.05, 10, axis=0)
    jittered = table_of(film + rng.normal(0, 0.1, film.shape)).assign(agent=names.ravel())
    return jittered[is_seen[: len(film)].ravel()]


@numba.njit(cache=True)
def _muddled_names(rng, film):
    names, now = np.empty(film.shape[:2], np.int64), np.arange(film.shape[1])
    for t in range(len(film)):
        for i in range(now.size):
            if rng.random() < 1 / 500:
                now[i] = now.max() + 1
            for j in range(i):
                x, y = film[t, i, 0] - film[t, j, 0], film[t, i, 1] - film[t, j, 1]
                if x * x + y * y < 1 and rng.random() < 0.02:
                    now[i], now[j] = now[j], now[i]
        for i in range(now.size):
            names[t, i] = now[i]
    return names


def in_trials(make, seed, *, trials, **changes):
    """Replicates, in each of which identities and frames start from 0."""
    return pd.concat(make([seed, k], **changes).assign(trial=k) for k in range(trials))


def shifted_in_time(tracks, seed):
    """Each track turned by its own offset. It takes a new identity at the seam, which is a jump."""
    rng, agent = np.random.default_rng(seed), tracks["agent"].factorize()[0]
    frame = tracks["frame"].to_numpy() - tracks["frame"].min()
    offsets = rng.integers(frame.max() + 1, size=agent.max() + 1)
    laps, turned = np.divmod(frame + offsets[agent], frame.max() + 1)
    return tracks.assign(agent=2 * agent + laps, frame=turned)


weber = partial(walkers, memory=0.08, strength=0.8)
at_a_wall = partial(walkers, well=2.5, wall=3)
TRUTHS = {
    "independent": walkers,
    "attractor-and-wall": at_a_wall,
    "moving-attractor": partial(walkers, well=3, lap=120),
    "released-in-a-wind": partial(walkers, wind=1, released_within=4),
    "deep-moving-attractor": partial(walkers, well=7, lap=60),
    "quick-attractor": partial(walkers, well=7, lap=25, memory=0.08, animals=20, frames=4000),
    "independent-badly-tracked": partial(badly_tracked, at_a_wall),
    "weber": weber,
    "weber-badly-tracked": partial(badly_tracked, weber),
    "weber-with-everything": partial(walkers, strength=0.8, bodies=20, well=1.5),
    "absolute": partial(weber, strength=0.25, exponent=0),
    "absolute-clumped": partial(weber, strength=0.4, exponent=0),
    "school": school,
}
