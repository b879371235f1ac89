import numpy as np
import pytest
from matplotlib.figure import Figure

import analysis
import particles
from tests.support.build import field, simulate, small

LAW = {"ticks": 2, "D": 0.05, "gamma": 0.05}


def test_a_plot_keeps_an_images_way_up_and_returns_its_ax():
    values, ax = [[9, 0, 0], [0, 0, 1]], Figure().subplots()
    assert analysis.plot_density(simulate(field(values), LAW), 0, ax=ax) is ax
    assert ax.images[0].get_array().tolist() == values
    assert ax.yaxis_inverted()
    assert not ax.xaxis_inverted()


def test_the_signal_is_drawn_when_asked_for():
    run = particles.simulate(small(signal={"decay": 0.1}))
    ax = analysis.plot_density(run, 8, field="signal", ax=Figure().subplots())
    assert np.array_equal(ax.images[0].get_array(), run.signal.sel(tick=8))
    with pytest.raises(particles.InputError, match="no signal"):
        analysis.plot_density(particles.simulate(small()), field="signal", ax=ax)
