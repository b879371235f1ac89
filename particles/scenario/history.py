"""A scenario cut to the ticks that were really run, for simulations that are stepped by hand."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from particles.errors import InputError
from particles.scenario.complaints import complaints
from particles.scenario.consistency import check_consistency
from particles.scenario.key_table import folded
from particles.scenario.model import Scenario
from particles.scenario.overrides import merged, with_overrides
from particles.scenario.phase import Phase
from particles.scenario.schedule import schedule_of
from particles.scenario.setup import Setup


def until(scenario: Scenario, tick: int) -> Scenario:
    """The scenario that stops at `tick`. Phases keep their numbers."""
    cycles, rest = divmod(tick, scenario.ticks // scenario.repeat)
    if tick in (0, scenario.ticks):
        return scenario
    if scenario.repeat > 1 and rest == 0:
        return scenario.model_copy(update={"repeat": cycles})
    return scenario.model_copy(update={"phase": _lived(scenario, tick), "repeat": 1})


def changed_at(setup: Setup, tick: int, keys: Mapping[str, Any]) -> Scenario:
    """The phases up to `tick`, and then the one in force with `keys` changed."""
    if "ticks" in keys:
        raise InputError("ticks cannot be changed: a changed phase lasts as long as you advance")
    scenario, (index, left) = setup.scenario, setup.schedule.at(tick)
    remaining = max(1, min(left, scenario.ticks - tick))
    table = scenario.phase[index].model_dump(exclude_defaults=True) | {"ticks": remaining}
    for key, value in keys.items():
        table = merged(table, with_overrides({}, {f"new.{key}": value})["new"])
    try:
        phase = Phase.model_validate(table)
    except ValidationError as error:
        raise InputError("\n".join(complaints(error))) from None
    alone = scenario.model_copy(update={"phase": (phase,), "repeat": 1})
    try:
        check_consistency(alone, setup.lattice)
    except InputError as error:
        raise InputError(str(error).replace("phase.0.", "")) from None
    return alone.model_copy(update={"phase": (*_lived(scenario, tick), phase)})


def unheeded(setup: Setup, keys: Mapping[str, Any]) -> Iterator[str]:
    """A warning for each rate in `keys` that some species of the last phase do not follow."""
    phase, given = setup.scenario.phase[-1], {folded(key) for key in keys}
    for key in ("D", "gamma") if "species" not in given else ():
        value = getattr(phase, key)
        names = [one.name for one in setup.populations if getattr(one.under(phase), key) != value]
        if folded(key) in given and names:
            own = {name: {key: value} for name in names}
            yield (
                f"{key} = {value:g} does not reach {', '.join(names)}, whose own {key} comes "
                f"first. To change that too, add species={own!r}"
            )


def _lived(scenario: Scenario, until_tick: int) -> tuple[Phase, ...]:
    schedule, phases, tick = schedule_of(scenario), [], 0
    while tick < until_tick:
        index, left = schedule.at(tick)
        phase, ticks = scenario.phase[index], min(left, until_tick - tick)
        phases.append(phase if phase.ticks == ticks else phase.model_copy(update={"ticks": ticks}))
        tick += ticks
    return tuple(phases)
