"""`infer` on data that are too few, wrongly described, or real."""

import math

import numpy as np
import pandas as pd
import pytest

import analysis
from particles import InputError
from tests.analysis.inference import real_tracks
from tests.analysis.inference.datasets import (
    gliders,
    social,
    table_of,
)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: gliders(0, agents=2), "Too few animals: at most 2"),
        (lambda: social(0, agents=5, lattice={"shape": [30, 30]}), "Too few animals meet"),
        (lambda: gliders(0, agents=4, frames=20), "Record for longer"),
        (lambda: social(0, ticks=3), "Too few frames"),
        (lambda: table_of(np.zeros((50, 4, 2))), "0 move"),
        (lambda: table_of(np.array([[[0.5]], [[7.25]]])), "Too few animals"),
    ],
)
def test_too_little_gives_a_reason_and_no_number(make, reason):
    result = analysis.infer(make())
    assert math.isnan(result.fit.gamma.value)
    assert math.isnan(result.p_social)
    assert all(answer.startswith("These data cannot tell") for answer in result.answers.values())
    assert reason in result.verdict
    assert (result.social, result.law) == ("unknown", "undecided")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cell": 0}, "cell is 0"),
        ({"cell": math.nan}, "cell is nan"),
        ({"cell": 1e-9}, "larger cell"),
        ({"step": 0}, "step is 0"),
        ({"step": 2.5}, "whole number"),
        ({"step": 50}, "from 1 to 49"),
        ({"seed": -1}, "seed"),
        ({"periodic": "z"}, "from x, y"),
        ({"shape": "both"}, "uphill"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        analysis.infer(gliders(0, agents=3, frames=50), **options)


def test_rounding_errors_in_a_rigid_formation_are_no_response():
    tracks = gliders(0, agents=10, frames=400)
    result = analysis.infer(
        tracks.assign(x=1.1 * tracks.agent + tracks.frame / 100, y=tracks.agent**2)
    )
    assert result.social == "unknown"
    assert "follows exactly from the last" in result.verdict


def test_tracks_without_a_single_step_are_refused():
    with pytest.raises(InputError, match="two frames in a row"):
        analysis.infer(pd.DataFrame({"agent": [1, 2], "frame": [0, 1], "x": [0.5, 1.5]}))


def test_a_table_that_was_read_keeps_its_history_when_edited(tmp_path):
    gliders(0, agents=3, frames=50).rename(columns={"agent": "id"}).to_csv(tmp_path / "t.csv")
    tracks = analysis.read_tracks(tmp_path / "t.csv")
    with pytest.raises(InputError, match=r"t\.csv: step is"):
        analysis.infer(tracks.sample(frac=1, random_state=0), step=99)


@pytest.mark.slow
@pytest.mark.skipif(
    not real_tracks.present(), reason="the real tracks are not beside the repository"
)
@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("50 whirligigs", {"social"}),
        ("100 whirligigs", {"social"}),
        ("100 fish", {"social"}),
        *(
            (f"zebrafish by {name}", {"social", "cue possible"})
            for name in ("Tracktor", "idTracker", "ToxTrac")
        ),
        ("locusts", {"none"}),
        ("termites", {"none", "unknown"}),
    ],
)
def test_real_animals(name, levels):
    result = analysis.infer(real_tracks.read(name))
    assert result.social in levels
    assert result.law == "weber" if "whirligigs" in name else result.law != "absolute"
    assert result.p_social == max(result.p_place, result.p_cue)
