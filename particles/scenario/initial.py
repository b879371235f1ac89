"""The `[initial]` table: each kind of starting field, with its keys."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, SerializeAsAny, ValidationInfo, model_validator

from particles import limits
from particles.array_types import Floats
from particles.errors import InputError
from particles.files.held import is_array
from particles.kernels.sampling.philox import uniforms
from particles.lattice.base import Lattice
from particles.lattice.grid import Grid
from particles.lattice.network import Network
from particles.scenario.inputs import Inputs
from particles.scenario.key_table import (
    KeyTable,
    Natural,
    NonNegative,
    Number,
    Positive,
    Whole,
    choose,
    folded,
    suggestion,
)
from particles.scenario.sources import GridSource

Place = tuple[NonNegative, ...]


class Initial(KeyTable):
    kind: str
    agents: Annotated[Natural, Field(le=limits.COUNTED_AGENTS)] | None = None

    @abstractmethod
    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        """The field, in any shape that has the lattice's cells in C order."""

    def _grid(self, lattice: Lattice) -> Grid:
        if not isinstance(lattice, Grid):
            raise InputError(
                f'kind = "{self.kind}" needs axes. On a network use uniform, random, point or file'
            )
        return lattice


class Uniform(Initial):
    mean: Positive = 1.0

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        return np.full(lattice.shape, self.mean)


class Random(Initial):
    low: NonNegative = 0.0
    high: Positive = 1.0

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low = {self.low:g} is above high = {self.high:g}")
        return self

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        return self.low + (self.high - self.low) * uniforms(key, lattice.cells)


class Noise(Initial):
    """White noise under a Gaussian low-pass filter of `sigma` cycles per side."""

    sigma: Positive = 4.0
    mean: Positive = 800.0
    rms: NonNegative = 280.0
    floor: NonNegative = 0.0

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        shape = self._grid(lattice).shape
        cycles = np.meshgrid(*(np.fft.fftfreq(n, 1 / n) for n in shape), sparse=True, indexing="ij")
        low_pass = np.exp(-sum(k**2 for k in cycles) / (2 * self.sigma**2))
        spectrum = np.fft.fftn(uniforms(key, lattice.cells).reshape(shape)) * low_pass
        spectrum.flat[0] = 0.0
        noise = np.fft.ifftn(spectrum).real
        return np.maximum(self.mean + self.rms * noise / (noise.std() or 1.0), self.floor)


class Gaussian(Initial):
    sigma: Positive = 10.0
    peak: Positive = 1000.0
    background: NonNegative = 0.0
    center: Place | None = None

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        grid = self._grid(lattice)
        squared = _squared_distance(grid, self.center or _middle(grid), "center")
        return self.background + self.peak * np.exp(-squared / (2 * self.sigma**2))


class Discs(Initial):
    radius: Positive = 10.0
    value: Positive = 255.0
    background: NonNegative = 0.0
    centers: Annotated[tuple[Place, ...], Field(min_length=1)] | None = None

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        grid = self._grid(lattice)
        diagonal = [tuple(n * tenths // 10 for n in grid.shape) for tenths in (3, 7)]
        distances = [_squared_distance(grid, c, "centers") for c in self.centers or diagonal]
        return np.where(np.min(distances, axis=0) < self.radius**2, self.value, self.background)


class Sine(Initial):
    """A plane wave, with `cycles` along the last axis or along each axis."""

    mean: Positive = 1000.0
    amplitude: NonNegative = 100.0
    cycles: tuple[Number, ...] | Number = 1.0

    @model_validator(mode="after")
    def _never_negative(self) -> Self:
        if self.amplitude > self.mean:
            raise ValueError(
                f"amplitude = {self.amplitude:g} is above mean = {self.mean:g}, "
                "so the field would be negative"
            )
        return self

    def cycles_by_axis(self, axes: int) -> tuple[float, ...]:
        cycles = self.cycles
        return cycles if isinstance(cycles, tuple) else (0.0,) * (axes - 1) + (cycles,)

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        grid = self._grid(lattice)
        cycles = self.cycles_by_axis(len(grid.shape))
        if len(cycles) != len(grid.shape):
            raise InputError(f"cycles needs one number, or one for each of {len(grid.shape)} axes")
        turns = np.zeros(grid.shape)
        for count, x, period in zip(cycles, grid.centres(grid.places()), grid.periods, strict=True):
            turns += count * x / period
        return self.mean + self.amplitude * np.sin(math.tau * turns)


class Point(Initial):
    value: Positive = 1000.0
    at: tuple[Whole, ...] | str | None = None

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        at = self.at if isinstance(self.at, str) else self.at or _middle(lattice)
        return self.value * only_at(lattice, at)


class File(Initial):
    path: GridSource

    def field(self, lattice: Lattice, key: np.uint64, inputs: Inputs) -> Floats:
        return inputs.grid_covering(lattice.shape, self.path, self.path.name)


KINDS: dict[str, type[Initial]] = {
    "uniform": Uniform,
    "random": Random,
    "noise": Noise,
    "gaussian": Gaussian,
    "discs": Discs,
    "sine": Sine,
    "point": Point,
    "file": File,
}


def _of_its_kind(given: object, info: ValidationInfo) -> object:
    if is_array(given):
        given = {"kind": "file", "path": given}
    if not isinstance(given, Mapping):
        return given
    kinds = [key for key in given if folded(key) == "kind"]
    if not kinds:
        raise ValueError(f"kind is missing. Choose from: {', '.join(KINDS)}")
    try:
        kind = choose(given[kinds[0]], KINDS)
    except ValueError as error:
        raise ValueError(f"kind {error}") from None
    return KINDS[kind].model_validate({**given, kinds[0]: kind}, context=info.context)


AnyInitial = Annotated[SerializeAsAny[Initial], BeforeValidator(_of_its_kind)]


def only_at(lattice: Lattice, at: tuple[int, ...] | str) -> Floats:
    """A field that is 1 in this cell or site, and 0 elsewhere."""
    field = np.zeros(lattice.shape)
    if isinstance(at, str):
        names = lattice.names if isinstance(lattice, Network) else []
        if at not in names:
            hint = suggestion(at, names[:50]) if names else "Give an index for each axis"
            raise InputError(f"at = {at!r} names no site. {hint}")
        at = (names.index(at),)
    _check_inside(lattice, at, "at")
    field[at] = 1.0
    return field


def _middle(lattice: Lattice) -> tuple[int, ...]:
    return tuple(n // 2 for n in lattice.shape)


def _check_inside(lattice: Lattice, place: Place, key: str) -> None:
    shape = lattice.shape
    if len(place) != len(shape) or any(x > n - 1 for x, n in zip(place, shape, strict=True)):
        raise InputError(
            f"{key} = {list(place)} is not on a lattice of shape {list(shape)}: "
            "give an index for each axis, counted from 0"
        )


def _squared_distance(grid: Grid, place: Place, key: str) -> Floats:
    _check_inside(grid, place, key)
    return grid.squared_distance([float(x) for x in grid.centres([np.array(i) for i in place])])
