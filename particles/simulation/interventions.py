"""Changes by hand between ticks. Each gives a new world, so one that is refused harms nothing."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from particles.array_types import Floats, Integers, Positions, State
from particles.errors import InputError
from particles.files.held import HeldGrid
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.scenario.budget import check_room_for
from particles.scenario.laws import check_laws
from particles.scenario.model import Scenario
from particles.scenario.sensed_tables import Attractor
from particles.scenario.start import Start
from particles.simulation.alterations import Alterations, Walkers
from particles.simulation.placing import Place, added, field_on, removed
from particles.simulation.world import World


def with_attractor(world: World, field: ArrayLike) -> World:
    setup, scenario = world.setup_now, world.scenario
    if "attractor" in setup.engine.meaningless_tables:
        raise InputError(f"the {scenario.engine} engine has no use for an attractor")
    attractor = field_on(world.lattice, field, "the attractor") * world.lattice.is_open
    if scenario.attractor is None:  # Until now, it has been as if the field were 0.
        flat = Attractor(path=HeldGrid(np.zeros(world.lattice.shape)))
        scenario = scenario.model_copy(update={"attractor": flat})
    start = replace(setup.start, attractor=attractor)
    next_phase = 0 if scenario.repeat > 1 else setup.schedule.at(world.tick)[0]
    check_laws(setup.with_scenario(scenario).with_start(start), world.response, next_phase)
    state = _state_of(world)
    return _successor(world, scenario, start, _walkers_of(world), state, "replaced the attractor")


def with_more_agents(world: World, agents: ArrayLike, at: Place, species: str | None) -> World:
    gains = added(world.setup, _generator(world), agents, at, species)
    check_room_for(world.setup, (world.density + gains).sum(axis=1).tolist())
    return _repopulated(world, gains, "added", species)


def with_fewer_agents(
    world: World, agents: ArrayLike | None, at: Place, species: str | None
) -> World:
    losses = removed(world.setup, _generator(world), world.density, agents, at, species)
    return _repopulated(world, -losses, "removed", species)


def _repopulated(world: World, gains: Floats, verb: str, species: str | None) -> World:
    state, walkers, density = _state_of(world), _walkers_of(world), world.density + gains
    generator = _generator(world, stream=1)
    for k, engine in enumerate(world.engines):
        state[f"engine.{k}.density"] = density[k]
        if world.scenario.engine == "agents" and gains[k].any():  # Others hold only tracers.
            positions, followed = _renumbered(
                engine.positions, engine.followed, gains[k], generator
            )
            state[f"engine.{k}.positions"] = positions
            walkers[k] = Walkers(positions.size, followed)
    if world.tick == 0:  # What came before the start is the start.
        state["history"] = state["history"].copy()
        state["history"][:, : len(density)] = density
    start = world.setup_now.start
    start = replace(start, totals=np.maximum(start.totals, density.sum(axis=1)).tolist())
    what = f"{verb} {abs(gains.sum()):,.15g} {species or 'agents'}"
    return _successor(world, world.scenario, start, walkers, state, what)


def _renumbered(
    positions: Positions, followed: Integers, gains: Floats, generator: np.random.Generator
) -> tuple[Positions, Integers]:
    """Newcomers are numbered last. Who goes from a cell is drawn by lot, followed or not."""
    if gains.sum() > 0:
        newcomers = np.repeat(np.arange(gains.size, dtype=np.uint32), gains.astype(np.int64))
        return np.concatenate([positions, newcomers]), followed
    at_risk = generator.permutation(np.flatnonzero((gains < 0)[positions]))
    at_risk = at_risk[np.argsort(positions[at_risk], kind="stable")]
    cells = positions[at_risk]
    place_in_cell = np.arange(cells.size) - np.searchsorted(cells, cells)
    gone = np.sort(at_risk[place_in_cell < -gains[cells]])
    numbers = np.where(np.isin(followed, gone), -1, followed - np.searchsorted(gone, followed))
    return np.delete(positions, gone), numbers


def _state_of(world: World) -> State:
    if world.failure is not None:
        raise world.failure
    world.close_statistics()
    return world.state()


def _walkers_of(world: World) -> list[Walkers]:
    return [Walkers(engine.positions.size, engine.followed) for engine in world.engines]


def _generator(world: World, stream: int = 0) -> np.random.Generator:
    """It depends on the seed and on how many interventions came before, so a script replays."""
    key = philox_key(world.scenario.seed or 0, Purpose.INTERVENTIONS, stream, len(world.log))
    return np.random.Generator(np.random.Philox(key=int(key)))


def _successor(
    world: World, scenario: Scenario, start: Start, walkers: list[Walkers], state: State, what: str
) -> World:
    altered = Alterations(start, walkers, (*world.log, (world.tick, what)))
    return world.rebuilt(scenario, altered, state)
