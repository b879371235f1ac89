import numpy as np
import pytest

from particles import InputError
from particles.folders import read_arrays, write_arrays
from tests.support.damage import flipped


@pytest.mark.slow
def test_no_flipped_bit_changes_what_is_read_from_arrays(tmp_path):
    arrays = {"tick": 7, "cells": np.arange(12).reshape(3, 4)}
    write_arrays(path := tmp_path / "state.npz", arrays)
    content, messages = path.read_bytes(), []
    for bit in range(0, 8 * len(content), 7):
        path.write_bytes(flipped(content, bit))
        try:
            np.testing.assert_equal(read_arrays(tmp_path, "state.npz"), arrays)
        except InputError as error:
            messages.append(str(error))
    assert len(messages) > len(content) / 2
    assert all("state.npz" in message for message in messages)
