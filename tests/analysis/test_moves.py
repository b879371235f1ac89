import numpy as np
import pandas as pd
import pytest

import analysis
import particles
from tests.support.moves import moves


def test_the_transition_matrix_pools_by_trials():
    table = pd.DataFrame(
        {"c_i": [1, 2, 9], "c_j": [9, 8, 1], "trials": [10, 30, 20], "moves": [1, 9, 0]}
    )
    matrix = analysis.transition_matrix(table, bins=2)
    assert matrix[["bin_i", "bin_j", "c_i", "c_j", "trials", "p"]].to_numpy().tolist() == [
        [3, 7, 1.75, 8.25, 40, 0.25],
        [7, 3, 9, 1, 20, 0],
    ]
    assert matrix["high"][1] == pytest.approx(1 - 0.025 ** (1 / 20))


@pytest.mark.parametrize(("exponent", "gamma"), [(1, 0.05), (0, 0.05 / 800)])
def test_the_slope_at_each_density(exponent, gamma):
    slopes = analysis.slope_by_density(moves(10**10, gamma=gamma, exponent=exponent))
    assert slopes["c_i"].max() > 5 * slopes["c_i"].min()
    assert (
        abs(slopes["slope"] - gamma / slopes["c_i"] ** exponent)
        < 1.25 * (slopes["high"] - slopes["low"])
    ).all()
    assert np.allclose(slopes["slope"], gamma / slopes["c_i"] ** exponent, rtol=0.1)


def test_pooling_keeps_z_and_refuses_to_mix_it():
    square, line = moves(1000, ticks=2), moves(1000, ticks=2, shape=(9,))
    pooled = analysis.pool_transitions([square, square])
    assert (pooled.attrs["z"], len(pooled), set(pooled["run"])) == (4, 2 * len(square), {0, 1})
    with pytest.raises(particles.InputError, match="different z"):
        analysis.pool_transitions([square, line])
