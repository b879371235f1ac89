import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from tests.support.sweeps import GAMMA, NO_FIT

pytestmark = [pytest.mark.usefixtures("performed"), pytest.mark.slow]  # Responses are compiled.
LAST = {"cell": lambda run: run.density[-1, 2, 3]}


def root(power=0.5):
    return lambda S_i, S_j: ((S_j - S_i) / S_i) ** power


def alone(small, row, keys, response):
    scenario = particles.load_scenario(small, {key: row[key] for key in ["seed", *keys]})
    return particles.simulate(scenario, response=response)


@pytest.mark.parametrize("named", [{}, {"phase.0.response": "custom"}])
def test_a_row_is_the_run_with_that_response_and_gamma_may_be_0(small, sweep, named):
    table = sweep({GAMMA: [0, 0.2]}, changes=named, response=root(), measures=LAST)
    for (_, row), response in zip(table.iterrows(), [None, root()], strict=True):
        run = alone(small, row, [GAMMA], response)
        assert row["spread_end"] == run.density[-1].std()
        assert row["deviation"] == analysis.compare_meanfield(run, replicates=3).deviation.iloc[-1]


def test_a_row_that_says_linear_is_linear(small, sweep):
    vary = {GAMMA: [0.2], "phase.0.response": ["linear", "custom"]}
    table = sweep(vary, response=root())
    for (_, row), response in zip(table.iterrows(), [None, root()], strict=True):
        assert row["spread_end"] == alone(small, row, vary, response).density[-1].std()


@pytest.mark.parametrize(
    ("vary", "response", "message"),
    [
        ({GAMMA: [0]}, root(), "never be used"),
        ({GAMMA: [0.1], "phase.0.exponent": [0, 1]}, root(), "at some points, and not at others"),
        ({GAMMA: [0.1], "engine": ["laplacian"]}, root(), "no use for a response"),
        ({GAMMA: [0.1]}, "saturating", "plain function"),
    ],
)
def test_a_response_that_would_mislead_is_refused(sweep, out, vary, response, message):
    with pytest.raises(particles.InputError, match=message):
        sweep(vary, response=response)
    assert not out.exists()


def test_a_folder_goes_on_only_with_the_same_response(sweep, performed):
    first = sweep(response=root())
    pd.testing.assert_frame_equal(sweep(response=root()), first, check_exact=True)
    assert len(performed) == 2
    with pytest.raises(particles.InputError, match="another response function"):
        sweep(response=root(2))
    with pytest.raises(particles.InputError, match="must be passed again"):
        sweep()
    assert not sweep(force=True)["spread_end"].equals(first["spread_end"])
    with pytest.raises(particles.InputError, match="with no response function"):
        sweep(response=root())


def test_an_ensemble_takes_a_response(small):
    options = {"overrides": NO_FIT | {GAMMA: 0.2, "engine": "meanfield"}, "response": root()}
    run = particles.simulate(particles.load_scenario(small, options["overrides"]), response=root())
    xr.testing.assert_allclose(analysis.ensemble(small, 2, **options)["mean"], run.density)
