import numpy as np
from matplotlib.figure import Figure

import analysis
from analysis.plots.moves import draw_rates
from tests.support.build import field, simulate
from tests.support.moves import moves


def test_the_heat_map_has_c_i_across_and_c_j_up():
    law = {"ticks": 200, "gamma": 0.1, "D": 0.1, "senses": "landscape"}
    ax = analysis.plot_transition_matrix(
        simulate(field([100, 200]), law).transitions, 2, ax=Figure().subplots()
    )
    assert np.allclose(ax.collections[0].get_array().filled(0), [[0, 0.1], [0.2, 0]], atol=0.01)


def test_a_smooth_landscapes_heat_map_is_no_sliver():
    ax = Figure().subplots()
    draw_rates(ax, moves(shape=(96, 96), engine="agents", ticks=5))
    assert np.ma.masked_invalid(ax.collections[0].get_array()).mask.mean() < 0.5


def test_the_response_is_drawn_with_the_curved_law_that_the_moves_show():
    table = moves(10**8, gamma=0.1, threshold=0.3)
    ax = analysis.plot_response(table, ax=Figure().subplots())
    points, line = (one.get_ydata().astype(float) for one in ax.lines[:2])
    assert np.allclose(points, line, atol=0.002)
    ax = analysis.plot_response(table, analysis.fit_weber(table), ax=Figure().subplots())
    assert not np.allclose(points, ax.lines[1].get_ydata(), atol=0.002)


def test_the_slopes_lie_under_the_fitted_law_whatever_its_exponent():
    ax = analysis.plot_slopes(moves(gamma=2e-4, exponent=0), ax=Figure().subplots())
    assert np.allclose(ax.lines[-1].get_ydata(), 2e-4, rtol=0.03)
