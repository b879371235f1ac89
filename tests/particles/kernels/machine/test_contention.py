import math
from unittest import mock

from particles.kernels.machine.contention import Contention


def test_fewer_threads_run_for_a_while_when_they_are_kept_off_their_cores():
    contention = Contention()
    contention.note([(1.0, 0.95)] * 8)
    assert contention.allowed(8) == 8
    contention.note([(1.0, 0.4)] * 8)
    assert (contention.allowed(8), contention.allowed(2)) == (3, 2)
    with mock.patch("time.monotonic", return_value=math.inf):
        assert contention.allowed(8) == 8
