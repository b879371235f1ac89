"""TIFF, through tifffile, which gives measurements of any depth and byte order as stored."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.files.images.pictures import read_picture
from particles.files.images.pixels import (
    ORIENTATION_TAG,
    brightness,
    check_size,
    several_pictures,
    upright,
)

if TYPE_CHECKING:
    from tifffile import TiffPage

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read_tiff(path: Path) -> NDArray[np.float64]:
    import tifffile

    with tifffile.TiffFile(path) as file:
        page = file.pages.first
        check_size(page.imagewidth, page.imagelength, path)
        # ImageJ describes a large stack on its first page alone.
        stacked = page.imagedepth > 1 or (file.imagej_metadata or {}).get("images", 1) > 1
        others = (other.aspage() for other in file.pages[1:])
        if stacked or not all(other.is_reduced or other.is_mask for other in others):
            raise several_pictures(path)
        if _is_picture(page):
            return read_picture(path)
        return upright(_measurements(page, path), page.tags.valueof(ORIENTATION_TAG, 1))


def _is_picture(page: TiffPage) -> bool:
    """Palettes, inks, faxes and JPEG must be rendered, which Pillow does and tifffile does not."""
    from tifffile import COMPRESSION, PHOTOMETRIC

    plain = page.photometric in (PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB)
    jpeg = page.compression in (COMPRESSION.JPEG, COMPRESSION.OJPEG)
    if page.bitspersample > 8 and not plain and page.photometric != PHOTOMETRIC.PALETTE:
        raise ValueError("deep channels that are neither grey nor RGB would be cut to 8 bits")
    return page.bitspersample < 8 or (page.bitspersample == 8 and (jpeg or not plain))


def _measurements(page: TiffPage, path: Path) -> NDArray[np.float64]:
    from tifffile import EXTRASAMPLE, PHOTOMETRIC

    channels = 3 if page.photometric == PHOTOMETRIC.RGB else 1
    extra = page.extrasamples[0] if page.extrasamples else None
    has_alpha = extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA) or channels == 3
    if page.samplesperpixel > channels + has_alpha:
        raise InputError(f"{path} holds {page.samplesperpixel} channels. Save one alone.")
    planes = page.asarray(squeeze=False, maxworkers=1)[:, 0]
    pixels = np.moveaxis(planes, 0, -1).reshape(page.imagelength, page.imagewidth, -1)
    if pixels.dtype.kind == "c":
        raise InputError(f"{path} holds complex numbers. Save their magnitude.")
    full = 1 if pixels.dtype.kind == "f" else 2**page.bitspersample - 1
    colour = pixels[..., :channels]
    if page.photometric == PHOTOMETRIC.MINISWHITE and "PhotometricInterpretation" in page.tags:
        if pixels.dtype.kind != "u":
            raise InputError(
                f"{path} shows zero as white, but has no value for black. Save it with zero as "
                "black (in ImageJ, Invert LUT), or as .npy."
            )
        colour = full - colour
    # Associated alpha is already multiplied in, which is to lay the image over black.
    to_blend = pixels.shape[2] > channels and extra in (None, EXTRASAMPLE.UNASSALPHA)
    return brightness(colour, pixels[..., -1] if to_blend else None, full)
