"""A scenario cut to the ticks that were really run, for simulations that are stepped by hand."""

from collections.abc import Mapping
from typing import Any

from particles.errors import InputError
from particles.scenario.load import revise
from particles.scenario.model import Scenario
from particles.scenario.phase import Phase
from particles.scenario.schedule import schedule_of


def until(scenario: Scenario, tick: int) -> Scenario:
    """The scenario that stops at `tick`. Phases keep their numbers."""
    cycles, rest = divmod(tick, scenario.ticks // scenario.repeat)
    if tick in (0, scenario.ticks):
        return scenario
    if scenario.repeat > 1 and rest == 0:
        return scenario.model_copy(update={"repeat": cycles})
    return scenario.model_copy(update={"phase": _lived(scenario, tick), "repeat": 1})


def changed_at(scenario: Scenario, tick: int, keys: Mapping[str, Any]) -> Scenario:
    """The phases up to `tick`, and then the one in force with `keys` changed."""
    if "ticks" in keys:
        raise InputError("ticks cannot be changed: a changed phase lasts as long as you advance")
    index, left = schedule_of(scenario).at(tick)
    remaining = max(1, min(left, scenario.ticks - tick))
    phase = scenario.phase[index].model_dump(exclude_defaults=True) | {"ticks": remaining}
    overrides = {"phase": [phase], "repeat": 1} | {f"phase.0.{k}": v for k, v in keys.items()}
    phases = _lived(scenario, tick) + revise(scenario, overrides).phase
    return scenario.model_copy(update={"phase": phases, "repeat": 1})


def _lived(scenario: Scenario, until_tick: int) -> tuple[Phase, ...]:
    schedule, phases, tick = schedule_of(scenario), [], 0
    while tick < until_tick:
        index, left = schedule.at(tick)
        ticks = min(left, until_tick - tick)
        phases.append(scenario.phase[index].model_copy(update={"ticks": ticks}))
        tick += ticks
    return tuple(phases)
