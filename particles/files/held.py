"""Arrays that are given from Python in place of files, and become files when a run is stored."""

import csv
import io
import tempfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.files.edges import read_edges
from particles.files.grids import checked_grid

_CALLED = "the array"


class Held(ABC):
    """A checked copy, so that what the caller does to the array later changes no scenario."""

    name = _CALLED
    suffix: str
    values: NDArray[Any]

    @abstractmethod
    def read_bytes(self) -> bytes:
        """The file that reads back as this."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and np.array_equal(self.values, other.values)

    def __hash__(self) -> int:
        return hash(self.values.shape)

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        return f"<array of shape {list(self.values.shape)}>"


class HeldGrid(Held):
    suffix = ".npy"

    def __init__(self, given: object) -> None:
        self.values = checked_grid(real_array(given, _CALLED), _CALLED)
        self.values.flags.writeable = False

    def read_bytes(self) -> bytes:
        file = io.BytesIO()
        np.save(file, self.values)
        return file.getvalue()


class HeldEdges(Held):
    suffix = ".csv"

    def __init__(self, given: Any) -> None:
        rows = np.asarray(given if hasattr(given, "__array__") else list(given), object)
        if rows.ndim != 2 or rows.shape[1] != 2 or not rows.size:
            raise InputError(
                f"{_CALLED} has shape {list(rows.shape)}. An edge list has a row for each edge, "
                "with the numbers or names of its two sites"
            )
        self.values = np.array([[_site_name(site) for site in row] for row in rows])
        # Read as its file will be, so that a stored run is sure to open on the same network.
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "edges.csv")).write_bytes(self.read_bytes())
            try:
                self.network = read_edges(path)
            except InputError as error:
                called = f"{_CALLED} (line 2 is its first edge)"
                raise InputError(str(error).replace(str(path), called)) from None

    def read_bytes(self) -> bytes:
        file = io.StringIO()
        rows = [["source", "target"], *self.values.tolist()]
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
        return file.getvalue().encode("utf-8-sig")


def is_array(given: object) -> bool:
    is_scalar = isinstance(given, np.generic)
    return isinstance(given, Held | list | tuple) or (hasattr(given, "__array__") and not is_scalar)


def real_array(given: object, called: str) -> NDArray[Any]:
    if np.ma.is_masked(given):
        raise InputError(f"{called} has masked values. Fill them in, as with .filled(0)")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{called} has rows of different lengths") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{called} should hold real numbers, not {array.dtype}")
    return array


def _site_name(site: object) -> str:
    if isinstance(site, float | np.floating) and site.is_integer():
        return str(int(site))
    if isinstance(site, bool) or not isinstance(site, str | int | np.integer):
        raise InputError(f"{_CALLED} holds {site!r}. A site is a whole number or a name")
    return str(site)
