"""The cell list and its sums, against every pair taken plainly."""

import numpy as np
import pytest

from particles.kernels import gaussian_means, ring_radii, ring_sums, search_among

REACH = 3.0
PERIODS = [[np.inf], [30], [np.inf] * 2, [30, np.inf], [7, 7], [np.inf] * 3, [30, 30, np.inf]]


def crowd(period):
    """A search among three frames, with a stray; and each offset that it should find, or NaN."""
    rng, period = np.random.default_rng(0), np.array(period, np.float64)
    place, frame = rng.uniform(-15, 15, (period.size, 1500)), rng.integers(3, size=1500)
    place[:, 1] = 1e4
    focal = np.arange(1, 1500, 7)
    offset = place[:, None] - place[:, focal, None]
    for along, length in zip(offset, period, strict=True):
        if length < np.inf:
            along -= length * np.rint(along / length)
    is_found = (frame == frame[focal, None]) & (np.linalg.norm(offset, axis=0) < REACH)
    is_found[np.arange(focal.size), focal] = False
    search = search_among(place, frame, place[:, focal], frame[focal], focal, period, REACH)
    return search, np.where(is_found, offset, np.nan)


@pytest.mark.parametrize("period", PERIODS, ids=str)
def test_rings_give_exact_sums_of_what_is_linear_in_the_squared_distance(period):
    search, offset = crowd(period)
    weight = 1 + (offset**2).sum(axis=0)
    found = ring_sums(search, 0.2) @ (1 + ring_radii(0.2, REACH) ** 2)
    assert found == pytest.approx(
        np.nansum([weight, *(weight * offset)], axis=2), rel=1e-4, abs=1e-3
    )


@pytest.mark.parametrize("sigma", [0.4, 0.75])
def test_rings_give_a_gaussian_density_to_a_percent(sigma):
    search, offset = crowd([30])
    found = ring_sums(search, 0.2)[0] @ np.exp(-(ring_radii(0.2, REACH) ** 2) / (2 * sigma**2))
    assert found == pytest.approx(
        np.nansum(np.exp(-(offset[0] ** 2) / (2 * sigma**2)), 1), rel=0.01
    )


@pytest.mark.parametrize("period", PERIODS, ids=str)
def test_gaussian_means(period):
    search, offset = crowd(period)
    values = np.random.default_rng(1).normal(size=(2, 1500))
    weights = np.nan_to_num(np.exp(-(offset**2).sum(axis=0) / 2))
    total, means = gaussian_means(search, values, 1.0)
    assert total == pytest.approx(weights.sum(axis=1))
    assert means * total == pytest.approx(values @ weights.T)
