"""Optional dependencies."""

import importlib
from types import ModuleType

from particles.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the '{extra}' extra, which is not installed. "
            f'In the weber-particles folder, run: pip install ".[{extra}]"'
        ) from error
