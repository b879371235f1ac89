"""Images as grids of brightness, the way up that a viewer shows them."""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.files.images.netpbm import NETPBM_MARKS, read_netpbm
from particles.files.images.pictures import read_picture
from particles.files.images.tiff import TIFF_MARKS, read_tiff
from particles.files.text import first_bytes

_SUFFIXES = {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".pgm", ".ppm"}
_MARKS = (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", *TIFF_MARKS)
# What the decoders raise on a damaged file. Those of imagecodecs raise RuntimeError.
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, LookupError, TypeError)


def is_image(path: Path, start: bytes) -> bool:
    return start.startswith(_MARKS) or path.suffix.lower() in _SUFFIXES


def read_image(path: Path) -> NDArray[np.float64]:
    """Brightness over black, on the file's own scale, with row 0 at the top."""
    start = first_bytes(path)
    try:
        if start.startswith(TIFF_MARKS):
            return read_tiff(path)
        return read_netpbm(path) if start.startswith(NETPBM_MARKS) else read_picture(path)
    except InputError:
        raise
    except (*_DAMAGE, ArithmeticError, struct.error) as error:
        raise InputError(
            f"{path} cannot be read as an image. Save it again as PNG or TIFF."
        ) from error
