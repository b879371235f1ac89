"""Replacing a folder removes what we wrote, and only that."""

import base64
import json

import pytest

from particles import InputError
from particles.folders import (
    FIGURES,
    INPUTS,
    REPORT,
    FolderKind,
    fresh_output,
    replace_files,
    write_json,
)

KIND = FolderKind("test", "summary.json", (REPORT, FIGURES, INPUTS, "frames.zarr"))


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def visible(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in paths
        if not path.name.startswith(".weber")
    }


def cleared(folder, kind=KIND):
    with fresh_output(folder, kind, force=True):
        return visible(folder)


@pytest.fixture
def ours(tmp_path):
    with fresh_output(tmp_path, KIND, force=False):
        replace_files(tmp_path, FIGURES, {"a.png": b"a", "b.png": b"b"})
        replace_files(tmp_path, INPUTS, {"field.csv": b"1"})
        put(tmp_path, {REPORT: b"page", "frames.zarr/.zgroup": b"", "frames.zarr/x/0.0": b"0"})
        write_json(tmp_path / KIND.marker, {"format": KIND.format})
    return tmp_path


def test_nothing_of_ours_is_left(ours):
    assert cleared(ours) == {}
    assert not any(path.is_dir() for path in ours.iterdir())


def test_the_users_files_stay_and_so_do_ours_that_the_user_changed(ours):
    mine = {"notes.txt": b"1", "figures/mine.png": b"a", "figures/old/a.png": b"a"}
    mine |= {"inputs/raw.csv": b"2", "figures/b.png": b"annotated", "frames.zarr/README": b"3"}
    put(ours, mine)
    assert cleared(ours) == mine


def test_new_figures_replace_the_old_and_make_way_for_the_users(ours):
    put(ours, {"figures/c.png": b"mine", "figures/same.png": b"same"})
    for content in (b"first", b"second"):
        new = {"a.png": content, "c.png": content, "same.png": b"same"}
        paths = replace_files(ours, FIGURES, new)
        assert {name: path.read_bytes() for name, path in paths.items()} == new
        assert set(visible(ours / FIGURES)) == {"a.png", "c.png", "c-2.png", "same.png"}
    assert cleared(ours) == {"figures/c.png": b"mine", "figures/same.png": b"same"}


def test_a_folder_that_was_stopped_before_its_marker_is_still_ours(ours):
    put(ours, {"notes.txt": b"mine"})
    cleared(ours)
    assert cleared(ours) == {"notes.txt": b"mine"}
    with pytest.raises(InputError, match="left alone"):
        cleared(ours, FolderKind("other", "other.json", ()))


@pytest.mark.parametrize(
    ("kind", "marker", "inputs"),
    [
        ("run", "run.json", ["é.csv"]),
        ("sweep", "sweep.json", ["é.csv"]),
        ("inference", "summary.json", ["arena.npy", "occupancy.npy"]),
        ("report", "summary.json", []),
        ("reproduction", "summary.json", []),
    ],
)
def test_a_folder_of_the_first_release_has_no_list(tmp_path, kind, marker, inputs):
    kind = FolderKind(kind, marker, (REPORT, FIGURES, INPUTS))
    keys = {"format": kind.format, "scenario": {"initial": {"path": "inputs/é.csv"}}}
    page = b'<img src="data:image/png;base64,%b"><img src="data:image/jpeg;base64,">'
    put(tmp_path, {marker: json.dumps(keys).encode(), REPORT: page % base64.b64encode(b"picture")})
    put(tmp_path, {"figures/moves-1.png": b"picture", "figures/animation.gif": b"film"})
    put(tmp_path, {f"inputs/{name}": b"field" for name in inputs})
    mine = {"figures/spread.png": b"mine", "figures/copy.png": b"picture", "inputs/b.csv": b"1"}
    put(tmp_path, mine)
    assert cleared(tmp_path, kind) == mine
