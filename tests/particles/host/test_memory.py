import sys

import psutil
import pytest

import particles
from tests.support.build import hills, scenario


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these limits")
@pytest.mark.parametrize(("limit", "use"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_a_run_too_large_for_ulimit_is_refused(limit, use):
    large = scenario(hills(2e8), {"ticks": 1, "D": 0.1}, shape=[8, 8])
    process, resource = psutil.Process(), getattr(psutil, limit)
    usual = process.rlimit(resource)
    process.rlimit(resource, (getattr(process.memory_info(), use) + 2**29, usual[1]))
    try:
        with pytest.raises(particles.InputError, match=r"memory, and [345]\d\d MiB is free"):
            particles.Simulation(large)
    finally:
        process.rlimit(resource, usual)
