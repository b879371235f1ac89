"""The quotas that Linux's control groups put on this process, as containers and SLURM do.

A group is bound by its ancestors' quotas too, so the tightest one on the way up counts.
"""

import math
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def core_quota() -> float:
    """How many cores' worth of time we may use; infinite without a quota."""
    least = math.inf
    for group in _groups("cpu"):
        version_1 = _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        match _words(group / "cpu.max") or version_1:
            case [quota, period] if quota.isdecimal():  # Else it is "max", or -1.
                least = min(least, int(quota) / int(period))
    return least


def memory_left() -> float:
    """The bytes that we may still take; infinite without a quota."""
    least = math.inf
    for group in _groups("memory"):
        limit = _number(group / "memory.max", group / "memory.limit_in_bytes")
        if limit is not None:
            used = _number(group / "memory.current", group / "memory.usage_in_bytes") or 0
            least = min(least, limit - max(0, used - _cached_files(group)))
    return least


def _cached_files(group: Path) -> int:
    """These bytes count as used, but the system gives them up on demand."""
    words = _words(group / "memory.stat")
    sizes = dict(zip(words[::2], words[1::2], strict=False))
    names = ("active_file", "inactive_file")
    return sum(int(sizes.get(f"total_{name}", sizes.get(name, 0))) for name in names)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of our group and of its ancestors, in versions 1 and 2 alike."""
    own = {}
    for line in _text(_PROCESS / "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _text(_PROCESS / "mountinfo").splitlines():
        fields = line.split()
        root, mount, kind, options = fields[3], fields[4], fields[-3], fields[-1]
        if kind in own and (kind == "cgroup2" or controller in options.split(",")):
            # A container mounts only its own part of the tree.
            below = own[kind].relative_to(root).parts if own[kind].is_relative_to(root) else ()
            yield from (Path(mount, *below[:depth]) for depth in range(len(below) + 1))


def _number(*paths: Path) -> int | None:
    return next((int(word) for path in paths for word in _words(path) if word.isdecimal()), None)


def _words(path: Path) -> list[str]:
    return _text(path).split()


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8", "surrogateescape")
    except OSError:
        return ""
