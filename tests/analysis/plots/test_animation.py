import numpy as np
import pytest
from PIL import Image

import analysis
from analysis.plots.animation import render_frames
from tests.support.build import hills, simulate

LAW = {"ticks": 2, "D": 0.05, "gamma": 0.05}


@pytest.mark.parametrize("shape", [[9], [5, 6], [3, 4, 5]])
def test_a_gif_has_the_frames_asked_for(tmp_path, shape):
    path = analysis.save_animation(
        simulate(hills(900), LAW | {"ticks": 9}, shape=shape), tmp_path / "a.gif", frames=4
    )
    with Image.open(path) as gif:
        assert gif.n_frames == 4


@pytest.mark.parametrize(
    "lattice", [{"shape": [9]}, {"shape": [6, 6]}, {"shape": [6, 6], "geometry": "hexagonal"}]
)
def test_a_frame_shows_its_own_field_and_none_of_the_one_before(lattice):
    run = simulate(hills(900), LAW, lattice=lattice)
    first, _, last = (np.asarray(picture) for picture in render_frames(run, 3))
    assert (first[60:] != last[60:]).any()  # Below the title.
    assert (first[:30] != last[:30]).any()
    still = render_frames(simulate(hills(900), {"ticks": 2}, lattice=lattice), 3)
    assert (np.asarray(still[0])[60:] == np.asarray(still[2])[60:]).all()
