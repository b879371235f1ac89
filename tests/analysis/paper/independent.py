"""Figure 4 in plain NumPy, sharing no code with the simulator.

The wavelengths that the paper's page expects come from here. To derive them again:

    python -m tests.analysis.paper.independent
"""

import numpy as np

GAMMA = 0.9
STEPS = [(axis, sign) for axis in (0, 1) for sign in (-1, 1)]


def by_the_printed_equations(D, seed, side=128, cycles=15_000):
    def laplacian(c):
        return sum(np.roll(c, sign, axis) for axis, sign in STEPS) - 4 * c

    c = np.random.default_rng(seed).random((side, side))
    for _ in range(cycles):
        c += D * laplacian(c)
        c -= GAMMA * c * (1 - c) * laplacian(c)
    return c


def with_agents(D, seed, side=128, cycles=1500, capacity=1000):
    rng = np.random.default_rng(seed)

    def moved(C, chances):
        p = np.stack([*chances, np.maximum(1 - sum(chances), 0)], axis=-1)
        *leaving, staying = np.moveaxis(rng.multinomial(C, p), -1, 0)
        return staying + sum(
            np.roll(n, -sign, axis) for n, (axis, sign) in zip(leaving, STEPS, strict=True)
        )

    def climbing(C_i, C_j):
        m = (C_i + C_j) / (2 * capacity)
        w = np.maximum(C_j - C_i, 0) / np.maximum(C_i, 1)
        return np.minimum(GAMMA * w * np.maximum(m * (1 - m), 0), 1 / 4)

    C = np.rint(capacity * rng.random((side, side))).astype(np.int64)
    for _ in range(cycles):
        C = moved(C, [np.full(C.shape, D)] * 4)
        C = moved(C, [climbing(C, np.roll(C, sign, axis)) for axis, sign in STEPS])
    return C


if __name__ == "__main__":
    from analysis import dominant_wavelength

    cases = (by_the_printed_equations, 128, 4), (with_agents, 128, 4), (with_agents, 64, 12)
    for model, side, seeds in cases:
        for D in (0.13, 0.17):
            found = [dominant_wavelength(model(D, seed, side)) for seed in range(seeds)]
            print(f"{model.__name__} on {side}², D = {D}: {np.mean(found):.3g}")
