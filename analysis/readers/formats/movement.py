"""The xarray datasets of the `movement` package, in memory or saved as netCDF."""

from pathlib import Path

import numpy as np

from analysis.readers.observations import Observations
from analysis.readers.poses import follow_one_part
from analysis.readers.request import ForeignFormat, Request
from analysis.readers.sheets.dates import since_1970

_DIMENSIONS = ("time", "individual", "keypoint", "space")


def recognises(path: Path, request: Request) -> bool:
    return path.suffix.lower() == ".nc"


def read(path: Path, request: Request) -> Observations:
    import xarray as xr

    try:
        dataset = xr.load_dataset(path)
    except (OSError, ValueError, ImportError) as error:
        raise ForeignFormat(
            f"{path} is netCDF that xarray cannot open here. If it is not damaged, install netCDF4."
        ) from error
    return read_dataset(dataset, request)


def read_dataset(source: object, request: Request) -> Observations:
    import xarray as xr

    if isinstance(source, xr.DataArray):
        source = source.to_dataset(name="position")
    if not isinstance(source, xr.Dataset):
        raise request.refusal(
            "tracks are read from a path, a list of paths, a DataFrame, a run or a movement "
            "dataset. Give one."
        )
    request.refuse_columns("a movement dataset")
    # The names were plural before movement 0.17.
    dataset = source.rename({f"{d}s": d for d in _DIMENSIONS if f"{d}s" in source.dims})
    dimensions = set(dataset["position"].dims) if "position" in dataset else set()
    if not {"time", "space"} <= dimensions <= set(_DIMENSIONS) or dataset.sizes["space"] > 3:
        raise request.refusal(
            f"a movement dataset has 'position' over {', '.join(_DIMENSIONS)}. Select one of "
            "each further dimension, such as a view."
        )
    position = dataset["position"]
    is_deeplabcut = source.attrs.get("source_software") == "DeepLabCut" and "confidence" in dataset
    if is_deeplabcut:
        position = position.where(~(dataset["confidence"] < request.min_likelihood))
    position = position.expand_dims([name for name in _DIMENSIONS if name not in dimensions])
    if set(map(str, position["space"].to_numpy())) <= set("xyz"):
        position = position.sortby("space")
    names, parts = ([str(n) for n in position[d].to_numpy()] for d in ("individual", "keypoint"))
    poses = np.asarray(position.transpose(*_DIMENSIONS), dtype=np.float64)
    time = position["time"].to_series()
    seconds = since_1970(time) if time.dtype.kind == "M" else time.to_numpy(np.float64)
    if "keypoint" in position.coords or "keypoint" in dimensions:
        seen = follow_one_part("movement", names, parts, poses, request, seconds)
    else:
        taken = {"agent": "individual"} | dict.fromkeys("xyz"[: poses.shape[3]], "position")
        seen = Observations.from_array("movement", names, poses[:, :, 0], taken, seconds)
    seen.columns["frame"] = "time"
    seen.counts_frames = source.attrs.get("time_unit") == "frames"
    seen.unit = dataset["position"].attrs.get("space_unit") or source.attrs.get("space_unit")
    if is_deeplabcut:
        seen.notes.append(f"Points with a likelihood below {request.min_likelihood:g} are missing.")
    return seen
