"""The non-linear law of the paper's supplement: F = ±(1/z) (1 − exp(−|γ| w^power))."""

import math

from particles.array_types import Floats
from particles.kernels.law import weber_fraction


def respond(
    S_i: Floats, S_j: Floats, F: Floats, edges: int, gamma: float, power: float, z: int
) -> int:
    for e in range(edges):
        if S_j[e] > S_i[e]:
            w = weber_fraction(S_i[e], S_j[e])
            F[e] = math.copysign(math.expm1(-abs(gamma) * w**power) / z, gamma)
    return 1
