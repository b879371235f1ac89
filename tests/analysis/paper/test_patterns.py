import pytest

import analysis
from analysis.paper import patterns
from tests.analysis.paper import independent


@pytest.mark.slow
@pytest.mark.parametrize("D", [0.13, 0.17])
def test_the_expected_wavelengths_are_the_independent_programs(D):
    """On a seed and a lattice that they were not derived from, so one run's scatter is allowed."""
    _, printed, with_agents = patterns._CASES[D]
    by_equations = analysis.dominant_wavelength(independent.by_the_printed_equations(D, 99, 64))
    by_agents = analysis.dominant_wavelength(independent.with_agents(D, 99, 64))
    assert by_equations == pytest.approx(printed, rel=0.07)
    assert by_agents == pytest.approx(with_agents, rel=0.2)
