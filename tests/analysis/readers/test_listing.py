import h5py
import numpy as np
import pytest

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, TIDY, check

OTHER = "id,frame,x,y\n5,0,1,1\n5,1,2,2\n"


@pytest.mark.parametrize(
    ("best", "others"),
    [
        ("v_fixed.csv", ["v.csv"]),
        ("v.csv", ["v_filtered.csv", "v.h5", "v_meta.pickle"]),
        ("trajectories.txt", ["trajectories_nogaps.txt", "trajectories.mat"]),
        ("gt/gt.txt", ["det/det.txt"]),
        ("Tracking_RealSpace_1.txt", ["Tracking_0.txt", "Stats_1.txt"]),
        ("trajectories/trajectories_csv/trajectories.csv", ["trajectories/trajectories.npy"]),
        ("session/trajectories/validated_tidy.csv", ["session/trajectories/with_gaps_tidy.csv"]),
    ],
)
def test_one_version_of_a_recording_is_read(write, best, others):
    check(read_tracks(write({best: TIDY} | dict.fromkeys(others, OTHER))), "tidy table")


def test_an_idtrackerai_session(write):
    folder = write({"session.json": "{}", "trajectories/a.txt": "", "accumulation/a.csv": OTHER})
    np.save(folder / "trajectories" / "trajectories.npy", {"trajectories": POSITIONS})
    with pytest.raises(InputError, match="idtrackerai_format"):
        read_tracks(folder)
    with h5py.File(folder / "trajectories" / "trajectories.h5", "w") as file:
        file["trajectories"] = POSITIONS
    check(read_tracks(folder), "idtracker.ai")
    check(read_tracks(folder / "trajectories"), "idtracker.ai")


def test_a_trackers_other_tables_are_passed_over(write):
    files = {
        "spots.csv": TIDY,
        "tracks.csv": "TRACK_INDEX,TRACK_ID,TRACK_X_LOCATION\n0,0,1.5\n",
        "x_alone.csv": "Position X,Unit,Time,TrackID,ID\n1.5,um,1,7,0\n",
    }
    check(read_tracks(write(files)), "tidy table")
