import warnings

import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from tests.analysis.readers.known import ROWS, check, notes


def table(positions):
    frames, animals, _ = positions.shape
    frame, agent = np.divmod(np.arange(frames * animals), animals)
    x, y = positions.reshape(-1, 2).T
    return pd.DataFrame({"id": agent, "frame": frame, "x": x, "y": y})


def test_z_is_a_dimension_only_if_it_changes():
    tracks = pd.DataFrame(ROWS, columns=["id", "frame", "x", "y"])
    check(read_tracks(tracks.assign(z=[1.7, np.nan, 1.8, 1.8, 1.8])), "tidy table")
    assert read_tracks(tracks.assign(z=range(5))).z.tolist() == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("marker", [0, -1])
@pytest.mark.parametrize("decimals", [0, 2])
@pytest.mark.parametrize("lost", [slice(0, 5), slice(20, 21), slice(30, None), slice(None)])
def test_a_marker_for_absent(marker, decimals, lost):
    walks = (np.random.default_rng(0).normal(size=(50, 3, 2)).cumsum(axis=0) + 90).round(decimals)
    walks[lost, 1] = marker
    tracks = read_tracks(table(walks))
    assert len(tracks) == 150 - len(walks[lost])
    assert f"at ({marker}, {marker})" in notes(tracks)


@pytest.mark.parametrize("every", [1, 10])
@pytest.mark.parametrize("edge", ["open", "wall", "periodic"])
@pytest.mark.parametrize("cell", [1, 0.25])
def test_the_origin_of_a_lattice_is_a_place(every, edge, cell):
    warnings.filterwarnings("ignore", ".*as long as the arena")  # as a wrap is
    for seed in range(3):
        moves = np.array([[0, 0], [0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
        walks = np.random.default_rng(seed).choice(moves, (100, 8)).cumsum(axis=0)[::every]
        walks = {"open": walks, "wall": np.abs(walks), "periodic": walks % 30}[edge]
        assert len(read_tracks(table(walks * cell))) == walks.size // 2


def test_tracks_that_all_start_at_the_origin():
    walks = np.random.default_rng(0).normal(size=(50, 3, 2)).cumsum(axis=0)
    assert len(read_tracks(table(walks - walks[0]))) == 150
