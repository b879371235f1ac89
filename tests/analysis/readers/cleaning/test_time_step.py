import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks


def frames(times):
    return read_tracks(pd.DataFrame({"id": 1, "time": times, "x": 0.0})).frame.tolist()


@pytest.mark.parametrize(
    ("rate", "decimals"),
    [
        (600, 3),
        (599.4, 3),
        (500, 3),
        (480, 3),
        (400, 3),
        (240, 3),
        (60, 2),
        (30, 2),
        (24, 2),
        (6, 1),
    ],
)
@pytest.mark.parametrize("start", [0, 1.7e9 + 0.0004])
def test_coarsely_rounded_times_make_no_gaps(rate, decimals, start):
    true = np.delete(np.arange(5000), [7, 500, 501, *range(900, 1017)])
    assert frames(np.round(start + true / rate, decimals)) == true.tolist()
    assert frames(np.round(start + np.arange(30) / rate, decimals)) == list(range(30))


@pytest.mark.parametrize("rate", [700, 750, 800])
def test_steps_of_little_more_than_a_digit(rate):
    assert frames(np.round(np.arange(999) / rate, 3)) == list(range(999))


@pytest.mark.parametrize("lost", [0.05, 0.3, 0.5])
@pytest.mark.parametrize("step", [0.001, 1])
def test_lost_frames_are_not_taken_for_rounding(lost, step):
    for seed in range(5):
        true = np.flatnonzero(np.random.default_rng(seed).random(300) > lost)
        assert frames(true * step) == (true - true[0]).tolist()
