"""`weber infer`."""

import json

import pytest
from PIL import Image

from particles import InputError
from tests.analysis.inference.datasets import gliders
from weber_cli.app import app


def weber(*arguments):
    app([str(argument) for argument in arguments], standalone_mode=False)


@pytest.mark.slow
def test_from_bare_files_to_a_report(tmp_path, capsys):
    files, out = [tmp_path / "<b>$x$.csv", tmp_path / "second.csv"], tmp_path / "out"
    for seed, file in enumerate(files):
        gliders(seed, agents=20, frames=600).to_csv(file, header=False, index=False)
    with pytest.raises(InputError, match="--columns"):
        weber("infer", *files, "--out", out)
    weber("infer", *files, "--out", out, "--columns", "agent=0,frame=1,x=2,y=3", "--cell", 8)
    printed, summary = capsys.readouterr().out, json.loads((out / "summary.json").read_bytes())
    assert "40 individual(s), over 1,200 frames in 2 trials" in printed
    assert "Columns taken: agent = column 0" in printed
    assert all(answer in printed for answer in summary["answers"].values())
    assert (summary["cell"], len(summary["trials"])) == (8, 2)
    assert "<b>" not in (out / "report.html").read_text(encoding="utf-8")
    weber("check", out / "scenario.toml")
    with pytest.raises(InputError, match="--force"):
        weber("infer", *files, "--out", out)


def test_a_check_draws_the_tracks_fits_nothing_and_leaves_a_report_free_to_follow(tmp_path, capsys):
    source, out = tmp_path / "tracks.csv", tmp_path / "out"
    gliders(0, agents=3, frames=50).to_csv(source, index=False)
    weber("infer", source, "--check", "--out", out)
    assert "150 positions of 3 individual(s)" in capsys.readouterr().out
    with Image.open(out / "tracks.png") as picture:
        assert len(picture.convert("RGB").getcolors(10**6)) > 100
    assert not (out / "report.html").exists()
    weber("infer", source, "--out", out)
    assert (out / "report.html").exists()


@pytest.mark.parametrize(("flag", "value"), [("--shape", "both"), ("--seed", -1)])
def test_bad_options_are_refused_before_anything_is_read(flag, value, tmp_path):
    with pytest.raises(InputError, match=flag[2:]):
        weber("infer", tmp_path / "absent.csv", flag, value)
