from matplotlib.figure import Figure

import analysis
from tests.support.build import field, simulate

LAW = {"ticks": 2, "D": 0.05, "gamma": 0.05}


def test_a_plot_keeps_an_images_way_up_and_returns_its_ax():
    values, ax = [[9, 0, 0], [0, 0, 1]], Figure().subplots()
    assert analysis.plot_density(simulate(field(values), LAW), 0, ax=ax) is ax
    assert ax.images[0].get_array().tolist() == values
    assert ax.yaxis_inverted()
    assert not ax.xaxis_inverted()
