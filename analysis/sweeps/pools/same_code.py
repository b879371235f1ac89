"""Make sure that another machine has the very code that we have.

Its version number is not enough, since two checkouts between releases share one.
"""

import functools
import hashlib
import importlib
import pickle
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import analysis
import particles
from particles.runs import provenance


@functools.cache
def installed_code() -> str:
    digest = hashlib.sha256()
    for package in (particles, analysis):
        folder = Path(package.__path__[0])
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            digest.update((folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{provenance()['weber-particles']} (code {digest.hexdigest()[:10]})"


def on_same_code(task: Callable[[], object]) -> Callable[[], Any]:
    """The task, wrapped so that it raises `ImportError` where the code is not ours.

    A Dask worker dies of a task that it cannot load. So the wrapper is an inner function, which
    travels whole and names nothing of ours, and the task stays pickled until the check has passed.
    """
    module, ours, pickled = __name__, installed_code(), pickle.dumps(task)

    def call() -> Any:
        try:
            theirs = importlib.import_module(module).installed_code()
        except (ImportError, AttributeError) as error:
            theirs = f"an older one, or none ({error})"
        if theirs != ours:
            raise ImportError(f"A worker on {socket.gethostname()} has {theirs}")
        return pickle.loads(pickled)()

    return call
