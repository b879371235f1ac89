"""Which keys of a scenario get a slider, and how far each one goes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from particles.scenario import Phase, Setup, in_force

# The way to a value: from the phase in force, or from the top of the scenario through a list.
Key = tuple[str | int, ...]

_FEWEST_STEPS = 100  # from 0 to the top of a slider
_OTHER_KEYS = "exponent", "power", "threshold", "ceiling", "capacity", "radius", "delay"
_LEAST_TOPS = {"exponent": 2.0, "power": 4.0, "radius": 4.0}
_SENSED_KEYS = {
    "attractor": ("weight", "density_weight"),
    "signal": ("deposit", "decay", "diffusion", "background", "weight", "density_weight"),
}


@dataclass(frozen=True)
class Slider:
    key: Key
    group: str
    value: float
    low: float
    high: float
    step: float
    # On a slider for γ, the value of D, if the law is one in which the two can cancel.
    mark: float | None = None

    @property
    def label(self) -> str:
        name = str(self.key[-1])
        if self.key[-2:-1] == ("weights",):
            return name
        return {"D": "D, diffusion", "gamma": "γ, climbing"}.get(name, name.replace("_", " "))


def restarts(key: Key) -> bool:
    """Whether it leads from the top. A scenario can tell of no change there in mid-run."""
    return any(isinstance(part, int) for part in key)


def is_cyclic(setup: Setup) -> bool:
    return setup.scenario.repeat > 1 and len(setup.scenario.phase) > 1


def sliders_of(setup: Setup, tick: int, first: Setup) -> list[Slider]:
    """Values are those in force. Ranges are those of the `first` setup, so they stand still."""
    phases = setup.scenario.phase
    sliders: list[Slider] = []
    if is_cyclic(setup):
        for index, phase in enumerate(phases):
            sliders += _of_phase(setup, phase, first, ("phase", index), [f"Phase {index}"])
    else:
        sliders += _of_phase(setup, phases[setup.schedule.at(tick)[0]], first, (), [])
    return [*sliders, *_of_weights(setup, first)]


def _of_phase(
    setup: Setup, phase: Phase, first: Setup, way: Key, headings: list[str]
) -> Iterator[Slider]:
    z, firsts = setup.lattice.z, first.scenario.phase
    for population in setup.populations:
        own = ("species", population.name) if setup.scenario.species else ()
        group, law = ", ".join([*headings, *own[1:]]), population.under(phase)
        yield _slider((*way, *own, "D"), group, law.D, 1 / z)
        if law.rule != "exchange":
            yield _gamma_slider((*way, *own, "gamma"), group, law, first)
    group = ", ".join(headings) or ("All species" if setup.scenario.species else "")
    for name in _OTHER_KEYS:
        used = [getattr(one, name) for one in firsts if _uses(one, name)]
        if used and (value := getattr(phase, name)) is not None:
            yield _other_slider((*way, name), group, value, max(used), setup)
    for table, names in _SENSED_KEYS.items():
        now = in_force(getattr(setup.scenario, table), getattr(phase, table))
        given = [in_force(getattr(first.scenario, table), getattr(one, table)) for one in firsts]
        group = ", ".join([*headings, table.capitalize()])
        for name in names if now is not None else ():
            top = 4 * max(getattr(one, name) for one in given) or 1
            top = {"decay": min(top, 1), "diffusion": 1 / z}.get(name, top)
            yield _slider((*way, table, name), group, getattr(now, name), top)


def _uses(phase: Phase, name: str) -> bool:
    return bool(phase.changed(name)) or (name == "power" and phase.response == "saturating")


def _gamma_slider(key: Key, group: str, law: Phase, first: Setup) -> Slider:
    """It reaches past every legal D, unless γ has other units than D."""
    given = [one.under(phase).gamma for one in first.populations for phase in first.scenario.phase]
    largest = max(map(abs, given))
    has_other_units = any(phase.changed("exponent") for phase in first.scenario.phase)
    top = 3 * largest if has_other_units and largest else max(1.2 / first.lattice.z, 2 * largest)
    step = _step(top)
    low, high = (_on_step(end, step) for end in (min(-top / 3, 2 * min(given)), top))
    can_cancel = not (restarts(key) or law.changed("response", "exponent", "capacity"))
    return Slider(key, group, law.gamma, low, high, step, law.D if can_cancel else None)


def _other_slider(key: Key, group: str, value: float, largest: float, setup: Setup) -> Slider:
    name = str(key[-1])
    if name == "delay":  # No more of the past is kept than the scenario asked for.
        return Slider(key, group, value, 0, largest, 1)
    top = max(2 * largest, _LEAST_TOPS.get(name, 0))
    if name == "radius":
        top = min(top, max(setup.lattice.shape))
    return _slider(key, group, value, top, is_positive=name in ("power", "ceiling", "capacity"))


def _of_weights(setup: Setup, first: Setup) -> Iterator[Slider]:
    for k, (now, given) in enumerate(
        zip(setup.scenario.species, first.scenario.species, strict=True)
    ):
        for name, weight in (now.weights or {}).items():
            top = 2 * max((given.weights or {}).values()) or 1
            yield _slider(("species", k, "weights", name), f"{now.name} sense", weight, top)


def _slider(key: Key, group: str, value: float, top: float, *, is_positive: bool = False) -> Slider:
    step = _step(top)
    return Slider(
        key, group, value, step if is_positive else 0, max(_on_step(top, step), value), step
    )


def _step(top: float) -> float:
    return 10.0 ** math.floor(math.log10(top / _FEWEST_STEPS))


def _on_step(value: float, step: float) -> float:
    """Towards 0, so that the end of a slider is legal."""
    return float(f"{math.trunc(value / step * (1 + 1e-12)) * step:.12g}")
