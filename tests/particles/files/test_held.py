import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import particles
from tests.support.build import LAW, assert_same_run, field, saved, scenario

START = np.arange(10, 22).reshape(3, 4)
MASK, HILL = START != 15, START % 3 / 2
EDGES = [(2, 10), (10, 1), (1, 2), (1, 7)]


def on_network(edges):
    return scenario(
        {"kind": "uniform", "mean": 9}, LAW, lattice={"geometry": "network", "edges": edges}
    )


@pytest.mark.parametrize("kind", [np.asfortranarray, np.ndarray.tolist, pd.DataFrame, xr.DataArray])
def test_arrays_give_the_run_of_their_files(kind):
    files = scenario(
        field(START), LAW, lattice={"mask": saved(MASK)}, attractor={"path": saved(HILL)}
    )
    short = scenario(kind(START), LAW, lattice={"mask": kind(MASK)}, attractor=kind(HILL))
    own = [{"name": "all", "initial": {"kind": "file", "path": kind(START)}}]
    long = scenario(None, LAW, lattice={"mask": MASK}, attractor={"path": kind(HILL)}, species=own)
    for loaded in (short, long):
        assert_same_run(particles.simulate(loaded), particles.simulate(files))


@pytest.mark.parametrize("kind", [list, set, np.array, np.float64, pd.DataFrame])
def test_an_array_of_edges_gives_the_run_of_its_file(kind):
    text = "".join(f"{a},{b}\n" for a, b in EDGES)
    assert_same_run(*(particles.simulate(on_network(one)) for one in (kind(EDGES), saved(text))))


@pytest.mark.parametrize(
    "make",
    [
        lambda: scenario(START, LAW, lattice={"mask": MASK}, attractor=START),
        lambda: on_network([("nid, est", 'the "big" one'), ("nid, est", "étang; sud")]),
    ],
)
def test_they_survive_folders_json_and_pickles(make, tmp_path):
    loaded = make()
    run = particles.simulate(loaded)
    particles.simulate(loaded, out=tmp_path)
    from_json = particles.Scenario.model_validate_json(loaded.model_dump_json())
    twins = from_json, pickle.loads(pickle.dumps(loaded)), particles.Scenario(**loaded.model_dump())
    assert all(twin == loaded for twin in twins)
    for twin in (*twins, particles.load_scenario(tmp_path)):
        assert_same_run(particles.simulate(twin), run)


def test_an_array_is_copied_and_may_be_an_override():
    hill = np.ones((64, 64))
    loaded = particles.load_scenario("water-hole", {"attractor.path": hill, "phase.0.ticks": 1})
    hill[:] = 5
    assert (particles.simulate(loaded).setup.start.attractor == 1).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: scenario([[1, -2]], LAW), "row 0, column 1"),
        (lambda: scenario([1, np.nan], LAW), "finite number"),
        (lambda: scenario([[1, 2], [3]], LAW), "different lengths"),
        (lambda: scenario(["start.csv"], LAW), "real numbers"),
        (lambda: scenario(np.ma.masked_equal(START, 15), LAW), "masked values"),
        (lambda: scenario(START, LAW, shape=[3, 4], lattice={"mask": MASK.T}), "has shape"),
        (lambda: scenario(START, LAW, lattice={"mask": 3}), "path in quotes"),
        (lambda: on_network(np.ones((3, 3))), "a row for each edge"),
        (lambda: on_network([(1, 2.5)]), "whole number or a name"),
        (lambda: on_network([(1, 2), (3, 3)]), "joined to itself"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()
