import json
from pathlib import Path

import pandas as pd
import pytest

from analysis.readers import read_tracks
from particles import InputError

SHARED = Path(__file__).parents[4] / "shared"
REAL, CASES = SHARED / "tracks", SHARED / "cases" / "tracks"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not beside the project")


@pytest.mark.parametrize("source", [7, [], [pd.DataFrame()]])
def test_what_is_no_source(source):
    with pytest.raises(InputError, match="tracks are read from a path"):
        read_tracks(source)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "format", "agents", "positions", "columns"),
    [
        ("locusts-trex", "TRex", 15, 65_724, "x y"),
        ("fish100-idtrackerai-npy", "idtracker.ai", 100, 28_256, "x y"),
        ("mosquito-swarm-3d", "tidy table", 36, 29_999, "x y z"),
        ("bottleneck-juelich", "PeTrack", 75, 63_110, "x y"),
        ("termites-sleap", "SLEAP", 10, 1_169, "x y"),
        ("whirligigs/50-Y.csv", "X and Y matrices", 46, 2236 * 46, "x y"),
        ("whirligigs", "X and Y matrices", 46 + 96, 2236 * 46 + 1001 * 96 - 1, "trial x y"),
        ("flies-two-trials", "tidy table", 38, 38 * 14_400 - 399, "trial x y"),
        ("zebrafish-three-trackers/zebrafish_video_idtracked.txt", "idTracker", 5, 68_557, "x y"),
        ("zebrafish-three-trackers/zebrafish_video_toxtracked.txt", "ToxTrac", 11, 58_923, "x y"),
    ],
)
def test_real_files(name, format, agents, positions, columns):
    tracks = read_tracks(REAL / name)
    animals = tracks.groupby([column for column in ("trial", "agent") if column in tracks])
    assert (tracks.attrs["format"], len(animals), len(tracks)) == (format, agents, positions)
    assert list(tracks.drop(columns=["agent", "frame"])) == columns.split()
    assert (animals.frame.diff().dropna() == 1).mean() > 0.9


@needs_shared
@pytest.mark.slow
def test_the_cases_with_known_answers():
    for name, expected in json.loads((CASES / "expected.json").read_text()).items():
        tracks = read_tracks(CASES / name)
        trials = tracks.get("trial", 0 * tracks.frame)
        counts = len(tracks.groupby([trials, "agent"])), len(tracks), trials.nunique()
        assert counts == (expected["agents"], expected["rows"], expected.get("groups", 1)), name
        row = expected["first_row"]
        assert (tracks.agent[0], tracks.frame[0]) == (row["agent"], row["frame"]), name
        place = pytest.approx((row["x"], row["y"]), abs=expected.get("tolerance", 0))
        assert (tracks.x[0], tracks.y[0]) == place, name


@pytest.mark.parametrize("header", ["frame x1 y1", "trial id time x y"])
def test_an_empty_table(header):
    with pytest.raises(InputError, match="no rows"):
        read_tracks(pd.DataFrame(columns=header.split()))
