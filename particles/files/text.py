"""Text files in any usual encoding and with any line ending, plain or gzipped."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from particles.errors import InputError
from particles.files.code_pages import choose_code_page

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")
_GZIP_MARK = b"\x1f\x8b"
_SAMPLE = 4096
_LINES_TO_TELL = 100_000


def read_text(path: Path) -> str:
    """The whole file, without its byte-order mark, and with every line ending as a newline."""
    with open_text(path) as stream:
        return stream.read()


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a file as `read_text` would read it. Finding the encoding takes a pass of its own."""
    encoding = encoding or find_encoding(path)
    try:
        with _open_bytes(path) as raw, io.TextIOWrapper(raw, encoding) as stream:
            if _CONTROL.search(stream.read(_SAMPLE)):
                raise _not_text(path)
            stream.seek(0)
            yield stream
    except UnicodeError as error:
        raise _not_text(path) from error


def first_bytes(path: Path, count: int = _SAMPLE) -> bytes:
    """The start of a file, by which its kind is told. Refuses what cannot be opened."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file inside it.")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file. Check the name and the folder.")
        with path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from error


def find_encoding(path: Path) -> str:
    with _open_bytes(path) as stream:
        start = stream.read(_SAMPLE)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each ASCII character.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _CONTROL.search(start.decode("latin-1")):
        raise _not_text(path)
    if _is_utf8(path):
        return "utf-8"
    return choose_code_page(islice(_lines_beyond_ascii(path), _LINES_TO_TELL), path)


@contextmanager
def _open_bytes(path: Path) -> Iterator[BinaryIO]:
    if not first_bytes(path).startswith(_GZIP_MARK):
        with path.open("rb") as stream:
            yield stream
        return
    try:
        with gzip.open(path) as unpacked:
            yield cast(BinaryIO, unpacked)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path} is a damaged gzip file ({error}). Copy it again.") from error


def _is_utf8(path: Path) -> bool:
    """A few stray bytes in UTF-8 are refused: in any code page, every accent would be garbled."""
    valid = stray = 0
    with _open_bytes(path) as stream:
        while block := stream.read(2**20) + stream.readline():
            if not block.isascii():
                text = block.decode("utf-8", "surrogateescape")
                strays = len(_STRAY.findall(text))
                valid += len(text) - len(text.encode("ascii", "ignore")) - strays
                stray += strays
    if 0 < stray <= valid:
        line = next(
            number
            for number, raw in _lines_beyond_ascii(path)
            if _STRAY.search(raw.decode("utf-8", "surrogateescape"))
        )
        raise InputError(
            f"{path}, line {line}: a character is not in UTF-8, though others in the file "
            "are. Type it again, and save the file as UTF-8."
        )
    return not stray


def _lines_beyond_ascii(path: Path) -> Iterator[tuple[int, bytes]]:
    with _open_bytes(path) as raw, io.TextIOWrapper(raw, "latin-1") as stream:
        for number, line in enumerate(stream, start=1):
            if not line.isascii():
                yield number, line.encode("latin-1")


def _not_text(path: Path) -> InputError:
    if first_bytes(path).startswith((b"PK\x03\x04", _GZIP_MARK, b"\xd0\xcf\x11\xe0")):
        return InputError(
            f"{path} is a workbook or an archive, not a text file. Save it as CSV, or unpack it."
        )
    return InputError(
        f"{path} is not a text file, or not in an encoding that can be told. Export it as text, "
        "in UTF-8."
    )
