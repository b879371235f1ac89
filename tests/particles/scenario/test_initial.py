import numpy as np
import pytest

from tests.support.build import simulate


def start(initial, shape, engine="meanfield", **keys):
    return simulate(initial, {"ticks": 1}, shape=shape, engine=engine, **keys).density[0].to_numpy()


def test_initial_kinds():
    assert start({"kind": "uniform", "mean": 2}, [3]).tolist() == [2, 2, 2]
    assert start({"kind": "point", "at": [0, 2], "value": 5}, [2, 3]).tolist() == [
        [0, 0, 5],
        [0, 0, 0],
    ]
    assert np.allclose(start({"kind": "sine", "mean": 3, "amplitude": 1}, [2, 4]), [3, 4, 3, 2])
    assert start({"kind": "discs", "radius": 2, "centers": [[0]], "value": 1}, [6]).tolist() == [
        1,
        1,
        0,
        0,
        0,
        1,
    ]
    gaussian = start({"kind": "gaussian", "sigma": 1, "peak": 1, "background": 2}, [5])
    assert np.allclose(gaussian, 2 + np.exp(-np.array([4, 1, 0, 1, 4]) / 2))
    random = start({"kind": "random", "low": 2, "high": 4}, [20, 20, 20])
    assert (random.min(), random.mean(), random.max()) == pytest.approx((2, 3, 4), abs=0.03)


def test_noise_has_its_mean_rms_scale_and_floor():
    noise = start({"kind": "noise", "sigma": 6, "mean": 800, "rms": 100}, [128, 128])
    assert (noise.mean(), noise.std()) == pytest.approx((800, 100))
    power, k = np.abs(np.fft.fft2(noise - 800)) ** 2, np.fft.fftfreq(128, 1 / 128)
    assert np.average(k[:, None] ** 2 + k**2, weights=power) == pytest.approx(36, rel=0.3)
    assert start({"kind": "noise", "floor": 700}, [32, 32]).min() == 700


def test_a_seed_gives_the_same_field_on_every_engine():
    initial = {"kind": "noise", "floor": 50}
    exact = start(initial, [9, 9])
    assert (start(initial, [9, 9], "laplacian") == exact).all()
    assert (start(initial, [9, 9], "agents") == np.rint(exact)).all()
    assert (start(initial, [9, 9], seed=2) != exact).any()
    placed = initial | {"agents": 5000}
    assert (start(placed, [9, 9], "agents") == start(placed, [9, 9], "counts")).all()
    assert np.allclose(start(placed, [9, 9]), exact * 5000 / exact.sum())
