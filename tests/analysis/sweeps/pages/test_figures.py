import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis.sweeps.pages.figures import draw_curves, draw_heat_map


def test_a_point_with_an_infinite_run_has_no_mean():
    table = pd.DataFrame({"x": [1, 1, 2, 2], "y": 0, "time": [3, np.inf, 4, 6]})
    curves, heat = Figure().subplots(2)
    draw_curves(curves, table, "x", [], "time")
    draw_heat_map(heat, table, "x", "y", "time")
    np.testing.assert_array_equal(curves.lines[0].get_ydata(), [np.nan, 5])
    assert heat.images[0].get_array().tolist() == [[None, 5]]
