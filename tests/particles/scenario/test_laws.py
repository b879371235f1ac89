import numpy as np
import pytest

import particles
from tests.support.build import (
    field,
    hills,
    simulate,
)


def test_exchange_keeps_its_landscape():
    run = simulate(
        hills(10**6),
        {"ticks": 50, "D": 0.05, "rule": "exchange"},
        shape=[16, 16],
        engine="meanfield",
    )
    assert np.allclose(run.density[-1], run.density[0], rtol=1e-12)


def test_exchange_names_the_largest_D_that_fits():
    def run(D):
        return simulate(field([1, 100, 100]), {"ticks": 1, "D": D, "rule": "exchange"})

    with pytest.raises(particles.InputError, match="largest D that fits") as refusal:
        run(0.1)
    largest = float(str(refusal.value).split()[-1].rstrip("."))
    assert run(largest).complete
    with pytest.raises(particles.InputError):
        run(largest * 1.001)
