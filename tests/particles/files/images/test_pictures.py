import imagecodecs
import numpy as np
import pytest
from PIL import Image

from particles.files.grids import read_grid

PIXELS = np.array([[0, 50, 100], [150, 200, 255]], dtype=np.uint8)


@pytest.mark.parametrize("mode", ["L", "RGB", "P", "LA", "RGBA"])
def test_image_modes(tmp_path, mode):
    Image.fromarray(PIXELS).convert(mode).save(tmp_path / "g.png")
    np.testing.assert_array_equal(read_grid(tmp_path / "g.png"), PIXELS)


@pytest.mark.parametrize(
    ("pixels", "expected"),
    [
        (np.array([[True, False]]), [[255, 0]]),
        (np.array([[40000, 3]], np.uint16), [[40000, 3]]),
        (np.array([[[255, 0, 0, 255], [200, 200, 200, 51]]], np.uint8), [[76.245, 40]]),
    ],
)
@pytest.mark.parametrize("name", ["g.png", "g.TIF"])
def test_depth_colour_and_alpha(tmp_path, name, pixels, expected):
    Image.fromarray(pixels).save(tmp_path / name)
    np.testing.assert_allclose(read_grid(tmp_path / name), expected, rtol=1e-15)


@pytest.mark.parametrize(
    ("pixels", "expected"),
    [
        ([[40001] * 3, [7] * 3], [40001, 7]),
        ([[40001, 65535], [50000, 13107]], [40001, 10000]),
        ([[40001] * 3 + [65535], [50000] * 3 + [13107]], [40001, 10000]),
    ],
)
def test_several_channels_of_sixteen_bits(tmp_path, pixels, expected):
    (tmp_path / "g.png").write_bytes(imagecodecs.png_encode(np.array([pixels], np.uint16)))
    assert read_grid(tmp_path / "g.png").tolist() == [expected]
