"""Make sure that another machine has the very code that we have.

Its version number is not enough, since two checkouts between releases share one.
"""

import functools
import hashlib
import pickle
import socket
from pathlib import Path
from typing import Any

import analysis
import particles
from particles.runs import provenance


class OtherCodeError(Exception):
    """Raised on a worker. The message says which, and what it has."""


@functools.cache
def installed_code() -> str:
    digest = hashlib.sha256()
    for package in (particles, analysis):
        folder = Path(package.__path__[0])
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            digest.update((folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{provenance()['weber-particles']} (code {digest.hexdigest()[:10]})"


def call_if_same(code: str, pickled_task: bytes) -> Any:
    """The task stays pickled until the check has passed: other code may not be able to load it."""
    if installed_code() != code:
        raise OtherCodeError(f"A worker on {socket.gethostname()} has {installed_code()}")
    return pickle.loads(pickled_task)()
