"""The tables of a run: its transitions and its tracks. pandas is imported only to make one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from particles.array_types import Integers
from particles.kernels.bins import BIN, Sums
from particles.runs.frames import Frames
from particles.scenario.setup import Setup
from particles.simulation import World

if TYPE_CHECKING:
    import pandas as pd


def transitions_table(
    sums: Sequence[Mapping[int, Sums]], species: Sequence[str], z: int
) -> pd.DataFrame:
    """One row for each bin of each phase of each species. `attrs["z"]` tells a fit the cap."""
    import pandas as pd

    parts = [(k, phase, bins) for k, phases in enumerate(sums) for phase, bins in phases.items()]
    sizes = [len(bins) for _, _, bins in parts]
    rows = np.concatenate([np.zeros(0, BIN), *(bins for _, _, bins in parts)])
    table = pd.DataFrame(
        {
            "phase": np.repeat(np.array([phase for _, phase, _ in parts], np.int64), sizes),
            "c_i": rows["c_i"] / rows["trials"],
            "c_j": rows["c_j"] / rows["trials"],
            "trials": rows["trials"],
            "moves": rows["moves"],
        }
    )
    if len(species) > 1:
        codes = np.repeat(np.array([k for k, _, _ in parts], np.int64), sizes)
        table.insert(0, "species", pd.Series(pd.Categorical.from_codes(codes, pd.Index(species))))
    table.attrs["z"] = z
    return table


def transitions_of(world: World) -> pd.DataFrame:
    return transitions_table(world.move_sums(), world.setup.species, world.lattice.z)


def tracks_table(frames: Frames | None, setup: Setup) -> pd.DataFrame:
    """agent, tick, x[, y[, z]], sorted by agent and tick; with `species` if there are several.

    The frames must be in memory.
    """
    import pandas as pd

    lattice = setup.lattice
    places: Integers = np.zeros((0, 0), np.int64) if frames is None else np.asarray(frames.values)
    ticks: Integers = np.zeros(0, np.int64) if frames is None else np.asarray(frames.labels["tick"])
    species = places[:1].ravel().astype(np.int64) // lattice.cells
    cells = np.subtract(places.T, species[:, None] * lattice.cells, order="C").ravel()
    agents = np.arange(places.shape[1])
    columns = {"agent": np.repeat(agents, ticks.size), "tick": np.tile(ticks, agents.size)}
    codes = np.repeat(species, ticks.size) if len(setup.species) > 1 else None
    if (places[-1:] == (nowhere := len(setup.species) * lattice.cells)).any():
        is_there = places.T.ravel() != nowhere  # A removed agent's track ends.
        columns = {name: column[is_there] for name, column in columns.items()}
        cells, codes = cells[is_there], None if codes is None else codes[is_there]
    table = pd.DataFrame(columns | lattice.locate(cells), copy=False)
    if codes is not None:
        names = pd.Categorical.from_codes(codes, pd.Index(setup.species))
        table.insert(1, "species", pd.Series(names))
    return table
