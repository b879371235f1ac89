import pytest

from analysis.readers import read_tracks
from particles import InputError


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.npy", b"\x93NUMPY\x01"),
        ("t.h5", b"\x89HDF\r\n\x1a\n0"),
        ("t.parquet", b"PAR1000"),
        ("t_id0.npz", b"PK\x03\x04"),
    ],
)
def test_damaged_files(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        read_tracks(tmp_path / name)
