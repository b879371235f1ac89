"""Everyday pictures, through Pillow."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from particles.files.images.pixels import (
    ORIENTATION_TAG,
    brightness,
    check_size,
    several_pictures,
    too_large,
    upright,
)

if TYPE_CHECKING:
    from PIL import ImageFile

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "PPM")


def read_picture(path: Path) -> NDArray[np.float64]:
    from PIL import Image

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            # Given a name, Pillow maps a raw TIFF into memory and scrambles one that is rotated.
            with path.open("rb") as stream, Image.open(stream, formats=_FORMATS) as image:
                check_size(image.width, image.height, path)
                # A camera's JPEG may carry a preview, and a TIFF's pages are counted already.
                if image.format not in ("MPO", "TIFF") and getattr(image, "is_animated", False):
                    raise several_pictures(path)
                return _brightness(image, path)
    except Image.DecompressionBombError as error:
        raise too_large(path, "has too many pixels") from error


def _brightness(image: ImageFile.ImageFile, path: Path) -> NDArray[np.float64]:
    from PIL import ImageOps

    if image.mode.startswith(("I", "F")):
        grey = np.array(ImageOps.exif_transpose(image), dtype=np.float64)
        if "transparency" in image.info:
            grey[grey == image.info["transparency"]] = 0
        return grey
    if image.format == "PNG" and ";16" in str(image.tile[0].args):
        return upright(_deep_png(path), image.getexif().get(ORIENTATION_TAG, 1))
    pixels = np.asarray(ImageOps.exif_transpose(image).convert("RGBA"))
    return brightness(pixels[..., :3], pixels[..., 3])


def _deep_png(path: Path) -> NDArray[np.float64]:
    """Pillow would cut several 16-bit channels to 8 bits."""
    import imagecodecs

    pixels = imagecodecs.png_decode(path.read_bytes())
    if pixels.shape[2] == 3:
        return brightness(pixels)
    return brightness(pixels[..., :-1], pixels[..., -1], opaque=65535)
