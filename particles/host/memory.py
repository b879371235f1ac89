"""The memory and disk that a run may use."""

import math
import shutil
import sys
from pathlib import Path

import psutil

from particles.host.cgroups import memory_left


def free_memory() -> float:
    """The least of what the machine, our control groups and `ulimit` leave us."""
    return max(0, min(psutil.virtual_memory().available, memory_left(), _left_by_ulimit()))


def _left_by_ulimit() -> float:
    """`ulimit -v` bounds the address space, and `-d` the data. Only Linux holds us to them."""
    left = math.inf
    if sys.platform == "linux":
        process = psutil.Process()
        used = process.memory_info()
        for resource, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (limit := process.rlimit(resource)[0]) != psutil.RLIM_INFINITY:
                left = min(left, limit - taken)
    return left


def free_disk(path: Path) -> float:
    path = path.absolute()
    return shutil.disk_usage(next(p for p in (path, *path.parents) if p.exists())).free


def in_units(size: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if size < 1000 or unit == "TiB":
            break
        size /= 1024
    return f"{size:,.3g} {unit}" if size < 1000 else f"{size:,.0f} {unit}"
