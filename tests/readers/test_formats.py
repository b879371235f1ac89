import json
import pickle
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from particles.errors import InputError

# Three frames of two animals, of which the first is lost in the middle frame.
POSITIONS = np.array([[[1, 2], [7, 8]], [[np.nan, np.nan], [9, 10]], [[5, 6], [11, 12]]])
ROWS = [[0, 0, 1, 2], [0, 2, 5, 6], [1, 0, 7, 8], [1, 1, 9, 10], [1, 2, 11, 12]]
REAL = Path(__file__).parents[3] / "shared" / "tracks"


def check(tracks, format, unit=None):
    assert tracks.to_numpy().tolist() == ROWS
    assert (tracks.attrs["format"], tracks.attrs["unit"]) == (format, unit)
    json.dumps(tracks.attrs)


@pytest.mark.parametrize(
    "header", ["time,x0,y0,x1,y1", "t,X_0,Y_0,X_1,Y_1", "seconds,0.x,0.y,1.x,1.y"]
)
def test_wide(from_text, header):
    check(from_text(f"{header}\n0,1,2,7,8\n0.04,nan,nan,9,10\n0.08,5,6,11,12\n"), "wide table")


def test_wide_without_time_keeps_an_empty_row_as_a_gap(from_text):
    tracks = from_text("ann_x,ann_y,bo_x,bo_y\n1,2,3,4\n1,2,3,4\n,,,\n1,2,3,4\n")
    assert tracks.agent.tolist() == ["ann"] * 3 + ["bo"] * 3
    assert tracks.frame.tolist() == [0, 1, 3] * 2


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("x1,y1,x2,x3,y3", "'2' has no y"),
        ("when,x1,y1,x2,y2", "as frame"),
        ("id,x1,y1,x2,y2", "as frame"),
    ],
)
def test_unclear_wide_tables(from_text, header, message):
    with pytest.raises(InputError, match=message):
        from_text(f"{header}\n0,1,2,7,8\n")


def test_idtrackerai(tmp_path):
    np.save(tmp_path / "t.npy", POSITIONS)
    with h5py.File(tmp_path / "t.h5", "w") as file:
        file["trajectories"] = POSITIONS
    check(read_tracks(tmp_path / "t.npy"), "idtracker.ai")
    check(read_tracks(tmp_path / "t.h5"), "idtracker.ai")


def test_pickles_are_refused(tmp_path):
    np.save(tmp_path / "t.npy", {"trajectories": POSITIONS})
    (tmp_path / "t.data").write_bytes(pickle.dumps(POSITIONS))
    for name in "t.npy", "t.data":
        with pytest.raises(InputError, match=r"pickle.*Export"):
            read_tracks(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.npy", b"\x93NUMPY\x01"),
        ("t.h5", b"\x89HDF\r\n\x1a\n0"),
        ("t.parquet", b"PAR1000"),
        ("t_id0.npz", b"PK\x03\x04"),
    ],
)
def test_damaged_files(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        read_tracks(tmp_path / name)


@pytest.mark.parametrize("kind", ["npz", "csv"])
def test_trex(tmp_path, kind):
    data = tmp_path / "data"
    data.mkdir()
    for number, (x, y) in enumerate(POSITIONS.transpose(1, 2, 0)):
        fields = {"frame": [0, 1, 2], "missing": np.isnan(x) * 1, "X": x + 1, "Y": y + 1}
        fields |= {"X#wcentroid": np.nan_to_num(x, nan=3), "Y#wcentroid": np.nan_to_num(y, nan=4)}
        if kind == "npz":
            np.savez(data / f"tank_id{number}.npz", **fields)
        else:
            pd.DataFrame(fields).to_csv(data / f"tank_id{number}.csv", index=False)
    np.savez(data / "tank_posture_id0.npz", frames=[0])
    first = data / f"tank_id0.{kind}"
    check(read_tracks(tmp_path), "TRex")
    (data / f"pond_id0.{kind}").write_bytes(first.read_bytes())
    with pytest.raises(InputError, match="several videos"):
        read_tracks(data)
    check(read_tracks(first), "TRex")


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
    assert read_tracks(tmp_path / "t.h5", bodypart="head").x.tolist() == [101, 105, 109, 111]
    with pytest.raises(InputError, match="head, thorax"):
        read_tracks(tmp_path / "t.h5", bodypart="tail")


def test_deeplabcut(from_text, tmp_path):
    text = (
        "scorer,s,s,s,s,s,s,s,s,s\n"
        "individuals,0,0,0,1,1,1,single,single,single\n"
        "bodyparts,nose,nose,nose,nose,nose,nose,nest,nest,nest\n"
        "coords,x,y,likelihood,x,y,likelihood,x,y,likelihood\n"
        "0,1,2,0.9,7,8,1,0,0,1\n1,3,4,0.1,9,10,1,0,0,1\n2,5,6,0.9,11,12,1,,,\n"
    )
    check(from_text(text), "DeepLabCut", "px")
    assert len(from_text(text, min_likelihood=0)) == 6
    frame = pd.read_csv(tmp_path / "t.csv", header=[0, 1, 2, 3], index_col=0)
    check(read_tracks(frame), "DeepLabCut", "px")


def test_trackmate(from_text):
    header = (
        "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
        "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
        "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
        ",,,(quality),(micron),(micron),(micron),(sec),\n"
        "ID9,9,,1,50,50,0,0,0\n"
    )
    spots = [f"ID{n},{n},{a},1,{x},{y},0,{f / 2},{f}\n" for n, (a, f, x, y) in enumerate(ROWS)]
    check(from_text(header + "".join(spots)), "TrackMate", "micron")


def test_petrack(from_text):
    header = "# PeTrack project: a.pet\n# framerate: 25 fps\n# id frame x/cm y/cm z/cm\n"
    body = "".join(f"{a} {f} {x} {y} {170 + a}\n" for a, f, x, y in ROWS)
    check(from_text(header + body), "PeTrack", "cm")


MOVEBANK = "event-id,visible,timestamp,location-long,location-lat,individual-local-identifier\n"


@pytest.mark.parametrize(("west", "east"), [(10, 10.01), (179.995, -179.995)])
def test_movebank(from_text, west, east):
    tracks = from_text(
        f'{MOVEBANK}1,true,2024-01-01 00:00:00.000,{west},45,"Ada"\n'
        f'2,true,2024-01-01 01:00:12.000,{east},45,"Ada"\n'
        f'3,true,2024-01-01 02:00:03.000,{east},45.01,"Ada"\n'
        f'4,false,2024-01-01 03:00:00.000,0,0,"Ada"\n'
        f'5,true,2024-01-01 04:00:00.000,,,"Ada"\n'
    )
    assert (tracks.attrs["format"], tracks.attrs["unit"]) == ("Movebank", "m")
    assert tracks.frame.tolist() == [0, 1, 2]
    # At 45°, a degree of longitude is 78,847 m and one of latitude 111,132 m.
    moves = tracks[["x", "y"]].diff()[1:]
    np.testing.assert_allclose(moves, [[788.47, 0], [0, 1111.32]], atol=0.1)


@pytest.mark.parametrize(("fix", "message"), [("10,95", "not a longitude"), ("100,0", "flat map")])
def test_fixes_that_cannot_be_projected(from_text, fix, message):
    with pytest.raises(InputError, match=message):
        from_text(f"{MOVEBANK}1,true,2024-01-01,10,0,a\n2,true,2024-01-02,{fix},a\n")


@pytest.mark.skipif(not REAL.is_dir(), reason="the real tracking files are not beside the project")
@pytest.mark.parametrize(
    ("folder", "format", "agents", "positions", "axes"),
    [
        ("locusts-trex", "TRex", 15, 65_724, "xy"),
        ("fish100-idtrackerai-npy", "idtracker.ai", 100, 28_256, "xy"),
        ("mosquito-swarm-3d", "tidy table", 36, 29_999, "xyz"),
        ("bottleneck-juelich", "PeTrack", 75, 63_110, "xy"),
        ("termites-sleap", "SLEAP", 10, 1_169, "xy"),
    ],
)
def test_real_files(folder, format, agents, positions, axes):
    tracks = read_tracks(REAL / folder)
    assert (tracks.attrs["format"], tracks.agent.nunique()) == (format, agents)
    assert (len(tracks), list(tracks)) == (positions, ["agent", "frame", *axes])
    assert (tracks.groupby("agent").frame.diff().dropna() == 1).mean() > 0.9
    pd.testing.assert_frame_equal(read_tracks(min((REAL / folder).iterdir())), tracks)
