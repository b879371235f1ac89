import math

import numpy as np
import pytest

import analysis
import particles
from particles.scenario import setup_of
from tests.support.build import field, scenario, simulate


def test_dominant_wavelength():
    y, x = np.indices((40, 80))
    assert (
        analysis.dominant_wavelength(np.sin(math.tau * y / 8) + 0.2 * np.sin(math.tau * x / 20))
        == 8
    )
    assert analysis.dominant_wavelength(np.sin(math.tau * np.arange(60) / 12)) == 12
    assert math.isnan(analysis.dominant_wavelength(np.full((8, 8), 0.1)))


def stripes(x, wavelength, angle=0.0, y=0.0):
    return np.sin(math.tau * (x * math.cos(angle) + y * math.sin(angle)) / wavelength)


@pytest.mark.parametrize("shape", [(64,), (64, 64), (16, 20, 64)])
def test_a_faint_tilt_does_not_outweigh_stripes(shape):
    x = np.indices(shape)[-1]
    assert analysis.dominant_wavelength(stripes(x, 4) + 0.2 * x / 64) == 4


@pytest.mark.parametrize(("strong", "weak"), [(4, 32), (32, 4)])
def test_of_two_waves_the_stronger_wins_whichever_is_longer(strong, weak):
    y, x = np.indices((64, 64))
    assert analysis.dominant_wavelength(stripes(x, strong) + 0.8 * stripes(y, weak)) == strong


def test_stripes_are_found_under_the_noise_of_a_few_agents():
    counts = np.random.default_rng(0).poisson(4 + 2 * stripes(np.indices((64, 64))[1], 16))
    assert analysis.dominant_wavelength(counts) == 16


@pytest.mark.parametrize("geometry", ["square", "hexagonal"])
@pytest.mark.parametrize("wavelength", [2.5, 7, 11])
@pytest.mark.parametrize("angle", [0, 0.5, math.pi / 2])
def test_stripes_in_an_arena_are_not_its_outline(geometry, wavelength, angle):
    table = {"geometry": geometry, "shape": [48, 48], "disc": 20}
    lattice = setup_of(scenario({"kind": "uniform"}, {"ticks": 1}, lattice=table)).lattice
    y, x = lattice.centres(lattice.places())
    values = (10 + stripes(x, wavelength, angle, y)).ravel() * lattice.is_open
    # Frequencies come in steps of one cycle across the lattice, which is 41.6 cells at the least.
    assert abs(1 / analysis.dominant_wavelength(values, lattice) - 1 / wavelength) < 0.5 / 41.6


def test_closed_cells_may_be_nan_or_masked():
    y, x = np.indices((48, 48))
    values = np.ma.masked_array(10 + stripes(x, 6), np.hypot(x - 24, y - 24) > 20)
    assert (
        analysis.dominant_wavelength(values)
        == analysis.dominant_wavelength(values.filled(np.nan))
        == 6
    )


def test_a_hexagons_finest_pattern_is_not_mistaken_for_a_finer():
    """One cell in three, none of them neighbours: rows of them lie 1.5 apart."""
    table = {"geometry": "hexagonal", "shape": [12, 12]}
    lattice = setup_of(scenario({"kind": "uniform"}, {"ticks": 1}, lattice=table)).lattice
    row, column = np.indices((12, 12))
    assert analysis.dominant_wavelength((column - row % 2) % 3 == 0, lattice) == pytest.approx(1.5)


@pytest.mark.slow
@pytest.mark.parametrize("ticks", [10, 50, 100])
def test_seeds_of_one_aggregation_agree(ticks):
    overrides = {"phase.0.ticks": ticks, "record.transitions": False}
    found = [
        analysis.dominant_wavelength(
            particles.simulate(
                particles.load_scenario("aggregation", overrides | {"seed": seed})
            ).density[-1]
        )
        for seed in range(5)
    ]
    assert np.std(found) < 0.15 * np.mean(found)


def test_the_spectrum_shares_out_the_variance():
    y, x = np.indices((32, 32))
    spectrum = analysis.amplitude_spectrum(2 * stripes(x, 4) + stripes(y, 16)).set_index(
        "wavelength"
    )
    assert spectrum["variance"][[4.0, 16.0]].tolist() == pytest.approx([0.8, 0.2])


@pytest.mark.parametrize("geometry", ["square", "hexagonal"])
def test_a_runs_frame_brings_its_own_arena(geometry):
    values = 100 + 20 * stripes(np.indices((48, 48))[0], 7)
    run = simulate(field(values), {"ticks": 1}, lattice={"geometry": geometry, "disc": 20})
    rows_apart = 1 if geometry == "square" else math.sqrt(3) / 2
    assert analysis.dominant_wavelength(run.density[-1]) == pytest.approx(7 * rows_apart, rel=0.03)
