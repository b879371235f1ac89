import threading

import pytest

import particles
from analysis.paper.lab import Lab
from tests.support.build import assert_same_run


@pytest.mark.parametrize("threads", [1, 3])
def test_runs_started_ahead_are_the_runs_themselves(threads):
    with Lab(7, threads) as lab:
        small = {"repeat": 130, "lattice.shape": [8, 8]}
        scenarios = [lab.scenario("patterns-agents", small, replicate=k) for k in range(5)]
        lab.start_ahead(scenarios)
        runs = lab.run_all(scenarios)
    assert [run.scenario.seed for run in runs] == [7, 8, 9, 10, 11]
    for one, run in zip(scenarios, runs, strict=True):
        assert_same_run(run, particles.simulate(one))


def test_leaving_the_lab_stops_its_runs():
    before = threading.active_count()
    with Lab(None, 2) as lab:
        endless = {"repeat": 10**9, "lattice.shape": [8, 8]}
        lab.start_ahead([lab.scenario("patterns-agents", endless)] * 2)
    assert threading.active_count() <= before
