"""Each χ² test has a false-alarm rate of 1 in 100,000."""

import numpy as np
from scipy import stats

from particles.kernels.sampling.multinomial import scatter

ALPHA = 1e-5
KEY = np.uint64(2026)


def test_scatter_follows_the_weights():
    weights = np.array([0, 1, 2, 0, 5, 0.5, 0])
    counts = scatter(10**12, weights, KEY)
    assert counts.sum() == 10**12
    assert not counts[weights == 0].any()
    assert (
        stats.chisquare(counts[weights > 0], 10**12 * weights[weights > 0] / weights.sum()).pvalue
        > ALPHA
    )
