import numpy as np
import pytest
import xarray as xr

import analysis
import particles
from tests.support.sweeps import GAMMA, NO_FIT


def test_an_ensemble_is_the_mean_and_variance_of_its_runs(small, out, performed):
    species = {"species": [{"name": "ants"}, {"name": "γ bees"}]} | NO_FIT
    moments = analysis.ensemble(small, 5, out=out, overrides=species, report=False)
    scenarios = [particles.load_scenario(small, species | {"seed": seed}) for seed in performed]
    runs = xr.concat([particles.simulate(one).density for one in scenarios], "run")
    xr.testing.assert_allclose(moments["mean"], runs.mean("run"), rtol=1e-13)
    xr.testing.assert_allclose(moments["variance"], runs.var("run", ddof=1), rtol=1e-12)
    assert moments.attrs == {"replicates": 5, "seed": 7}
    xr.testing.assert_equal(xr.open_zarr(out / "ensemble.zarr").load(), moments)


def test_an_ensemble_grows_shrinks_and_mends_with_the_same_bits(small, out, performed):
    def check(replicates, runs):
        performed.clear()
        kept = analysis.ensemble(small, replicates, out=out, overrides=NO_FIT, report=False)
        assert len(performed) == runs
        xr.testing.assert_identical(kept, analysis.ensemble(small, replicates, overrides=NO_FIT))

    check(3, runs=3)
    check(5, runs=2)
    check(5, runs=0)
    check(2, runs=2)
    check(4, runs=2)
    (out / "moments.npz").write_bytes((out / "moments.npz").read_bytes()[:500])
    with pytest.warns(RuntimeWarning, match="moments.npz is damaged"):
        check(4, runs=4)


@pytest.mark.usefixtures("performed")
def test_an_ensemble_of_one_has_no_variance_and_of_none_is_an_error(small):
    assert np.isnan(analysis.ensemble(small, 1, overrides=NO_FIT)["variance"]).all()
    explosive = {"engine": "laplacian", "phase.0.ticks": 500, GAMMA: 50}
    with pytest.raises(particles.SimulationError, match="2 of 2 runs failed"):
        analysis.ensemble(small, 2, overrides=explosive)


def test_an_ensemble_in_an_arena_grows_with_the_same_bits(small, out, performed):
    arena = NO_FIT | {"lattice.disc": 3}
    analysis.ensemble(small, 2, out=out, overrides=arena, report=False)
    (out / "ensemble.zarr/.DS_Store").write_text("mine")
    grown = analysis.ensemble(small, 3, out=out, overrides=arena, report=False)
    xr.testing.assert_identical(grown, analysis.ensemble(small, 3, overrides=arena))
    xr.testing.assert_equal(xr.open_zarr(out / "ensemble.zarr").load(), grown)
    assert (out / "ensemble.zarr/.DS_Store").read_text() == "mine"
