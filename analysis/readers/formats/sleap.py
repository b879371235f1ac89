"""SLEAP's analysis HDF5."""

import json
from pathlib import Path

import numpy as np

from analysis.readers.formats.hdf5 import has_datasets, open_hdf5
from analysis.readers.observations import Observations
from analysis.readers.poses import follow_one_part
from analysis.readers.request import Request

# Newer files name their axes in the attribute "dims".
_STORED = '["track", "xy", "node", "frame"]'
_WANTED = ("frame", "track", "node", "xy")


def recognises(path: Path, request: Request) -> bool:
    return has_datasets(path, "tracks", "node_names")


def read(path: Path, request: Request) -> Observations:
    request.refuse_columns("a SLEAP analysis file")
    with open_hdf5(path) as file:
        stored = json.loads(file["tracks"].attrs.get("dims", _STORED))
        poses = np.asarray(file["tracks"], dtype=np.float64)
        poses = poses.transpose([stored.index(axis) for axis in _WANTED])
        parts = [name.decode() for name in file["node_names"]]
        names = [name.decode() for name in file.get("track_names", [])]
        scores = np.asarray(file.get("tracking_scores", [1]), dtype=np.float64)
    # Without tracking, SLEAP writes no names, and sleap-io numbers the places in each frame's list.
    numbered = names == [f"track_{number}" for number in range(len(names))]
    untracked = not names or (numbered and not np.nan_to_num(scores).any())
    names = names or ["0"]
    if poses.shape[1:] != (len(names), len(parts), 2) or not parts:
        raise request.refusal(
            f"'tracks' does not fit {len(names)} track(s) and {len(parts)} node(s). "
            "Track the animals in SLEAP, and export the analysis HDF5 again."
        )
    if len(set(names)) < len(names):
        names = [f"{name} ({number})" for number, name in enumerate(names)]
    seen = follow_one_part("SLEAP", names, parts, poses, request)
    seen.untracked = untracked
    return seen
