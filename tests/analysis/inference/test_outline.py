import numpy as np
import pytest

from analysis.inference.outline import outline_of


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize(("unit", "origin"), [(1e3, 5e6), (0.01, 0), (1, 100)])
def test_a_corner_faces_the_same_way_in_any_unit_and_place(axes, unit, origin):
    def normals(place):
        return outline_of(place, np.ones(axes, bool)).nearest(place)[1]

    place = np.random.default_rng(0).normal(size=(axes, 500))
    np.testing.assert_allclose(normals(place * unit + origin), normals(place), atol=1e-6)
