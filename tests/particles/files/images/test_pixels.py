import numpy as np
import pytest
from PIL import Image

from particles import InputError, limits
from particles.files.grids import read_grid

PIXELS = np.array([[0, 50, 100], [150, 200, 255]], dtype=np.uint8)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_tiff_is_turned_as_pillow_turns_a_png(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    for name in "g.png", "g.tif":
        Image.fromarray(PIXELS).save(tmp_path / name, exif=exif)
    np.testing.assert_array_equal(read_grid(tmp_path / "g.tif"), read_grid(tmp_path / "g.png"))
    if orientation == 6:
        np.testing.assert_array_equal(read_grid(tmp_path / "g.tif"), np.rot90(PIXELS, -1))


@pytest.mark.parametrize("limit", ["IMAGE_PIXELS", "CELLS"])
@pytest.mark.parametrize(("name", "kept"), [("g.png", 45), ("g.tif", -3), ("g.pgm", -3)])
def test_the_size_is_checked_before_decoding(tmp_path, monkeypatch, limit, name, kept):
    path = tmp_path / name
    Image.fromarray(PIXELS).save(path)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match="cannot be read as an image"):
        read_grid(path)
    monkeypatch.setattr(limits, limit, 4)
    with pytest.raises(InputError, match=r"3 × 2 pixels.*2 × 2"):
        read_grid(path)
