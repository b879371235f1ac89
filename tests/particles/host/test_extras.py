import sys

import pytest

from particles import InputError
from particles.host import import_extra


def test_a_missing_extra_is_named_with_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r'pip install "\.\[hdf5\]"'):
        import_extra("h5py", "hdf5", "Reading HDF5")
