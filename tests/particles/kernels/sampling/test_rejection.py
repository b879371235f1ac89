import numba
import numpy as np
import pytest

from particles.kernels.sampling.binomial import binomial
from particles.kernels.sampling.rejection import reject_side_by_side
from particles.kernels.step import BATCH

KEY = np.uint64(7)


@numba.njit
def differences(n, p):
    work, taken, found = np.zeros((5, BATCH)), np.zeros(BATCH), 0
    for first in range(0, n.size, BATCH):
        for lane in range(BATCH):
            work[0, lane], work[1, lane], work[2, lane] = lane, n[first + lane], p[first + lane]
        reject_side_by_side(BATCH, taken, KEY, first, 3, 5, work)
        for lane in range(BATCH):
            found += taken[lane] != binomial(
                n[first + lane], p[first + lane], KEY, first + lane, 3, 5
            )
    return found


@pytest.mark.slow
def test_side_by_side_the_counts_are_those_drawn_one_at_a_time():
    """Half have the small means at which the series are poorest, and half any size up to 2**53."""
    generator, size = np.random.default_rng(0), 2**21
    mean = np.r_[generator.uniform(8, 100, size), 2 ** generator.uniform(0, 50, size)]
    rarer = 2 ** -(1 + generator.exponential(3, 2 * size))
    n = np.minimum(np.ceil(mean / rarer), 2.0**53)
    assert differences(n, np.where(generator.random(2 * size) < 0.5, rarer, 1 - rarer)) == 0
