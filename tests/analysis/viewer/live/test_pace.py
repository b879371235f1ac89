from unittest import mock

from analysis.viewer.live import pace


def ticks_in_a_second(speed, stride, seconds_per_tick):
    with mock.patch.object(pace, "time") as time:
        time.monotonic.return_value = 0
        clock, batches = pace.Pace(), []
        clock.speed = speed
        for frame in range(1, 33):
            time.monotonic.return_value = frame / 32
            if ticks := clock.ticks_due(stride):
                clock.note(ticks, ticks * seconds_per_tick)
                batches.append(ticks)
    return batches


def test_the_speed_is_kept_in_whole_strides():
    assert ticks_in_a_second(5, 1, 1e-6) == [1] * 5
    assert ticks_in_a_second(20, 3, 1e-6) == [3] * 6


def test_a_speed_beyond_the_machine_does_not_hold_frames_back():
    assert max(ticks_in_a_second(100_000, 1, 0.01)) == 2
