import numba
import numpy as np
import pytest

from particles.kernels.sampling.philox import philox
from tests.support import plain

# From the known-answer file of the Random123 library: counter, key, output.
KNOWN_ANSWERS = [
    ([0, 0, 0, 0], [0, 0], [0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8]),
    ([0xFFFFFFFF] * 4, [0xFFFFFFFF] * 2, [0x408F276D, 0x41C83B0E, 0xA20BC7C6, 0x6D5451FD]),
    (
        [0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344],
        [0xA4093822, 0x299F31D0],
        [0xD16CFE09, 0x94FDCCEB, 0x5001E420, 0x24126EA1],
    ),
]


@numba.njit
def compiled_philox(key, item, draw, tick):
    return philox(key, item, draw, tick)


@pytest.mark.parametrize(("counter", "key", "answer"), KNOWN_ANSWERS)
def test_philox_gives_its_known_answers(counter, key, answer):
    tick = np.uint64(counter[3] << 32 | counter[2])
    pairs = compiled_philox(np.uint64(key[1] << 32 | key[0]), counter[0], counter[1], tick)
    assert np.array(pairs, np.uint64).view(np.uint32).tolist() == answer
    assert plain.philox(counter, key) == answer
