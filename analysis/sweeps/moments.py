"""The running mean and variance of an ensemble's density."""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import xarray as xr

from particles import InputError, Scenario
from particles.array_types import Floats
from particles.folders import replacing
from particles.host import free_memory, in_units
from particles.scenario import frame_count, setup_of

# The moments, old and new, with the runs that wait their turn and the temporaries of an update.
_COPIES = 8


@dataclass(frozen=True)
class Moments:
    """Welford's sums. Their last bits depend on order, so replicates are added in theirs."""

    replicates: tuple[int, ...]
    mean: xr.DataArray
    squares: Floats

    @classmethod
    def of(cls, replicate: int, density: xr.DataArray) -> Self:
        return cls((replicate,), density.astype(np.float64), np.zeros(density.shape))

    def plus(self, replicate: int, density: xr.DataArray) -> Self:
        values, replicates = density.to_numpy(), (*self.replicates, replicate)
        step = values - self.mean.to_numpy()
        mean = self.mean.to_numpy() + step / len(replicates)
        squares = self.squares + step * (values - mean)
        return type(self)(replicates, self.mean.copy(data=mean), squares)

    def to_dataset(self, seed: int) -> xr.Dataset:
        count = len(self.replicates)
        variance = self.mean.copy(data=self.squares / (count - 1 or np.nan))
        facts = {"replicates": count, "seed": seed}
        return xr.Dataset({"mean": self.mean, "variance": variance}, attrs=facts)

    def save(self, path: Path) -> None:
        labels = [np.array(self.mean[dim].to_numpy().tolist()) for dim in self.mean.dims]
        dims = np.array(self.mean.dims)
        with replacing(path) as file:
            np.savez(file, self.replicates, self.mean, self.squares, dims, *labels)

    @classmethod
    def load(cls, path: Path) -> Self | None:
        """None if there are none, or if they are damaged, for they can be made again."""
        try:
            with np.load(path, allow_pickle=False) as stored:
                replicates, mean, squares, dims, *labels = stored.values()
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None
        return cls(tuple(replicates.tolist()), xr.DataArray(mean, labels, dims.tolist()), squares)


def check_memory(scenario: Scenario) -> None:
    cells = setup_of(scenario).lattice.cells * max(1, len(scenario.species))
    needed = _COPIES * 8 * cells * frame_count(scenario)
    if needed > free_memory():
        raise InputError(
            f"The mean and variance of {frame_count(scenario):,} frames need about "
            f"{in_units(needed)} of memory, and {in_units(free_memory())} is free. "
            "Raise record.every to keep fewer"
        )
