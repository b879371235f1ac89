"""The processor cores that a run may use."""

import operator
import os

from particles import limits
from particles.errors import InputError


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    if threads is None:
        return available_cores()
    if not 1 <= operator.index(threads) <= limits.THREADS:
        raise InputError(f"threads should be from 1 to {limits.THREADS:,}, not {threads}")
    return int(threads)
