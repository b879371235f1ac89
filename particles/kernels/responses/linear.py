"""The paper's linear law: F = γ (S_j − S_i) / S_i^exponent."""

from particles.array_types import Floats


def respond(
    S_i: Floats, S_j: Floats, F: Floats, edges: int, gamma: float, exponent: float, _z: int
) -> int:
    if exponent == 1.0:  # Weber's law itself needs no `pow`, so its loop is vectorised.
        for e in range(edges):
            F[e] = gamma * ((S_j[e] - S_i[e]) / S_i[e])
    else:
        for e in range(edges):
            if S_j[e] > S_i[e]:
                F[e] = gamma * ((S_j[e] - S_i[e]) / S_i[e] ** exponent)
    return 1
