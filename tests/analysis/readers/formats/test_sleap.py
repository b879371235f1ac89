import json

import h5py
import numpy as np
import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, check


@pytest.mark.parametrize("dims", [None, ["frame", "track", "node", "xy"]])
def test_sleap(tmp_path, dims):
    poses = np.stack([POSITIONS + 100, POSITIONS], axis=2)
    poses[0, 1, 0] = np.nan
    with h5py.File(tmp_path / "t.h5", "w") as file:
        file["tracks"] = poses if dims else poses.transpose(1, 3, 2, 0)
        file["node_names"], file["track_names"] = [b"head", b"thorax"], [b"0", b"1"]
        if dims:
            file["tracks"].attrs["dims"] = json.dumps(dims)
    check(read_tracks(tmp_path / "t.h5"), "SLEAP", "px")
    assert read_tracks(tmp_path / "t.h5", bodypart="head").x.tolist() == [101.5, 105, 109, 111]
    with pytest.raises(InputError, match="head, thorax"):
        read_tracks(tmp_path / "t.h5", bodypart="tail")


def analysis_file(path, positions, names, scores=np.nan):
    with h5py.File(path, "w") as file:
        file["tracks"] = positions[:, :, None].transpose(1, 3, 2, 0)
        file["node_names"], file["track_names"] = [b"head"], names
        file["tracking_scores"] = np.full(positions.shape[1::-1], scores)
    return path


@pytest.mark.parametrize("names", [[], [b"track_0", b"track_1"]])
def test_untracked_animals(tmp_path, names):
    rng = np.random.default_rng(0)
    walks = rng.normal(size=(60, 2, 2)).cumsum(axis=0) + np.array([[100], [300]])
    shuffled = np.array([rng.permutation(frame) for frame in walks])
    slots = max(len(names), 1)
    with pytest.raises(InputError, match=r"not tracked.*Run tracking"):
        read_tracks(analysis_file(tmp_path / "t.h5", shuffled[:, :slots], names))
    with pytest.warns(TracksWarning, match="no sign of tracking"):
        assert len(read_tracks(analysis_file(tmp_path / "t.h5", walks[:, :slots], names))) > 0


def test_tracks_with_scores_raise_no_doubt(tmp_path):
    path = analysis_file(tmp_path / "t.h5", POSITIONS, [b"track_0", b"track_1"], scores=0.9)
    check(read_tracks(path), "SLEAP", "px", ("track_0", "track_1"))
