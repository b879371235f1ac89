"""Every point of a sweep, checked and packed before anything runs."""

import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from analysis.sweeps.planning.functions import (
    GivenMeasures,
    PackedFunction,
    packed_function,
    packed_measures,
)
from analysis.sweeps.planning.packed import PackedScenario, packed
from analysis.sweeps.planning.response import (
    Use,
    check_compiles,
    use_in,
    uses_that_act,
    without_custom,
)
from analysis.sweeps.planning.varied import (
    ArrayLabel,
    Grid,
    Points,
    Values,
    Vary,
    canonical,
    check_keys,
    chosen_from,
    grid_from,
    run_seed,
    spelt,
)
from particles import InputError, Scenario, limits, load_scenario
from particles.kernels import ResponseFunction
from particles.scenario import Setup, Sweep, setup_of, validate

Source = Scenario | str | os.PathLike[str]


@dataclass(frozen=True)
class Point:
    """`scenario` is None where the values make no valid scenario, and `error` says why.

    `use` is None where no response function acts.
    """

    values: Values
    scenario: PackedScenario | None
    error: str = ""
    use: Use | None = None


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
    """`setup` and `base` are of the scenario before it is varied.

    The points are every combination of a chosen point with the values of the grid.
    """

    setup: Setup
    base: PackedScenario
    chosen: list[Values]
    grid: Grid
    replicates: int
    points: list[Point]
    response: PackedFunction | None
    measures: tuple[PackedFunction, ...]

    @property
    def keys(self) -> list[str]:
        return list(self.points[0].values)

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    def runs(self, seed: int) -> Iterator[PlannedRun]:
        for point, replicate in itertools.product(self.points, range(self.replicates)):
            own = point.values.get("seed")
            derived = run_seed(seed, point.values, replicate)
            yield PlannedRun(point, replicate, own if isinstance(own, int) else derived)


def plan_of(
    source: Source,
    vary: Vary | None,
    replicates: int | None,
    overrides: Mapping[str, object],
    *,
    points: Points | None = None,
    response: ResponseFunction | None = None,
    measures: GivenMeasures | None = None,
) -> Plan:
    load = _loader(source, overrides)
    scenario = load({})
    pinned = {spelt(key, scenario) for key in overrides}
    if vary is None and points is None:
        own = scenario.sweep or Sweep()
        chosen, grid = _own_values(own, scenario, pinned)
    else:
        own = Sweep()
        chosen = [] if points is None else chosen_from(points, scenario)
        grid = grid_from({} if vary is None else vary, scenario)
    if not (chosen or grid or own != Sweep() or replicates is not None):
        raise InputError(
            "There is nothing to sweep. Give --vary KEY=V1,V2,... or --replicates N, or add a "
            "[sweep] table to the scenario"
        )
    keys = [*(chosen[0] if chosen else ()), *grid]
    check_keys(keys)
    if both := pinned.intersection(keys):
        raise InputError(f"{min(both)} is both set and varied: choose one")
    replicates = own.replicates if replicates is None else replicates
    _check_size(keys, max(1, len(chosen)) * math.prod(map(len, grid.values())), replicates)
    if response is not None:
        check_compiles(response)
    contents: dict[bytes, bytes] = {}
    combinations = (
        one | dict(zip(grid, values, strict=True))
        for one in chosen or [{}]
        for values in itertools.product(*grid.values())
    )
    return Plan(
        setup_of(scenario),
        packed(scenario, contents),
        chosen,
        grid,
        int(replicates),
        _checked([_point(load, one, contents, response is not None) for one in combinations]),
        None if response is None else packed_function(response),
        packed_measures(measures),
    )


def _own_values(own: Sweep, scenario: Scenario, pinned: set[str]) -> tuple[list[Values], Grid]:
    """Those of the scenario's `[sweep]` table, but for the keys that are set to one value."""
    chosen = chosen_from(own.points, scenario) if own.points else []
    free = [{key: one[key] for key in one if key not in pinned} for one in chosen]
    distinct = {canonical(one): one for one in free if one}
    grid = grid_from(own.vary, scenario)
    return list(distinct.values()), {key: grid[key] for key in grid if key not in pinned}


def check_count(name: str, count: object, most: int) -> None:
    if not (isinstance(count, int | np.integer) and 1 <= count <= most):
        raise InputError(f"{name} should be a whole number from 1 to {most:,}, not {count!r}")


def _check_size(keys: list[str], points: int, replicates: int) -> None:
    check_count("replicates", replicates, limits.SWEEP_RUNS)
    if "seed" in keys and replicates > 1:
        raise InputError("A varied seed is used as it is, so replicates would all be the same run")
    runs = points * int(replicates)
    if runs > limits.SWEEP_RUNS:
        raise InputError(
            f"This sweep has {runs:,} runs, and at most {limits.SWEEP_RUNS:,} fit. "
            "Use fewer values or replicates, or split it"
        )


def _loader(source: Source, overrides: Mapping[str, object]) -> Callable[[Values], Scenario]:
    """Values go into the scenario as it was written, just as `weber run --set` puts them."""
    if not isinstance(source, Scenario):
        return lambda values: load_scenario(source, {**overrides, **values})
    data = _with_lists(source.model_dump(exclude_unset=True))
    return lambda values: validate(data, {**overrides, **values}, origin="scenario", folder=Path())


def _with_lists(data: Any) -> Any:
    """Tuples cannot be changed. A dump as JSON has none, but spells out every array."""
    if isinstance(data, dict):
        return {key: _with_lists(inner) for key, inner in data.items()}
    return [_with_lists(inner) for inner in data] if isinstance(data, tuple) else data


def _point(
    load: Callable[[Values], Scenario], values: Values, contents: dict[bytes, bytes], responds: bool
) -> Point:
    try:
        scenario = load({k: v.array if isinstance(v, ArrayLabel) else v for k, v in values.items()})
        use = use_in(scenario) if responds else None
        if use and not use.has_gamma:
            scenario = without_custom(scenario)
        return Point(values, packed(scenario, contents), use=use)
    except InputError as error:
        return Point(values, None, str(error))


def _checked(points: list[Point]) -> list[Point]:
    if not any(point.scenario for point in points):
        raise InputError(f"No point of this sweep is valid. At the first: {points[0].error}")
    uses = {point.use for point in points if point.use}
    acting = uses_that_act(uses) if uses else set()
    return [point if point.use in acting else replace(point, use=None) for point in points]
