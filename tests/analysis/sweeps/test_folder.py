"""A sweep started again in its folder."""

import re

import pandas as pd
import pytest

import analysis
import particles
from analysis.sweeps import folder
from particles.folders import locked
from tests.support.damage import flip_bit
from tests.support.sweeps import GAMMA, NO_FIT, SMALL, write_field


def test_only_what_is_missing_is_run(sweep, performed):
    sweep()
    grown = sweep({GAMMA: [0.03, 0.02, 0.01]}, replicates=2)
    assert sorted(performed) == sorted(grown["seed"])
    fresh = sweep({GAMMA: [0.03, 0.02, 0.01]}, replicates=2, out=None)
    pd.testing.assert_frame_equal(grown, fresh, check_exact=True)


def test_a_drawn_seed_is_kept(sweep, small, performed):
    small.write_text(SMALL.replace("seed = 7", ""))
    first = sweep()
    assert list(sweep()["seed"]) == list(first["seed"])
    assert len(performed) == 2
    assert list(sweep(force=True)["seed"]) != list(first["seed"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"changes": {"phase.0.D": 0.1}}, "different scenario"),
        ({"changes": {"seed": 8}}, "with seed 7"),
        ({"vary": {"phase.0.D": [0.1]}}, f"varies {GAMMA}"),
    ],
)
def test_another_sweep_needs_force(sweep, out, options, message):
    before = sweep()
    with pytest.raises(particles.InputError, match=message):
        sweep(**options)
    pd.testing.assert_frame_equal(pd.read_parquet(out / "results.parquet"), before)
    assert not sweep(**options, force=True).equals(before)


@pytest.mark.parametrize("name", ["field.csv", "other.csv"])
def test_a_changed_input_file_is_refused(sweep, small, name):
    write_field(small.with_name("other.csv"))
    sweep({"initial.path": ["other.csv"]})
    write_field(small.with_name(name), scale=2)
    with pytest.raises(particles.InputError, match="input files have changed"):
        sweep({"initial.path": ["other.csv"]})


def test_a_strangers_folder_and_a_busy_one_are_left_alone(sweep, small, out):
    with pytest.raises(particles.InputError, match="left alone"):
        sweep(out=small.parent, force=True)
    sweep()
    for force in (False, True):
        with locked(out), pytest.raises(particles.InputError, match="another process"):
            sweep(force=force)


def test_a_report_of_another_table_is_not_left_behind(sweep, out):
    sweep()
    (out / "report.html").touch()
    sweep()
    assert (out / "report.html").exists()
    sweep(replicates=2)
    assert not (out / "report.html").exists()


def test_force_keeps_the_users_files(sweep, out):
    sweep()
    (out / "figures").mkdir()
    mine = [out / name for name in ("notes.txt", "inputs/mine.csv", "figures/stability.png")]
    for path in mine:
        path.write_text("mine")
    sweep(replicates=2)
    analysis.sweep("two-cells", replicates=1, overrides=NO_FIT, out=out, force=True, report=False)
    assert [path.read_text() for path in mine] == ["mine"] * 3
    assert not (out / "inputs/field.csv").exists()


def test_a_later_release_goes_on_if_its_draws_are_the_same(sweep, monkeypatch, performed):
    first = sweep()
    monkeypatch.setattr(folder, "provenance", lambda: {"weber-particles": "9.0"})
    pd.testing.assert_frame_equal(sweep(), first)
    assert len(performed) == 2
    monkeypatch.setattr(folder, "DRAWS", folder.DRAWS + 1)
    with pytest.raises(particles.InputError, match="whose seeds give other runs"):
        sweep()


@pytest.mark.parametrize("name", ["results.parquet", "results.csv", "inputs/field.csv"])
def test_a_damaged_result_or_input_is_named_and_changes_no_number(sweep, out, name):
    whole = sweep()
    flip_bit(out / name, 803)
    with pytest.warns(RuntimeWarning, match=f"{name} is missing, or has changed"):
        pd.testing.assert_frame_equal(sweep(), whole, check_exact=True)
    pd.testing.assert_frame_equal(pd.read_parquet(out / "results.parquet"), whole)


@pytest.mark.parametrize("key", ["seed", "digest", "keys", "ticks"])
def test_a_damaged_marker_is_named(sweep, out, key):
    sweep()
    marker = out / "sweep.json"
    value = re.search(rb'"%b": \W*' % key.encode(), marker.read_bytes()).end()
    flip_bit(marker, 8 * value)
    with pytest.raises(particles.InputError, match=r"damaged: sweep\.json"):
        sweep()
