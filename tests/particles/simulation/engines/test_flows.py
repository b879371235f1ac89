import numpy as np

from tests.support.build import (
    hills,
    simulate,
)

LAW = {"ticks": 5, "D": 0.05, "gamma": 0.05}


def test_counts_holds_more_than_32_bits_in_a_cell():
    run = simulate(hills(10**15), LAW, shape=[8, 8], engine="counts")
    assert run.density.dtype == np.int64
    assert (run.density.sum(("y", "x")) == 10**15).all()
    assert run.transitions["trials"].sum() == 10**15 * 4 * 5
