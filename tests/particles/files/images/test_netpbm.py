import struct

import pytest

from particles import InputError
from particles.files.grids import read_grid


@pytest.mark.parametrize(
    "content",
    [
        b"P5\n3 1\n255\n" + bytes([0, 10, 200]),
        b"P5 3 1 200\n" + bytes([0, 10, 200]),
        b"P5\n# 12 bits\n3 1\n4095\n" + struct.pack(">3H", 0, 10, 200),
        b"P6\n3 1\n65535\n" + struct.pack(">9H", *[0] * 3, *[10] * 3, *[200] * 3),
        b"P2\n3 1\n1000\n0 10 # counts\n200\n",
        b"P3\n3 1\n300\n0 0 0  10 10 10  200 200 200\n",
    ],
)
def test_values_are_not_stretched(tmp_path, content):
    (tmp_path / "g.pgm").write_bytes(content)
    assert read_grid(tmp_path / "g.pgm").tolist() == [[0, 10, 200]]


def test_several_pictures(tmp_path):
    (tmp_path / "g.pgm").write_bytes(b"P5 1 1 255\n\x07" * 2)
    with pytest.raises(InputError, match="several pictures"):
        read_grid(tmp_path / "g.pgm")
