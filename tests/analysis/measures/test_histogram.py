import pandas as pd
import pytest

import analysis
from tests.support.build import hills, simulate


def test_the_histogram_relation_holds_only_in_a_stable_group():
    def gaps(**law):
        tables = hills(20_000), {"ticks": 20, "D": 0.1, "senses": "landscape"} | law
        pairs = analysis.stable_histogram(
            simulate(*tables, shape=[24, 24], record={"every": 1, "tracks": 20_000}), 6
        )
        return (abs(pairs["measured"] - pairs["predicted"]) / pairs["margin"]).max()

    assert gaps(gamma=0.1) < 2 < gaps(gamma=0)


@pytest.mark.slow
@pytest.mark.parametrize(("law", "tracks"), [({"gamma": 0.05}, 200), ({"rule": "exchange"}, 40)])
def test_the_margins_cover_95_times_in_100(law, tracks):
    """Over 600 pairs or more: a true 95% falls outside 91–99.5% once in 1,000 tries, at most."""
    law = {"ticks": 500, "D": 0.05, "senses": "landscape"} | law
    keys = {"shape": [64, 64], "record": {"every": 5, "tracks": tracks, "transitions": False}}
    pairs = pd.concat(
        analysis.stable_histogram(simulate(hills(20_000, sigma=1.5), law, seed=seed, **keys))
        for seed in range(60)
    )
    assert 0.91 <= (abs(pairs["measured"] - pairs["predicted"]) <= pairs["margin"]).mean() <= 0.995
