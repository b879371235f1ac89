"""What made a result."""

import functools
import platform
from importlib import metadata

from particles.kernels.responses.custom import ResponseFunction, describe

_PACKAGES = ("weber-particles", "numpy", "numba", "scipy", "pandas", "xarray", "zarr")


def provenance(response: ResponseFunction | None = None) -> dict[str, str]:
    used = {} if response is None else {"response": describe(response)}
    return {package: _version(package) for package in _PACKAGES} | {
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **used,
    }


@functools.cache
def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"
