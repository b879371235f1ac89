"""Arrays that are seldom read again, kept in temporary files so that they take no memory."""

import mmap
import tempfile
import weakref
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

# Many arrays share a file, since each mapping holds a file descriptor.
_BYTES_IN_FILE = 2**26
_ALIGNMENT = 64


class Shelf:
    """The files have no names, and go when the last array in them does."""

    _file: IO[bytes]
    _mapped: mmap.mmap

    def __init__(self) -> None:
        self._used = self._size = 0

    def put(self, array: NDArray[Any]) -> NDArray[Any]:
        """A read-only copy of a flat array. If the disk is full, the array itself."""
        if not array.size:
            return array
        try:
            if self._used + array.nbytes > self._size:
                self._begin_file(max(_BYTES_IN_FILE, array.nbytes))
            # Through the file: pages that were written through the mapping would stay in memory.
            self._file.seek(self._used)
            self._file.write(array.tobytes())
            self._file.flush()
        except OSError:
            return array
        copy = np.frombuffer(self._mapped, array.dtype, array.size, self._used)
        self._used += -(-array.nbytes // _ALIGNMENT) * _ALIGNMENT
        return copy

    def _begin_file(self, size: int) -> None:
        file = tempfile.TemporaryFile()  # noqa: SIM115
        file.truncate(size)
        mapped = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
        weakref.finalize(mapped, file.close)
        self._file, self._mapped, self._used, self._size = file, mapped, 0, size
