import numpy as np
import pytest

import particles
from analysis.readers import read_tracks
from particles import InputError


def simulate(lattice, tracks=6, out=None):
    scenario = {
        "seed": 1,
        "lattice": lattice,
        "initial": {"kind": "uniform", "agents": 6},
        "phase": [{"ticks": 12, "D": 0.1}],
        "record": {"every": 5, "tracks": tracks},
    }
    return particles.simulate(particles.Scenario.model_validate(scenario), out=out)


@pytest.mark.parametrize("shape", [[7], [4, 6], [1, 3, 4]])
def test_a_run_and_its_folder(tmp_path, shape):
    boundary = ["reflecting", "periodic", "periodic"][: len(shape)]
    run = simulate({"shape": shape, "boundary": boundary}, out=tmp_path / "run")
    axes = list("xyz"[: len(shape)])
    expected = run.tracks.query("tick < 12").sort_values(["agent", "tick"])
    for source in run, tmp_path / "run":
        tracks = read_tracks(source)
        assert list(tracks) == ["agent", "frame", *axes]
        assert tracks.frame.tolist() == [0, 1, 2] * 6
        np.testing.assert_array_equal(tracks[axes], expected[axes])
        periodic = [False, True, True][: len(shape)]
        assert tracks.attrs["lattice"] == {"shape": shape, "periodic": periodic}


def test_the_track_table_alone(tmp_path):
    run = simulate({"shape": [4, 6]}, out=tmp_path / "run")
    run.tracks.to_csv(tmp_path / "t.csv")
    for path in tmp_path / "t.csv", tmp_path / "run" / "tracks.parquet":
        assert read_tracks(path).equals(read_tracks(run))


def test_hexagons_are_given_their_centres():
    run = simulate({"shape": [4, 6], "geometry": "hexagonal"})
    tracks = read_tracks(run)
    rows = run.tracks.query("tick < 12").sort_values(["agent", "tick"])
    np.testing.assert_allclose(tracks.x, rows.x + rows.y % 2 / 2)
    np.testing.assert_allclose(tracks.y, rows.y * np.sqrt(0.75))
    assert "lattice" not in tracks.attrs


def test_a_run_without_tracks():
    with pytest.raises(InputError, match=r"record\.tracks"):
        read_tracks(simulate({"shape": [4, 6]}, tracks=0))


def test_several_runs_are_trials_on_one_lattice(tmp_path):
    for name in "ab":
        run = simulate({"shape": [4, 6], "disc": 2}, out=tmp_path / name)
    tracks = read_tracks(tmp_path)
    assert tracks.trial.tolist() == ["a"] * 18 + ["b"] * 18
    assert tracks.attrs["lattice"] == read_tracks(run).attrs["lattice"]
    assert tracks.attrs["lattice"]["masked"]
