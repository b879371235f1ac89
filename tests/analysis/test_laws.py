import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.laws import are_independent
from particles.scenario import setup_of
from tests.support.build import field, saved, scenario
from tests.support.meanfield import meanfield_from
from tests.support.strategies import cases


@settings(max_examples=40)
@given(cases(), st.integers(0, 99))
def test_independent_agents_move_alike_whoever_else_is_there(case, seed):
    setup = setup_of(case.scenario)
    if are_independent(setup):
        shape = (2, *setup.start.fields.shape)
        some, others = 9 * np.random.default_rng(seed).random(shape) * setup.lattice.is_open
        apart = meanfield_from(case, some) + meanfield_from(case, others)
        assert np.allclose(meanfield_from(case, some + others), apart)


def test_agents_that_sense_only_an_attractor_are_independent():
    def independent(density_weight):
        attractor = {"path": saved([1, 2]), "density_weight": density_weight}
        return are_independent(
            setup_of(scenario(field([3, 4]), {"ticks": 1, "gamma": 0.1}, attractor=attractor))
        )

    assert independent(0)
    assert not independent(1)
