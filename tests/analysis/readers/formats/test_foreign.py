import pickle

import h5py
import numpy as np
import pytest

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS


def test_pickles_are_refused(tmp_path):
    np.save(tmp_path / "t.npy", {"trajectories": POSITIONS})
    (tmp_path / "t.data").write_bytes(pickle.dumps(POSITIONS))
    for name in "t.npy", "t.data":
        with pytest.raises(InputError, match=r"pickle.*Export"):
            read_tracks(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("t.slp", b"\x89HDF\r\n\x1a\n", "SLEAP project.*Export Analysis"),
        ("t.mat", b"MATLAB 5.0 MAT-file\0", "MATLAB.*Export CSV"),
        ("t.data", b"MATLAB 7.3 MAT-file\0", "MATLAB.*Export CSV"),
        ("tracking.db", b"SQLite format 3\0", "SQLite.*Export"),
        ("t.xml", b'<?xml version="1.0"?>\n<TrackMate version="7">', "TrackMate.*export"),
        ("t.mp4", b"\0\0\0\x18ftyp", "a video"),
    ],
)
def test_known_files_are_named(write, name, content, message):
    with pytest.raises(InputError, match=message):
        read_tracks(write({name: content}) / name)


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (["df_with_missing"], "DeepLabCut.*pickle.*save_as_csv"),
        (["frames", "instances", "points"], "SLEAP project"),
        (["weather"], "HDF5, but neither"),
    ],
)
def test_other_hdf5(tmp_path, groups, message):
    with h5py.File(tmp_path / "t.h5", "w") as file:
        for name in groups:
            file.create_group(name)
    with pytest.raises(InputError, match=message):
        read_tracks(tmp_path / "t.h5")
