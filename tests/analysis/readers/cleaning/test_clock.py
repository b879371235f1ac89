import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from particles import InputError


def frames(column, *clocks, **options):
    tables = [pd.DataFrame({"id": n, column: times, "x": 0.0}) for n, times in enumerate(clocks)]
    tracks = read_tracks(pd.concat(tables), **options)
    return [track.tolist() for _, track in tracks.groupby("agent").frame]


@pytest.mark.parametrize(
    ("column", "times", "expected"),
    [
        ("frame", [5, 6, 9], [5, 6, 9]),
        ("frame", [0, 10, 20, 40], [0, 1, 2, 4]),
        ("frame", [0, 2, 5, 9], [0, 2, 5, 9]),
        ("tick", [0, 5, 10, 12], [0, 1, 2]),
        ("tick", [0, 10, 15], [0, 1]),
        ("tick", [0, 5, 10, 15], [0, 1, 2, 3]),
        ("time", [0.1, 0.2, 0.3, 0.6], [0, 1, 2, 5]),
        ("time", [0, 33, 67, 100, 167], [0, 1, 2, 3, 5]),
        ("time", [3.5], [0]),
        ("time", ["00:00:59.5", "00:01:00", "00:01:01"], [0, 1, 3]),
        (
            "time",
            ["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00", "2024-03-31T03:00Z"],
            [0, 1, 3],
        ),
        ("timestamp", pd.to_datetime([0, 60, 180], unit="s"), [0, 1, 3]),
    ],
)
def test_one_clock(column, times, expected):
    assert frames(column, times) == [expected]


@pytest.mark.parametrize("decimals", [2, 3])
@pytest.mark.parametrize("rate", [24, 29.97, 30])
def test_rounded_times_do_not_drift(rate, decimals):
    true = np.delete(np.arange(20_000), [7, 500, 501])
    assert frames("time", np.round(true / rate, decimals)) == [true.tolist()]


def test_clocks_a_little_apart_are_merged():
    true = np.arange(50)
    assert frames("time", true * 0.02, true * 0.02 + 0.006) == [true.tolist()] * 2
    assert frames("frame", true * 10, true * 10 + 9) == [true.tolist(), (true + 1).tolist()]


def test_unsynchronised_collars_keep_their_own_steps():
    rng = np.random.default_rng(0)
    true = np.delete(np.arange(300), [20, 100])
    clocks = [(true + phase) * 600 + rng.uniform(-40, 40, len(true)) for phase in np.arange(8) / 8]
    for track in frames("time", *clocks):
        assert track[0] in (0, 1)
        np.testing.assert_array_equal(np.diff(track), np.diff(true))


def test_irregular_times_need_an_interval():
    times = np.random.default_rng(0).exponential(size=500).cumsum()
    with pytest.raises(InputError, match="no regular step"):
        frames("time", times)
    table = pd.DataFrame({"id": 1, "t": [0, 3, 9, 12, 16, 31], "x": range(6)})
    tracks = read_tracks(table, interval=10)
    assert tracks[["frame", "x"]].to_numpy().tolist() == [[0, 0], [1, 2], [3, 5]]


def collars(seed, minutes, hours=1500):
    """Hourly fixes: some missed, most up to 3 minutes late, and those before a gap often early."""
    rng = np.random.default_rng(seed)
    tables = []
    for name, minute in enumerate(minutes):
        hour = np.flatnonzero(rng.random(hours) > 0.15)
        early = 600 * (np.diff(hour, append=hours) > 1) * (rng.random(len(hour)) < 0.3)
        time = hour * 3600 + minute * 60 + rng.integers(0, 180, len(hour)) - early
        tables.append(pd.DataFrame({"id": name, "time": time, "x": hour}))
    return pd.concat(tables)


@pytest.mark.parametrize("interval", [None, 3600])
@pytest.mark.parametrize("minutes", [(0, 0, 0), (5, 30), (0, 30), (58, 2, 20), range(0, 60, 7)])
def test_hourly_collars_keep_their_fixes_and_their_hours(interval, minutes):
    table = collars(len(minutes), minutes)
    tracks = read_tracks(table, interval=interval)
    assert len(tracks) == len(table)
    assert "One frame is 3600 in 'time'" in " ".join(tracks.attrs["notes"])
    assert ((tracks.frame - tracks.x).groupby(tracks.agent).nunique() == 1).all()
    when = tracks.merge(table, left_on=["agent", "x"], right_on=["id", "x"]).groupby("frame").time
    assert (when.max() - when.min()).median() < 3600


def test_every_second_fix_of_staggered_collars():
    tracks = read_tracks(collars(0, (0, 30)), interval=7200)
    for _, track in tracks.groupby("agent"):
        assert len(track) > 0.8 * 750
        assert (track.x - 2 * track.frame).nunique() == 1


def test_a_collar_that_drifts_or_is_reset_stays_in_step_with_the_others():
    hour = np.arange(1000)
    clocks = [hour * 3600, hour * 3600 + 1800 * (hour > 500), hour * 3605 + 600]
    table = pd.concat(pd.DataFrame({"id": n, "time": t, "x": t}) for n, t in enumerate(clocks))
    tracks = read_tracks(table)
    assert len(tracks) > 0.99 * len(table)
    assert np.ptp(tracks.x / 3600 - tracks.frame) < 1.4


@pytest.mark.parametrize(
    ("column", "times", "slip"),
    [
        ("frame", np.arange(40), 2000),
        ("time", np.arange(40) / 25, 80),
        ("time", 100 + np.arange(40) / 25, 10.8),
        ("time", pd.date_range("2020-01-01", periods=40, freq="h"), pd.Timestamp("2002-01-01")),
    ],
)
def test_one_mistyped_time_does_not_stretch_the_recording(column, times, slip):
    mistyped = [*times[:20], slip, *times[21:]]
    assert frames(column, mistyped, times) == [[*range(20), *range(21, 40)], list(range(40))]


def test_an_interval_suits_collars_on_different_schedules():
    half_hours = np.arange(400) * 1800
    clocks = half_hours, half_hours[1::2], half_hours[::2] + 700
    assert frames("time", *clocks, interval=3600) == [list(range(200))] * 3
