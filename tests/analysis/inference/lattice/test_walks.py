"""Which edge each individual takes."""

import pandas as pd

from analysis.inference.lattice.walks import Timeline
from tests.analysis.inference.lattice.stages import walks_at


def test_diagonal_and_skipping_moves_are_reported():
    x, y = [0.1, 1.1, 2.1, 2.1, 0.1, 0.1], [0.1, 0.1, 1.1, 1.1, 1.1, 0.1]
    walks = walks_at(pd.DataFrame({"agent": 0, "frame": range(6), "x": x, "y": y}))
    assert (walks.skips, Timeline([walks]).skipped) == (2, 0.5)
