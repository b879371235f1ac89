import numpy as np

from particles.lattice.network import Network


def test_blur_on_a_network_goes_by_hops():
    ring = Network([str(k) for k in range(5)], np.array([[k, (k + 1) % 5] for k in range(5)]))
    weights = np.exp(-np.array([0, 1, 4, 4, 1]) / 2)
    assert np.allclose(ring.blur(np.eye(5)[0], 1), weights / weights.sum())
