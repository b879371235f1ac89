import gzip

import pytest

from particles import InputError
from particles.files.text import read_text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    text = 'title = "Café – 5 €"\nseed = 1\n'
    path = tmp_path / "é a.toml"
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_text(path) == text


@pytest.mark.parametrize(
    ("content", "message"),
    [(bytes(range(256)), "not a text file"), (b"PK\x03\x04abc", "workbook"), (None, "no such")],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "f").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "f")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_a_stray_byte_in_utf8_is_refused_by_line(tmp_path):
    (tmp_path / "f").write_bytes("Évry\nZoé\n".encode() + b"caf\xe9\n")
    with pytest.raises(InputError, match=r"line 3.*UTF-8"):
        read_text(tmp_path / "f")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_gzip(tmp_path, encoding):
    packed = gzip.compress("Café\r\n".encode(encoding))
    (tmp_path / "f").write_bytes(packed)
    assert read_text(tmp_path / "f") == "Café\n"
    (tmp_path / "f").write_bytes(packed[:-6])
    with pytest.raises(InputError, match="damaged gzip"):
        read_text(tmp_path / "f")
