"""The flip test and the jackknife, on numbers whose law is known."""

import numpy as np
import pytest
from scipy import stats

from analysis.inference.continuous.blocks import Blocks, beyond, flip_test, jackknife, slopes


def test_flips_keep_their_level_over_several_candidates_and_find_a_shift():
    """At a true 5%, a count outside 7 to 36 in 400 comes up once in 2,000."""
    rng = np.random.default_rng(0)
    noise = rng.standard_t(3, (400, 24, 6)) * rng.lognormal(size=(400, 24, 1))
    assert 7 <= sum(flip_test(scores, rng).rejects for scores in noise) <= 36
    shifted = rng.normal([0, -2, 0], size=(24, 3))
    found = flip_test(shifted, rng)
    assert (found.p, found.candidate, found.z < 0) == (1 / 2000, 1, True)
    assert not flip_test(shifted[:, 1:2], rng, signs=1.0).rejects


def test_a_candidate_is_as_strong_as_its_weakest_confirmation():
    rng = np.random.default_rng(0)
    clear, even = rng.normal(2, 1, (24, 2)), np.tile([[1.0], [-1.0]], (12, 2))
    assert flip_test(clear, rng, confirmed_by=[3 * clear]).p == 1 / 2000
    assert flip_test(clear, rng, confirmed_by=[clear, even]).p == 1
    assert flip_test(clear, rng, confirmed_by=[clear * [-1, 1]]).candidate == 1


def test_the_jackknife_of_a_mean_is_students_interval():
    values = np.random.default_rng(0).normal(size=12)
    found = jackknife(np.r_[values.mean(), (values.sum() - values) / 11])
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )


def test_projecting_out_through_grams_is_least_squares():
    columns = np.random.default_rng(0).normal(size=(4, 2, 90)).astype(np.float32)
    grams = Blocks([0, 30, 30, 90], are_trials=False).grams(columns)
    flat = columns.reshape(4, -1).astype(np.float64)
    found = slopes(beyond(grams, [2, 3], [0, 1]).sum(axis=0, keepdims=True))
    assert found[0, 0] == pytest.approx(np.linalg.lstsq(flat[1:].T, flat[0])[0][0])
