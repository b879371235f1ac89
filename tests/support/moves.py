"""Tables of moves under a known law, and the check of a fit against it."""

import pytest

from tests.support.build import hills, simulate

LANDSCAPE = {"ticks": 100, "D": 0.05, "gamma": 0.05, "senses": "landscape"}


def moves(agents=10**6, engine="counts", seed=1, shape=(24, 24), **law):
    return simulate(
        hills(agents),
        LANDSCAPE | law,
        shape=list(shape),
        engine=engine,
        seed=seed,
        record={"every": 999},
    ).transitions


def assert_finds(estimate, truth, within):
    """Twice the 95% interval's reach, which is a false alarm in about 10,000."""
    assert abs(estimate.value - truth) <= estimate.high - estimate.low
    assert estimate.value == pytest.approx(truth, rel=within, abs=0 if truth else within)
