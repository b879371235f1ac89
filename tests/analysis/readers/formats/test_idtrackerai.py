import h5py
import numpy as np

from analysis.readers import read_tracks
from tests.analysis.readers.known import POSITIONS, check


def test_idtrackerai(tmp_path):
    np.save(tmp_path / "t.npy", POSITIONS)
    with h5py.File(tmp_path / "t.h5", "w") as file:
        file["trajectories"] = POSITIONS
    check(read_tracks(tmp_path / "t.npy"), "idtracker.ai")
    check(read_tracks(tmp_path / "t.h5"), "idtracker.ai")
