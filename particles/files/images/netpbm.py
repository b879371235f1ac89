"""PGM and PPM. Pillow stretches their values to 8 or 16 bits, so they are read here."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from particles.files.images.pixels import brightness, check_size, several_pictures
from particles.files.text import first_bytes

NETPBM_MARKS = (b"P2", b"P3", b"P5", b"P6")

_COMMENT = rb"#[^\r\n]*+"
# The kind, then the width, the height and the largest value.
_HEADER = re.compile(rb"P(\d)" + (rb"(?:\s|" + _COMMENT + rb")+(\d+)") * 3 + rb"\s")


def read_netpbm(path: Path) -> NDArray[np.float64]:
    header = _HEADER.match(first_bytes(path, 2**16))
    if not header:
        raise ValueError("the header is incomplete")
    kind, width, height, largest = map(int, header.groups())
    check_size(width, height, path)
    channels = 3 if kind in (3, 6) else 1
    body = path.read_bytes()[header.end() :]
    if kind in (2, 3):
        values = np.array(re.sub(_COMMENT, b"", body).split(), dtype=np.int64)
    else:
        dtype = ">u2" if largest > 255 else "u1"
        values = np.frombuffer(body, dtype, count=width * height * channels)
        if body[values.nbytes :].lstrip().startswith(NETPBM_MARKS):
            raise several_pictures(path)
    return brightness(values.reshape(height, width, channels))
