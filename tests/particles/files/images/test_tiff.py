import numpy as np
import pytest
import tifffile
from PIL import Image

from particles import InputError
from particles.files.grids import read_grid

VALUES = np.array([[0, 10, 100], [7, 1, 33]])


@pytest.fixture
def through_tiff(tmp_path):
    def read(array, **options):
        tifffile.imwrite(tmp_path / "g.tif", array, **options)
        return read_grid(tmp_path / "g.tif")

    return read


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "f2", "f4", "f8"])
@pytest.mark.parametrize("byteorder", "<>")
def test_measurements_keep_their_values(through_tiff, dtype, byteorder):
    array = (VALUES / 7 if "f" in dtype else VALUES * (np.iinfo(dtype).max // 100)).astype(dtype)
    for options in (
        {"bigtiff": True},
        {"compression": "lzw", "predictor": True},
        {"compression": "zlib", "tile": (16, 16)},
        {"compression": "packbits"},
    ):
        np.testing.assert_array_equal(through_tiff(array, byteorder=byteorder, **options), array)


def test_twelve_packed_bits(through_tiff):
    array = (VALUES * 40).astype("u2")
    np.testing.assert_array_equal(through_tiff(array, bitspersample=12), array)


@pytest.mark.parametrize(("dtype", "white"), [("u1", 255), ("u2", 65535)])
def test_white_is_bright_where_zero_is_white(through_tiff, dtype, white):
    grid = through_tiff(VALUES.astype(dtype), photometric="miniswhite")
    np.testing.assert_array_equal(grid, white - VALUES)


@pytest.mark.parametrize("planar", [False, True])
def test_sixteen_bit_colour(through_tiff, planar):
    colour = np.stack([VALUES * 600, VALUES, VALUES * 0], axis=0 if planar else 2).astype("u2")
    grid = through_tiff(colour, photometric="rgb", planarconfig="separate" if planar else "contig")
    np.testing.assert_allclose(grid, (0.299 * 600 + 0.587) * VALUES, rtol=1e-14)


@pytest.mark.parametrize(("alpha", "share"), [("unassalpha", 0.2), ("assocalpha", 1)])
def test_alpha_is_applied_once(through_tiff, alpha, share):
    pixels = np.dstack([VALUES, np.full_like(VALUES, 13107)]).astype("u2")
    grid = through_tiff(pixels, photometric="minisblack", extrasamples=[alpha])
    np.testing.assert_allclose(grid, VALUES * share, rtol=1e-14)


@pytest.mark.parametrize(
    ("mode", "compression"),
    [("1", "group4"), ("P", "tiff_lzw"), ("CMYK", "packbits"), ("L", "jpeg"), ("RGB", "tiff_lzw")],
)
def test_pictures_read_as_pillow_shows_them(tmp_path, mode, compression):
    image = Image.fromarray(VALUES.astype("u1") * 2).convert(mode)
    image.save(tmp_path / "g.tif", compression=compression)
    with Image.open(tmp_path / "g.tif") as shown:
        np.testing.assert_array_equal(read_grid(tmp_path / "g.tif"), shown.convert("L"))


def test_a_thumbnail_is_no_second_picture(tmp_path):
    with tifffile.TiffWriter(tmp_path / "g.tif") as file:
        file.write(VALUES.astype("f4"))
        file.write(np.zeros((1, 1), "u1"), subfiletype=1)
    np.testing.assert_array_equal(read_grid(tmp_path / "g.tif"), VALUES)


@pytest.mark.parametrize(
    ("array", "options", "message"),
    [
        (np.ones((2, 5, 5), "u2"), {}, "several pictures"),
        (np.ones((2, 5, 5), "u2"), {"imagej": True, "truncate": True}, "several pictures"),
        (np.ones((5, 5, 2), "u2"), {"planarconfig": "contig"}, "2 channels"),
        (np.ones((5, 5), "f4"), {"photometric": "miniswhite"}, "zero as white"),
        (np.ones((5, 5), "c8"), {}, "complex"),
    ],
)
def test_refusals(through_tiff, array, options, message):
    with pytest.raises(InputError, match=message):
        through_tiff(array, **options)
