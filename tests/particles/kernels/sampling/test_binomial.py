"""Each χ² test has a false-alarm rate of 1 in 100,000."""

import numba
import numpy as np
import pytest
from scipy import stats

from particles.kernels.sampling.binomial import binomial, log_mass_ratio
from particles.kernels.sampling.multinomial import draw_departures
from particles.kernels.step import BATCH

ALPHA = 1e-5
KEY = np.uint64(2026)


@numba.njit
def one_at_a_time(n, p, count):
    return np.array([binomial(n, p, KEY, item, 1, 7) for item in range(count)])


@numba.njit
def draw_in_batches(counts, out, work):
    for first in range(0, len(out), BATCH):
        draw_departures(counts, out[first : first + BATCH], KEY, first, 7, work)


def side_by_side(n, p, count):
    out = np.tile(np.asarray(p, float), (count, 1))
    draw_in_batches(np.full(BATCH, n), out, np.zeros((12, BATCH)))
    return out


@numba.njit
def compiled_ratio(n, p, k, mode):
    return log_mass_ratio(n, p, k, mode)


def p_value(draws, n, p):
    """χ² against the exact distribution, in classes that reach out to its 1e-4 tails."""
    shares = [1e-4, 1e-3, *np.linspace(0.01, 0.99, 30), 0.999, 0.9999]
    law = stats.binom(n, p)
    cuts = np.unique(
        law.ppf(shares)
        if n < 1e13 or n * p < 1e6
        else np.floor(stats.norm(law.mean(), law.std()).ppf(shares))
    )
    cuts = cuts[cuts < n]
    expected = np.diff([0, *law.cdf(cuts), 1]) * len(draws)
    return stats.chisquare(
        np.bincount(np.searchsorted(cuts, draws), minlength=len(expected)), expected
    ).pvalue


CASES = [
    *[
        (1, 0.3),
        (5, 0.5),
        (19, 0.5),
        (20, 0.5),
        (40, 0.9),
        (96, 0.5),
        (97, 0.5),
        (156, 0.05),
        (800, 0.06),
    ],
    *[
        (4095, 0.011),
        (4096, 0.002),
        (1e4, 0.999),
        (1e6, 0.25),
        (1e12, 3e-12),
        (1e12, 0.05),
        (2.0**53, 1e-14),
        (2.0**53, 0.3),
    ],
]


@pytest.mark.slow
@pytest.mark.parametrize(("n", "p"), CASES)
def test_binomials_are_exact_at_every_size(n, p):
    assert p_value(one_at_a_time(float(n), p, 400_000), n, p) > ALPHA
    assert p_value(side_by_side(float(n), [p], 128_000)[:, 0], n, p) > ALPHA


@pytest.mark.slow
def test_the_binomial_test_rejects_a_normal_approximation_and_a_slightly_wrong_p():
    rounded = np.rint(np.random.default_rng(0).normal(48, np.sqrt(48 * 0.94), 400_000))
    assert p_value(rounded, 800, 0.06) < ALPHA
    assert p_value(one_at_a_time(800.0, 0.0602, 400_000), 800, 0.06) < ALPHA


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "p", "k"), [(30, 0.4, 0), (30, 0.4, 30), (500, 0.1, 70), (1e9, 0.3, 3e8 + 5e4)]
)
def test_the_acceptance_ratio_is_that_of_the_true_masses(n, p, k):
    mode = np.floor((n + 1) * p)
    exact = np.log(stats.binom.pmf(k, n, p) / stats.binom.pmf(mode, n, p))
    assert compiled_ratio(float(n), p, float(k), mode) == pytest.approx(exact, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("n", [30.0, 1e7])
def test_departures_are_multinomial(n):
    p = np.array([0.25, 0, 0.05, 0.7])
    draws = side_by_side(n, p, 64_000)
    assert (draws.sum(axis=1) == n).all()
    assert not draws[:, 1].any()
    for edges in ([0], [2], [3], [0, 2]):
        assert p_value(draws[:, edges].sum(axis=1), n, p[edges].sum()) > ALPHA
