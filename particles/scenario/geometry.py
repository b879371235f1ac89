"""The `[lattice]` table, and the lattice that it describes."""

import functools
from collections.abc import Callable
from typing import Annotated

from pydantic import Field, field_validator

from particles import limits
from particles.errors import InputError
from particles.lattice import Grid, Hexagonal, Lattice, Network, Square
from particles.scenario.inputs import Inputs
from particles.scenario.key_table import KeyTable, Natural, Positive, choose, one_of
from particles.scenario.sources import EdgeSource, GridSource

Shape = tuple[int, ...]
_BOUNDARIES = ("periodic", "reflecting")
# Each takes the table, the shape of the initial file if that is needed, and the input files.
GEOMETRIES: dict[str, Callable[["LatticeTable", Shape | None, Inputs], Lattice]] = {}


class LatticeTable(KeyTable):
    geometry: Annotated[str, one_of(GEOMETRIES)] = "square"
    shape: Annotated[tuple[Natural, ...], Field(min_length=1, max_length=3)] | None = None
    boundary: str | tuple[str, ...] = "periodic"
    mask: GridSource | None = None
    disc: Positive | None = None
    edges: EdgeSource | None = None

    @field_validator("boundary", mode="before")
    @classmethod
    def _known_boundaries(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            return tuple(choose(name, _BOUNDARIES) for name in value)
        return choose(value, _BOUNDARIES)


def build_grid(
    kind: type[Grid], table: LatticeTable, field_shape: Shape | None, inputs: Inputs
) -> Grid:
    if table.edges is not None:
        raise InputError('lattice.edges needs geometry = "network"')
    shape = table.shape or field_shape
    if shape is None and table.mask is not None:
        shape = inputs.grid(table.mask).shape
    if shape is None:
        raise InputError("lattice.shape is missing: add, say, [lattice] shape = [64, 64]")
    boundary = table.boundary
    boundaries = (boundary,) * len(shape) if isinstance(boundary, str) else boundary
    if len(boundaries) != len(shape):
        raise InputError(
            f"lattice.boundary has {len(boundaries)} entries for {len(shape)} axes: "
            "give one for each axis, or a single word for all"
        )
    mask = None
    if table.mask is not None:
        picture = inputs.grid_covering(shape, table.mask, "lattice.mask")
        mask = picture.ravel() > picture.max() / 2
    return kind(shape, tuple(name == "periodic" for name in boundaries), mask, table.disc)


def _build_hexagons(table: LatticeTable, field_shape: Shape | None, inputs: Inputs) -> Grid:
    lattice = build_grid(Hexagonal, table, field_shape, inputs)
    if len(lattice.shape) != 2:
        raise InputError("lattice.shape needs two axes, [rows, columns], for hexagons")
    rows = lattice.shape[0]
    if lattice.periodic[0] and rows % 2:
        raise InputError(
            f"lattice.shape: {rows} rows of hexagons cannot be periodic, because the first and "
            f"last would not interlock. Use an even number, such as {rows + 1}"
        )
    return lattice


def _build_network(table: LatticeTable, _field_shape: Shape | None, inputs: Inputs) -> Network:
    if table.edges is None:
        raise InputError("lattice.edges is missing: a network needs an edge list")
    for key in table.changed("shape", "boundary", "mask", "disc"):
        raise InputError(f"lattice.{key} means nothing on a network: remove it")
    network = Network(*inputs.edges(table.edges))
    if network.z > limits.DEGREE:
        raise InputError(
            f"lattice.edges: a site has {network.z:,} edges, and at most {limits.DEGREE:,} fit"
        )
    return network


GEOMETRIES.update(
    square=functools.partial(build_grid, Square), hexagonal=_build_hexagons, network=_build_network
)
