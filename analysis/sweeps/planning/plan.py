"""Every point of a sweep, checked and packed before anything runs."""

import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.sweeps.planning.packed import PackedScenario, packed
from analysis.sweeps.planning.varied import (
    Grid,
    Values,
    Vary,
    canonical,
    grid_from,
    run_seed,
    spelt,
)
from particles import InputError, Scenario, limits, load_scenario
from particles.scenario import Setup, Sweep, setup_of, validate

Source = Scenario | str | os.PathLike[str]


@dataclass(frozen=True)
class Point:
    """`scenario` is None where the values make no valid scenario, and `error` says why."""

    values: Values
    scenario: PackedScenario | None
    error: str = ""


@dataclass(frozen=True)
class PlannedRun:
    """One run of a sweep, and so one row of its table."""

    point: Point
    replicate: int
    seed: int

    @property
    def name(self) -> str:
        return canonical([self.point.values, self.replicate])


@dataclass(frozen=True)
class Plan:
    """`setup` and `base` are of the scenario before it is varied."""

    setup: Setup
    base: PackedScenario
    grid: Grid
    replicates: int
    points: list[Point]

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    def runs(self, seed: int) -> Iterator[PlannedRun]:
        for point, replicate in itertools.product(self.points, range(self.replicates)):
            own = point.values.get("seed")
            derived = run_seed(seed, point.values, replicate)
            yield PlannedRun(point, replicate, own if isinstance(own, int) else derived)


def plan_of(
    source: Source, vary: Vary | None, replicates: int | None, overrides: Mapping[str, object]
) -> Plan:
    load = _loader(source, overrides)
    scenario = load({})
    pinned = {spelt(key, scenario) for key in overrides}
    own = (scenario.sweep if vary is None else None) or Sweep()
    if not (vary or own.vary or own.replicates > 1 or replicates is not None):
        raise InputError(
            "There is nothing to sweep. Give --vary KEY=V1,V2,... or --replicates N, or add a "
            "[sweep] table to the scenario"
        )
    grid = grid_from(own.vary if vary is None else vary, scenario)
    if vary is not None and (both := pinned & grid.keys()):
        raise InputError(f"{min(both)} is both set and varied: choose one")
    grid = {key: values for key, values in grid.items() if key not in pinned}
    replicates = own.replicates if replicates is None else replicates
    _check_size(grid, replicates)
    contents: dict[bytes, bytes] = {}
    points = [
        _point(load, dict(zip(grid, values, strict=True)), contents)
        for values in itertools.product(*grid.values())
    ]
    if not any(point.scenario for point in points):
        raise InputError(f"No point of this sweep is valid. At the first: {points[0].error}")
    return Plan(setup_of(scenario), packed(scenario, contents), grid, int(replicates), points)


def check_count(name: str, count: object, most: int) -> None:
    if not (isinstance(count, int | np.integer) and 1 <= count <= most):
        raise InputError(f"{name} should be a whole number from 1 to {most:,}, not {count!r}")


def _check_size(grid: Grid, replicates: int) -> None:
    check_count("replicates", replicates, limits.SWEEP_RUNS)
    if "seed" in grid and replicates > 1:
        raise InputError("A varied seed is used as it is, so replicates would all be the same run")
    runs = math.prod(map(len, grid.values())) * int(replicates)
    if runs > limits.SWEEP_RUNS:
        raise InputError(
            f"This sweep has {runs:,} runs, and at most {limits.SWEEP_RUNS:,} fit. "
            "Use fewer values or replicates, or split it"
        )


def _loader(source: Source, overrides: Mapping[str, object]) -> Callable[[Values], Scenario]:
    """Values go into the scenario as it was written, just as `weber run --set` puts them."""
    if not isinstance(source, Scenario):
        return lambda values: load_scenario(source, {**overrides, **values})
    data = source.model_dump(mode="json", exclude_unset=True)
    return lambda values: validate(data, {**overrides, **values}, origin="scenario", folder=Path())


def _point(
    load: Callable[[Values], Scenario], values: Values, contents: dict[bytes, bytes]
) -> Point:
    try:
        return Point(values, packed(load(values), contents))
    except InputError as error:
        return Point(values, None, str(error))
