from unittest import mock

import numpy as np

from particles.runs import shelf


def test_arrays_come_back_whole_from_several_files(monkeypatch):
    monkeypatch.setattr(shelf, "_BYTES_IN_FILE", 1000)
    arrays = [np.arange(size, dtype=kind) + size for size in (0, 3, 90, 500, 7) for kind in "if"]
    copies = list(map(shelf.Shelf().put, arrays))
    for array, copy in zip(arrays, copies, strict=True):
        np.testing.assert_array_equal(copy, array, strict=True)
        assert not np.shares_memory(copy, array)


def test_a_full_disk_loses_nothing():
    array = np.arange(5)
    with mock.patch("tempfile.TemporaryFile", side_effect=OSError("no space")):
        assert shelf.Shelf().put(array) is array
