"""The model in plain Python: slow, short, and sharing no code with the compiled loops."""

import math
from fractions import Fraction

import numpy as np


def move_probability(phase, z, S_i, S_j, C_i, C_j, response=None):
    """p(i→j) across an open edge."""
    D = phase.D
    if phase.rule == "exchange":
        if D == 0 or S_i == 0 or S_j == 0:
            return 0.0
        return (D * S_i * S_j / (D * S_i + S_j) + D * S_i * S_j / (D * S_j + S_i)) / S_i
    if S_j <= S_i or phase.gamma == 0:
        return D
    w = (S_j - S_i) / S_i if S_i > 0 else math.inf
    if phase.response == "custom":
        F = phase.gamma * response(S_i, S_j)
    elif phase.response == "saturating":
        F = math.copysign((1 - math.exp(-abs(phase.gamma) * w**phase.power)) / z, phase.gamma)
    else:
        divisor = S_i**phase.exponent
        F = phase.gamma * (S_j - S_i) / divisor if divisor > 0 else phase.gamma * math.inf
    if w < phase.threshold:
        F = 0.0
    if phase.ceiling is not None:
        room = max(0.0, phase.ceiling - C_j)
        F = min(F, room / (z * C_i) if C_i > 0 else math.inf) if room > 0 else min(F, 0.0)
    if phase.capacity is not None:
        m = (C_i + C_j) / (2 * phase.capacity)
        F = F * m * (1 - m) if m * (1 - m) > 0 else 0.0
    return max(0.0, D + min(1 / z - D, F))


def probabilities(phase, neighbours, S, C, response=None):
    """p[i][edge]. An edge that leads back to its own cell is a wall."""
    return [
        [
            move_probability(phase, len(row), S[i], S[j], C[i], C[j], response) if j != i else 0.0
            for j in row
        ]
        for i, row in enumerate(neighbours)
    ]


def meanfield_step(C, neighbours, p):
    after = list(C)
    for i, row in enumerate(neighbours):
        for j, chance in zip(row, p[i], strict=True):
            after[i] -= C[i] * chance
            after[j] += C[i] * chance
    return after


def philox(counter, key):
    """Philox4x32-10, on lists of 32-bit words."""
    (x0, x1, x2, x3), (k0, k1) = counter, key
    for _ in range(10):
        high_0, low_0 = divmod(0xD2511F53 * x0, 2**32)
        high_1, low_1 = divmod(0xCD9E8D57 * x2, 2**32)
        x0, x1, x2, x3 = high_1 ^ x1 ^ k0, low_1, high_0 ^ x3 ^ k1, low_0
        k0, k1 = (k0 + 0x9E3779B9) % 2**32, (k1 + 0xBB67AE85) % 2**32
    return [x0, x1, x2, x3]


def uniform(key, agent, tick):
    """An agent's number in a tick: a 16-bit digit from its block of eight, then 52 more bits."""
    key, ticks = [key % 2**32, key >> 32], [tick % 2**32, tick >> 32]
    word = philox([agent // 8, 0, *ticks], key)[agent % 8 // 2]
    digit = word >> 16 if agent % 2 else word % 2**16
    low, high, _, _ = philox([agent, 1, *ticks], key)
    rest = (Fraction((high << 32 | low) >> 12) + Fraction(1, 2)) / 2**52
    return (digit + rest) / 2**16


def move(cell, neighbours, p, phase, u):
    """The diffusion moves come first in the unit interval, and the Weber moves after them.

    Where p can be less than D, there are only the second kind.
    """
    D = 0.0 if phase.rule == "exchange" or phase.gamma < 0 else phase.D
    shares = [D] * len(p) + [max(chance - D, 0.0) for chance in p]
    end = 0.0
    for target, share in zip(neighbours * 2, shares, strict=True):
        end += share
        if u < end:
            return target
    return cell


def keys_in(scenario, phase, name):
    """The scenario's table of this name, with what the phase sets of it."""
    table, own = getattr(scenario, name), getattr(phase, name) or ()
    return table and table.model_copy(update={k: v for k, v in own if v is not None})


def signal_after(setup, densities):
    """T, after as many ticks as there are densities [species, cell] that they began with."""
    T = np.zeros(setup.lattice.cells)
    for tick, density in enumerate(densities):
        keys = keys_in(setup.scenario, phase_at(setup.scenario, tick)[1], "signal")
        spread = (T[setup.lattice.neighbours] - T[:, None]).sum(axis=1)
        left = (1 - keys.decay) * np.maximum(T + keys.diffusion * spread, 0)
        T = left + keys.deposit * density.sum(axis=0)
    return T


def sensed(setup, densities, species, phase):
    """S for one species, given the density [species, cell] at every tick so far."""
    attractor, signal = (keys_in(setup.scenario, phase, key) for key in ("attractor", "signal"))
    then = max(0, len(densities) - 1 - phase.delay)
    seen = setup.start.fields if phase.senses == "landscape" else densities[then]
    S = sum(w * row for w, row in zip(setup.populations[species].weights, seen, strict=True))
    if signal and phase.senses == "density":
        T = signal_after(setup, densities[:then])
        S = signal.background + signal.weight * T + signal.density_weight * S
    if attractor:
        S = attractor.density_weight * S + attractor.weight * setup.start.attractor
    return setup.lattice.blur(S, phase.radius) if phase.radius else S


def as_lived(scenario, species, phase):
    """The phase's rates, under the species' own, under those that the phase gives the species."""
    own = scenario.species[species : species + 1]
    for table in [*own, *((phase.species or {}).get(one.name) for one in own)]:
        rates = {key: getattr(table, key, None) for key in ("D", "gamma")}
        phase = phase.model_copy(update={k: v for k, v in rates.items() if v is not None})
    return phase


def phase_at(scenario, tick):
    """The number of the phase in force, and the phase."""
    order = [
        k for k, phase in enumerate(scenario.phase) for _ in range(phase.ticks)
    ] * scenario.repeat
    return order[tick], scenario.phase[order[tick]]


def law_now(setup, densities, species, response=None):
    """The phase as one species lives it, what it senses, and its p, after the ticks so far."""
    phase = as_lived(setup.scenario, species, phase_at(setup.scenario, len(densities) - 1)[1])
    S, C = sensed(setup, densities, species, phase).tolist(), densities[-1].sum(axis=0).tolist()
    return phase, S, probabilities(phase, setup.lattice.neighbours.tolist(), S, C, response)
