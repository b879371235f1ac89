"""idtracker.ai's array of (frame, individual, xy), as .npy or in HDF5."""

from pathlib import Path

import numpy as np

from analysis.readers.formats.hdf5 import has_datasets, open_hdf5
from analysis.readers.observations import AXES, Observations
from analysis.readers.request import NoTracks, Request
from particles.files import NPY_MARK, first_bytes, map_array


def recognises(path: Path, request: Request) -> bool:
    return _is_npy(path) or has_datasets(path, "trajectories")


def read(path: Path, request: Request) -> Observations:
    request.refuse_columns("an array of trajectories")
    if _is_npy(path):
        array = map_array(path, "Save a plain array of numbers.")
    else:
        with open_hdf5(path) as file:
            array = np.asarray(file["trajectories"], dtype=np.float64)
    if array.ndim != 3 or array.shape[2] not in (2, 3):
        raise request.refusal(
            f"the array has shape {array.shape}, not (frames, individuals, 2 or 3). "
            "Reshape it, or save a table as CSV.",
            NoTracks,
        )
    taken = {"agent": "axis 1", "frame": "axis 0"}
    taken |= {axis: f"[:, :, {index}]" for index, axis in enumerate(AXES[: array.shape[2]])}
    names = [str(number) for number in range(array.shape[1])]
    seen = Observations.from_array("idtracker.ai", names, array, taken)
    seen.notes.append(f"The array is taken as {len(array):,} frames of {len(names):,} individuals.")
    return seen


def _is_npy(path: Path) -> bool:
    return first_bytes(path).startswith(NPY_MARK)
