"""The running mean and variance of an ensemble's density."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import xarray as xr

from particles import InputError
from particles.array_types import Floats
from particles.folders import read_arrays, write_arrays
from particles.host import free_memory, in_units
from particles.scenario import Setup, frame_count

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
        arrays = (self.replicates, self.mean.to_numpy(), self.squares, self.mean.dims, *labels)
        write_arrays(path, {f"arr_{k}": array for k, array in enumerate(arrays)})

    @classmethod
    def load(cls, path: Path) -> Self | None:
        """None if there are none, or if they are damaged, for they can be made again."""
        if not path.exists():
            return None
        try:
            replicates, mean, squares, dims, *labels = read_arrays(path.parent, path.name).values()
            mean_frames = xr.DataArray(mean, labels, dims.tolist())
        except ValueError:
            warnings.warn(f"{path} is damaged. Its runs are done again.", RuntimeWarning, 1)
            return None
        return cls(tuple(replicates.tolist()), mean_frames, squares)


def check_memory(setup: Setup) -> None:
    scenario, cells = setup.scenario, setup.lattice.cells * len(setup.species)
    needed = _COPIES * 8 * cells * frame_count(scenario)
    if needed > free_memory():
        raise InputError(
            f"The mean and variance of {frame_count(scenario):,} frames need about "
            f"{in_units(needed)} of memory, and {in_units(free_memory())} is free. "
            "Raise record.every to keep fewer"
        )
