"""The processor cores that a run may use."""

import math
import operator
import os

from particles import limits
from particles.errors import InputError
from particles.host.cgroups import core_quota


def available_cores() -> int:
    """The cores that this process may use, and has the quota for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, core_quota()))


def thread_count(threads: int | None) -> int:
    if threads is None:
        return available_cores()
    if not 1 <= operator.index(threads) <= limits.THREADS:
        raise InputError(f"threads should be from 1 to {limits.THREADS:,}, not {threads}")
    return int(threads)
