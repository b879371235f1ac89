import numpy as np
import pytest

import analysis
import particles
from tests.support.build import field, scenario


def test_net_flux_of_the_linear_law_is_the_laplacian():
    flux = analysis.net_flux(
        scenario(field([1, 2]), {"ticks": 1, "D": 0.03, "gamma": 0.05}), points=21
    )
    uncapped = flux.query("c_left >= 20 and c_right >= 20")
    assert np.allclose(uncapped["flux"], -0.02 * (uncapped["c_left"] + uncapped["c_right"] - 200))


def test_a_signal_is_refused():
    with pytest.raises(particles.InputError, match="signal"):
        analysis.net_flux(particles.load_scenario("trail"))
