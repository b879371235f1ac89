"""From what a user asks for, to how many agents each cell gains or loses: [species, cell]."""

import numpy as np
from numpy.typing import ArrayLike

from particles.array_types import Floats
from particles.errors import InputError
from particles.files.grids import checked_grid
from particles.files.held import real_array
from particles.kernels.sampling.multinomial import scatter
from particles.lattice import Lattice
from particles.scenario.initial import only_at
from particles.scenario.inputs import check_covers
from particles.scenario.key_table import suggestion
from particles.scenario.setup import Setup

# A cell by its indices, a site by its name, a field or mask, or anywhere.
Place = ArrayLike | None
# NumPy's limit for drawing without replacement.
_MOST_IN_A_DRAW = 10**9 - 1


def added(
    setup: Setup, generator: np.random.Generator, agents: ArrayLike, at: Place, species: str | None
) -> Floats:
    gains = np.zeros((len(setup.species), setup.lattice.cells))
    k = _one_species(setup, species)
    if np.ndim(agents):
        gains[k] = _for_each_cell(setup, agents, at)
        return gains
    number, weights = _number(setup, agents), _weights(setup.lattice, at)
    if setup.engine.is_stochastic:
        gains[k] = scatter(int(number), weights, generator.integers(2**64, dtype=np.uint64))
    else:
        gains[k] = number * weights / weights.sum()
    return gains


def removed(
    setup: Setup,
    generator: np.random.Generator,
    density: Floats,
    agents: ArrayLike | None,
    at: Place,
    species: str | None,
) -> Floats:
    """A number of agents is drawn by lot from all who are there. The mean field loses a share."""
    if agents is not None and np.ndim(agents):
        losses = added(setup, generator, agents, at, species)
        if (short := np.count_nonzero(losses > np.maximum(density, 0))) > 0:
            raise InputError(f"agents: {short:,} cells hold fewer than are to be removed from them")
        return losses
    there: Floats = np.maximum(density, 0) * (_weights(setup.lattice, at) > 0)
    if species is not None:
        there *= (np.arange(len(there)) == _one_species(setup, species))[:, None]
    total = there.sum()
    if agents is None or (number := _number(setup, agents)) == total:
        return there
    if number > total * (1 if setup.engine.is_stochastic else 1 + 1e-12):
        raise InputError(f"{number:,.15g} agents cannot be removed: only {total:,.15g} are there")
    if not setup.engine.is_stochastic:
        return there * min(1.0, number / total)
    if total > _MOST_IN_A_DRAW:
        raise InputError(
            f"agents can be drawn by lot from at most {_MOST_IN_A_DRAW:,}, and {total:,.0f} are "
            "there. Give an array with the number to remove from each cell"
        )
    drawn = generator.multivariate_hypergeometric(there.astype(np.int64).ravel(), int(number))
    return drawn.reshape(there.shape).astype(np.float64)


def field_on(lattice: Lattice, given: ArrayLike, called: str) -> Floats:
    field = checked_grid(real_array(given, called), called)
    check_covers(field, lattice.shape, called)
    if not field.sum() < 1e280:
        raise InputError(f"{called} is too large to compute with. Scale it down")
    return field.ravel()


def _one_species(setup: Setup, name: str | None) -> int:
    names = setup.species
    if name is None and len(names) > 1:
        raise InputError(f"species is missing. Choose from: {', '.join(names)}")
    if name is not None and name not in names:
        raise InputError(f"no species is called {name!r}. {suggestion(name, names)}")
    return 0 if name is None else names.index(name)


def _number(setup: Setup, given: ArrayLike) -> float:
    number, most = real_array(given, "agents"), setup.engine.most_agents
    is_whole = not (setup.engine.is_stochastic and np.isfinite(number) and number % 1.0)
    if number.dtype == bool or not (0 <= number <= most and is_whole):
        kind = "whole number" if setup.engine.is_stochastic else "number"
        raise InputError(f"agents should be a {kind} from 0 to {most:,.15g}, not {given!r}")
    return float(number)


def _for_each_cell(setup: Setup, agents: ArrayLike, at: Place) -> Floats:
    if at is not None:
        raise InputError("an array of agents already says where they are: leave out at")
    counts = field_on(setup.lattice, agents, "agents")
    if setup.engine.is_stochastic and (counts % 1).any():
        raise InputError("agents should hold whole numbers. To scatter by a field, give it as at")
    if counts[~setup.lattice.is_open].any():
        raise InputError("agents: some stand in walls. Make the array 0 there")
    return counts


def _weights(lattice: Lattice, at: Place) -> Floats:
    if at is None:
        weights = np.ones(lattice.cells)
    elif isinstance(at, str):
        weights = only_at(lattice, at).ravel()
    elif (given := real_array(at, "at")).ndim > 1 or given.size > len(lattice.shape):
        weights = field_on(lattice, given, "at")
    elif given.dtype == bool or not (np.isfinite(given) & (given >= 0)).all() or (given % 1).any():
        raise InputError(f"at = {at!r} is no cell: give a whole number from 0 for each axis")
    else:
        weights = only_at(lattice, tuple(map(int, given.ravel()))).ravel()
    if not (weights := weights * lattice.is_open).any():
        raise InputError("at covers no open cell")
    return weights
