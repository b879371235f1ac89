"""The rules that join one table of a scenario to another."""

from particles import limits
from particles.errors import InputError
from particles.lattice import Lattice
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.scenario.frames import frame_count
from particles.scenario.key_table import suggestion
from particles.scenario.keys import ScenarioKeys


def check_consistency(scenario: ScenarioKeys, lattice: Lattice) -> None:
    _check_sizes(scenario, lattice)
    _check_engine(scenario)
    _check_phase_tables(scenario)
    _check_rates(scenario, lattice)


def _check_sizes(scenario: ScenarioKeys, lattice: Lattice) -> None:
    most_cells = min(limits.CELLS, limits.EDGES // lattice.z)
    if lattice.cells > most_cells:
        raise InputError(
            f"lattice.shape has {lattice.cells:,} cells, more than memory is expected to hold. "
            f"At most {most_cells:,} fit"
        )
    if scenario.ticks > limits.TICKS:
        raise InputError(f"the run has {scenario.ticks:,} ticks, and at most {limits.TICKS:,} fit")
    frames = frame_count(scenario)
    if frames > limits.FRAMES:
        raise InputError(
            f"record.every gives {frames:,} frames, and at most {limits.FRAMES:,} fit: "
            f"set it to {-(-scenario.ticks // (limits.FRAMES - 1)):,} or more"
        )
    most_tracks = limits.TRACK_ROWS // (frames * max(1, len(scenario.species)))
    if scenario.record.tracks > most_tracks:
        raise InputError(f"record.tracks: at most {most_tracks:,} fit in {frames:,} frames")
    for index, phase in enumerate(scenario.phase):
        if phase.radius > max(lattice.shape):
            raise InputError(
                f"phase.{index}.radius = {phase.radius:g} is wider than the lattice: "
                f"at most {max(lattice.shape)} fits"
            )


def _check_phase_tables(scenario: ScenarioKeys) -> None:
    names = [one.name for one in scenario.species]
    for index, phase in enumerate(scenario.phase):
        for name in (phase.species or {}).keys() - names:
            mend = suggestion(name, names) if names else "The scenario has no [[species]]"
            raise InputError(f"phase.{index}.species: no species is called '{name}'. {mend}")
        for key in phase.changed("attractor", "signal"):
            if getattr(scenario, key) is None:
                raise InputError(f"phase.{index}.{key} means nothing without the table [{key}]")


def _check_rates(scenario: ScenarioKeys, lattice: Lattice) -> None:
    rates = {f"phase.{k}.D": phase.D for k, phase in enumerate(scenario.phase)}
    rates |= {f"species.{k}.D": one.D or 0.0 for k, one in enumerate(scenario.species)}
    for k, phase in enumerate(scenario.phase):
        own = (phase.species or {}).items()
        rates |= {f"phase.{k}.species.{name}.D": one.D or 0.0 for name, one in own}
        if phase.signal is not None:
            rates[f"phase.{k}.signal.diffusion"] = phase.signal.diffusion or 0.0
    if scenario.signal is not None:
        rates["signal.diffusion"] = scenario.signal.diffusion
    for key, D in rates.items():
        if 1 / lattice.z < D:
            raise InputError(
                f"{key} = {D:g} is above 1/z = {1 / lattice.z:.6g}, where z = {lattice.z} is the "
                "number of neighbours: lower it"
            )
    for key in ("D", "gamma"):
        if scenario.species and all(one.changed(key) for one in scenario.species):
            for index, phase in enumerate(scenario.phase):
                if phase.changed(key):
                    raise InputError(
                        f"phase.{index}.{key} is not used: every species has its own. Set theirs "
                        f"for this phase, as in species.{scenario.species[0].name}.{key}"
                    )
    if any(phase.rule == "exchange" for phase in scenario.phase):
        for index, one in enumerate(scenario.species):
            if one.gamma:
                raise InputError(f"species.{index}.gamma means nothing under the exchange rule")


def _check_engine(scenario: ScenarioKeys) -> None:
    engine = ENGINE_TRAITS[scenario.engine]
    unused = [key for key in engine.meaningless_tables if getattr(scenario, key)]
    for index, phase in enumerate(scenario.phase):
        unused += [f"phase.{index}.{key}" for key in phase.changed(*engine.meaningless_keys)]
    if scenario.record.transitions and not engine.is_stochastic:
        unused.append("record.transitions")
    if unused:
        raise InputError(
            f"the {scenario.engine} engine has no use for {', '.join(unused)}: "
            "remove that, or choose another engine"
        )
