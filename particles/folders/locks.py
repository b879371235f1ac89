"""One writer at a time."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from particles.errors import InputError

LOCK = ".weber-lock"


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the folder's only writer. The system frees the lock when a process dies."""
    import filelock  # A run in memory need not wait for it.

    lock = filelock.FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"{folder} is being written by another process: wait for it") from None
    except PermissionError:
        raise InputError(f"{folder} cannot be written: permission denied") from None
    try:
        yield
    finally:
        lock.release()
