import codecs

import numpy as np
import pydantic
import pytest
from PIL import Image

import particles
from particles.scenario import budget
from tests.support.build import field

TEXT = """title = "Café"
seed = 3
[lattice]
shape = [8, 6]
[initial]
kind = "uniform"
agents = 2e3
[[phase]]
ticks = 1e1
D = 0.1
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "mon scénario.toml"
    path.write_text(TEXT, "utf-8")
    return path


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n\r\n").encode(),
        TEXT.replace("[lattice]", "[ Lattice ]")
        .replace("D =", "d =")
        .replace("uniform", "Uniform")
        .encode(),
    ],
)
def test_ordinary_files_read_alike(path, content):
    clean = particles.load_scenario(path)
    path.write_bytes(content)
    assert particles.load_scenario(path) == clean
    assert (clean.title, clean.initial.agents, clean.ticks) == ("Café", 2000, 10)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"phase.0.gama": 1}, "phase.0: unknown key 'gama'. Did you mean 'gamma'"),
        ({"initial.agnts": 1}, "initial: unknown key 'agnts'. Did you mean 'agents'"),
        ({"initial.kind": "nosie"}, "Did you mean 'noise'"),
        ({"engine": "count"}, "Did you mean 'counts'"),
        ({"lattice.boundary": ["periodic", "reflect"]}, "Did you mean 'reflecting'"),
        ({"lattice.boundary": ["periodic"]}, "1 entries for 2 axes"),
        ({"phase.0.D": 0.26}, "phase.0.D = 0.26 is above 1/z = 0.25"),
        ({"phase.0.D": 0.2, "lattice.geometry": "hexagonal"}, "above 1/z = 0.166"),
        ({"phase.0.D": -1}, "phase.0.D: should be greater than or equal to 0"),
        ({"phase.0.gamma": float("nan")}, "phase.0.gamma: should be"),
        ({"phase.0.gamma": float("inf")}, "phase.0.gamma: should be a finite number"),
        ({"phase.0.D": "0,1"}, "phase.0.D: should be a number"),
        ({"phase.0.ticks": 2.5}, "phase.0.ticks: should be a valid integer"),
        ({"phase.0.ticks": True}, "should be a number"),
        ({"phase.1.D": 0.1}, "a position in a list of 1"),
        ({"phase": {"ticks": 1}}, r"write \[\[phase\]\]"),
        ({"lattice.shape": [2, 2, 2, 2]}, "lattice.shape"),
        ({"lattice.shape": [10**6, 10**6]}, "At most 268,435,456 fit"),
        ({"lattice.shape": None}, "lattice.shape is missing"),
        ({"initial": None}, "initial is missing"),
        ({"lattice.geometry": "hexagonal", "lattice.shape": [5, 4]}, "cannot be periodic"),
        ({"phase.0.ticks": 1e9, "record.every": 1}, "set it to 101 or more"),
        ({"phase.0.power": 2}, "power means nothing to the linear response"),
        (
            {"phase.0.rule": "exchange", "phase.0.gamma": 1},
            "gamma means nothing under the exchange",
        ),
        ({"phase.0.rule": "exchange", "phase.0.senses": "density"}, "fixed landscape"),
        ({"engine": "laplacian", "phase.0.radius": 1}, "no use for phase.0.radius"),
        ({"engine": "laplacian", "phase.0.senses": "landscape"}, "no use for phase.0.senses"),
        ({"engine": "meanfield", "record.transitions": True}, "no use for record.transitions"),
        ({"species": [{"name": "a"}, {"name": "a"}]}, "same name"),
        ({"species": [{"name": "ants", "weights": {"ant": 1}}]}, "Did you mean 'ants'"),
        (
            {"species": [{"name": "a", "share": 0.7}, {"name": "b", "share": 0.7}]},
            "add up to 2,800",
        ),
        ({"species": [{"name": "a", "D": 0.2}]}, "phase.0.D is not used"),
    ],
)
def test_bad_keys_are_refused_by_name(path, overrides, message):
    with pytest.raises(particles.InputError, match=message) as refusal:
        particles.load_scenario(path, overrides)
    assert str(refusal.value).startswith(str(path))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"initial.agents": 1e10}, 'too many for the agents engine.*engine = "counts"'),
        ({"initial.agents": None, "initial.mean": 0.2}, "no agents"),
        ({"record.tracks": 2001}, "only 2,000 agents"),
        ({"initial": {"kind": "point", "at": [8, 0]}}, "not on a lattice"),
        ({"initial": field(np.ones((6, 8)))}, r"has shape \[6, 8\]"),
        ({"initial": field(np.zeros((8, 6)))}, "zero in every open cell"),
        ({"phase.0.response": "custom"}, "files never hold code"),
        ({"engine": "counts", "initial.agents": 1e15, "phase.0.ticks": 1e4}, "at most 2,305 ticks"),
    ],
)
def test_impossible_runs_leave_no_folder(path, overrides, message):
    with pytest.raises(particles.InputError, match=message):
        particles.simulate(particles.load_scenario(path, overrides), out=path.parent / "run")
    assert not (path.parent / "run").exists()


@pytest.mark.parametrize(
    ("overrides", "mend"),
    [
        ({"initial.agents": 1e9}, "counts"),
        (
            {"lattice.shape": [999, 999], "phase.0.ticks": 999, "record.every": 1},
            "frames would fit",
        ),
    ],
)
def test_a_run_too_large_for_memory_is_refused(path, monkeypatch, overrides, mend):
    monkeypatch.setattr(budget, "free_memory", lambda: 2**30)
    with pytest.raises(particles.InputError, match=f"of memory, and 1 GiB is free.*{mend}"):
        particles.simulate(particles.load_scenario(path, overrides))


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("0.1", "0,1", "line 10.*decimal comma"),
        ('"uniform"', "“uniform”", "curly"),
        ("seed = 3", "seed =\xa03", "non-breaking"),
        ("title", "My run\ntitle", "line 1.*My run"),
    ],
)
def test_broken_toml_is_refused_by_line(path, before, after, message):
    path.write_text(TEXT.replace(before, after), "utf-8")
    with pytest.raises(particles.InputError, match=message):
        particles.load_scenario(path)


def test_a_scenario_is_frozen(path):
    with pytest.raises(pydantic.ValidationError):
        particles.load_scenario(path).phase[0].D = 0


def test_an_image_beside_the_scenario_keeps_its_way_up(path):
    Image.fromarray(np.array([[9, 0, 0], [0, 0, 1]], np.uint8)).save(path.parent / "é.png")
    overrides = {
        "lattice.shape": None,
        "initial": {"kind": "file", "path": "é.png"},
        "record.tracks": 10,
    }
    run = particles.simulate(particles.load_scenario(path, overrides))
    assert run.scenario.lattice.shape == (2, 3)
    assert run.density.sel(tick=0, y=1, x=2) == 1
    assert run.tracks.query("tick == 0").groupby(["x", "y"]).size().to_dict() == {
        (0, 0): 9,
        (2, 1): 1,
    }
