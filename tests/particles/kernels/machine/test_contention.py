from unittest import mock

from particles.kernels.machine.contention import Contention

CALM, CROWDED = [(1.0, 0.95)] * 8, [(1.0, 0.4)] * 8


def allowed_after(findings, seconds, wanted=8):
    contention = Contention()
    with mock.patch("time.monotonic", return_value=0.0):
        for clocks in findings:
            contention.note(clocks)
    with mock.patch("time.monotonic", return_value=seconds):
        return contention.allowed(wanted)


def test_fewer_threads_run_when_they_are_kept_off_their_cores():
    assert allowed_after([CALM] * 3, 0.5) == 8
    assert allowed_after([CROWDED] * 2, 0.5) == 3
    assert allowed_after([CROWDED] * 2, 0.5, wanted=2) == 2


def test_a_moment_of_crowding_is_let_pass():
    assert allowed_after([CROWDED], 0.5) == 8
    assert allowed_after([CROWDED] * 9 + [CALM, CROWDED], 0.5) == 8


def test_the_longer_crowding_lasts_the_later_all_threads_are_tried_again():
    assert [allowed_after([CROWDED] * n, 5) for n in (2, 9)] == [8, 3]
    assert allowed_after([CROWDED] * 99, 11) == 8
