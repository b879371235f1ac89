import codecs

import numpy as np
import pydantic
import pytest
from PIL import Image

import particles
from particles.scenario import budget
from particles.scenario.packing import to_toml
from particles.scenario.shipped import shipped_scenarios
from tests.support.build import field, saved, scenario, simulate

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
        ({"phase.0.gamma": -1}, "phase.0.gamma: should be greater than or equal to 0"),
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


@pytest.mark.parametrize("name", shipped_scenarios())
def test_shipped_scenarios_survive_being_written_out(name, tmp_path):
    loaded = particles.load_scenario(name)
    assert loaded.title
    assert particles.Scenario.model_validate(loaded.model_dump()) == loaded
    (tmp_path / "again.toml").write_text(to_toml(loaded), "utf-8")
    if "inputs/" not in to_toml(loaded):
        assert particles.load_scenario(tmp_path / "again.toml") == loaded


def start(initial, shape, engine="meanfield", **keys):
    return simulate(initial, {"ticks": 1}, shape=shape, engine=engine, **keys).density[0].to_numpy()


def test_initial_kinds():
    assert start({"kind": "uniform", "mean": 2}, [3]).tolist() == [2, 2, 2]
    assert start({"kind": "point", "at": [0, 2], "value": 5}, [2, 3]).tolist() == [
        [0, 0, 5],
        [0, 0, 0],
    ]
    assert np.allclose(start({"kind": "sine", "mean": 3, "amplitude": 1}, [2, 4]), [3, 4, 3, 2])
    assert start({"kind": "discs", "radius": 2, "centers": [[0]], "value": 1}, [6]).tolist() == [
        1,
        1,
        0,
        0,
        0,
        1,
    ]
    gaussian = start({"kind": "gaussian", "sigma": 1, "peak": 1, "background": 2}, [5])
    assert np.allclose(gaussian, 2 + np.exp(-np.array([4, 1, 0, 1, 4]) / 2))
    random = start({"kind": "random", "low": 2, "high": 4}, [20, 20, 20])
    assert (random.min(), random.mean(), random.max()) == pytest.approx((2, 3, 4), abs=0.03)


def test_noise_has_its_mean_rms_scale_and_floor():
    noise = start({"kind": "noise", "sigma": 6, "mean": 800, "rms": 100}, [128, 128])
    assert (noise.mean(), noise.std()) == pytest.approx((800, 100))
    power, k = np.abs(np.fft.fft2(noise - 800)) ** 2, np.fft.fftfreq(128, 1 / 128)
    assert np.average(k[:, None] ** 2 + k**2, weights=power) == pytest.approx(36, rel=0.3)
    assert start({"kind": "noise", "floor": 700}, [32, 32]).min() == 700


def test_a_seed_gives_the_same_field_on_every_engine():
    initial = {"kind": "noise", "floor": 50}
    exact = start(initial, [9, 9])
    assert (start(initial, [9, 9], "laplacian") == exact).all()
    assert (start(initial, [9, 9], "agents") == np.rint(exact)).all()
    assert (start(initial, [9, 9], seed=2) != exact).any()
    placed = initial | {"agents": 5000}
    assert (start(placed, [9, 9], "agents") == start(placed, [9, 9], "counts")).all()
    assert np.allclose(start(placed, [9, 9]), exact * 5000 / exact.sum())


def test_an_omitted_seed_is_drawn_and_recorded():
    one, other = (
        simulate({"kind": "random", "agents": 99}, {"ticks": 1, "D": 0.1}, shape=[9], seed=None)
        for _ in "12"
    )
    assert one.scenario.seed != other.scenario.seed
    assert particles.simulate(one.scenario).density.identical(one.density)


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


@pytest.mark.parametrize(("shape", "dims"), [([3], "x"), ([3, 2], "yx"), ([3, 2, 4], "zyx")])
def test_the_shape_of_a_run(shape, dims):
    run = simulate(
        {"kind": "uniform"}, {"ticks": 7, "D": 0.1}, shape=shape, record={"every": 3, "tracks": 2}
    )
    assert run.density.dims == ("tick", *dims)
    assert run.density["tick"].to_numpy().tolist() == [0, 3, 6, 7]
    assert list(run.tracks) == ["agent", "tick", *dims[::-1]]
    assert list(run.transitions) == ["phase", "c_i", "c_j", "trials", "moves"]


def test_species_share_out_the_agents_and_label_every_result():
    species = [
        {"name": "a", "share": 0.25},
        {"name": "b"},
        {"name": "c", "agents": 0},
        {"name": "d"},
    ]
    run = simulate(
        {"kind": "uniform", "agents": 101},
        {"ticks": 1, "D": 0.1},
        shape=[4],
        species=species,
        record={"tracks": 3},
    )
    assert run.density[-1].sum("x").to_series().to_dict() == {"a": 25, "b": 38, "c": 0, "d": 38}
    assert set(run.tracks["species"]) == set(run.transitions["species"]) == {"a", "b", "d"}
    alone = simulate(
        {"kind": "uniform"}, {"ticks": 1, "D": 0.1}, shape=[4], species=[{"name": "a"}]
    )
    assert "species" not in [*alone.density.dims, *alone.tracks, *alone.transitions]


def test_a_network_names_its_sites():
    lattice = {"geometry": "network", "edges": saved("from,to\nden,hall\nhall,yard\n")}
    loaded = scenario(
        {"kind": "point", "at": "yard"},
        {"ticks": 1, "D": 0.5},
        lattice=lattice,
        engine="meanfield",
        record={"tracks": 1},
    )
    run = particles.simulate(loaded)
    assert run.density[-1].to_series().to_dict() == {"den": 0, "hall": 500, "yard": 500}
    assert run.tracks["site"][0] == "yard"
