"""A seed gives the densities, tracks and move counts that it gave in release 6db37d2."""

import json

import pytest

from tests.release.seeded import DIGESTS, SCENARIOS, digests_of, run_of
from tests.support.build import every_thread

RELEASED = json.loads(DIGESTS.read_text())


def assert_as_released(name, threads):
    found = digests_of(run_of(name, threads))
    assert found["exact"] == RELEASED[name]["exact"]
    assert found["reals"] == pytest.approx(RELEASED[name]["reals"], rel=1e-9, abs=0)


@pytest.mark.parametrize("name", RELEASED)
def test_a_seed_gives_the_released_run(name):
    assert_as_released(name, threads=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name in RELEASED if name.startswith(("large", "sparse", "huge"))]
)
def test_so_it_does_on_three_threads(name):
    with every_thread():
        assert_as_released(name, threads=3)


def test_every_scenario_has_a_digest():
    assert list(SCENARIOS) == list(RELEASED)
