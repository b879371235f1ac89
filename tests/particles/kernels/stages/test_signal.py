import math

import numpy as np
import pytest

import particles
from tests.support.build import LAW, assert_same_run, field, simulate, small
from tests.support.damage import stop_at_checkpoint

CELLS, D = 16, 0.05


def threshold(decay, diffusion):
    """Of γ / D, for the longest wave on the ring."""
    return 1 + (1 - decay) * diffusion * (2 - 2 * math.cos(math.tau / CELLS)) / decay


@pytest.mark.parametrize(
    ("engine", "mean", "margin"),
    [("meanfield", 1000, 0.01), ("counts", 1e12, 0.01), ("agents", 5000, 0.25)],
)
@pytest.mark.parametrize(("decay", "diffusion"), [(0.05, 0.4), (0.2, 0.3)])
def test_aggregation_sets_in_at_the_threshold(engine, mean, margin, decay, diffusion):
    """Agents are noisier, and so get a larger wave and a wider margin."""
    wave = {"kind": "sine", "mean": mean, "amplitude": mean / (10 if engine == "agents" else 1000)}

    def growth(times):
        law = {"ticks": 1000, "D": D, "gamma": times * D * threshold(decay, diffusion)}
        signal = {"decay": decay, "diffusion": diffusion}
        run = simulate(wave, law, shape=[CELLS], engine=engine, signal=signal)
        amplitude = np.abs(np.fft.rfft(run.density.sel(tick=[200, 1000]))[:, 1])
        return amplitude[1] / amplitude[0]

    assert growth(1 - margin) < 1 < growth(1 + margin)


def test_a_signal_spreads_fades_and_is_laid_where_the_tick_began():
    signal = {"deposit": 2, "decay": 0.5, "diffusion": 0.25}
    tables = field([8, 0, 0]), {"ticks": 2, "D": 0.5}
    run = simulate(*tables, engine="meanfield", lattice={"boundary": "reflecting"}, signal=signal)
    assert run.signal.dims == ("tick", "x")
    assert run.signal.to_numpy().tolist() == [[0, 0, 0], [16, 0, 0], [6 + 8, 2 + 8, 0]]


def test_a_trail_that_has_faded_past_the_smallest_float_is_gone():
    """Rounding would keep it at a few times 5e-324, which Weber's law would sense for ever."""
    simulation = particles.Simulation(small(signal={"decay": 0.4}))
    simulation.advance(2)
    simulation.remove_agents()
    simulation.advance(1500)
    assert not simulation.signal.any()


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield"])
def test_a_stored_run_keeps_its_signal_and_a_forced_one_clears_it(engine, tmp_path):
    loaded = small(LAW | {"delay": 2}, engine=engine, signal={"decay": 0.1, "diffusion": 0.1})
    particles.simulate(loaded, out=tmp_path)
    assert_same_run(particles.open_run(tmp_path), particles.simulate(loaded))
    assert particles.simulate(small(), out=tmp_path, force=True).signal is None
    assert not (tmp_path / "signal.zarr").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"signal": {"diffusion": 0.3}}, "signal.diffusion = 0.3 is above 1/z"),
        ({"signal": {"decay": 1.5}}, "less than or equal to 1"),
        ({"signal": {"deposit": 1e300}}, "less than or equal to"),
        ({"signal": {}, "engine": "laplacian"}, "no use for signal"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(ValueError, match=message):
        particles.simulate(small(**keys))


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield"])
def test_a_run_with_a_signal_resumes_from_its_checkpoint(engine, tmp_path):
    phases = LAW | {"ticks": 6, "delay": 2}, LAW | {"gamma": -0.1, "signal": {"deposit": 3}}
    loaded = small(*phases, engine=engine, signal={"decay": 0.1, "diffusion": 0.1})
    with stop_at_checkpoint(tick=5):
        particles.simulate(loaded, out=tmp_path)
    whole, partial = particles.simulate(loaded), particles.open_run(tmp_path)
    assert partial.signal.identical(whole.signal[:2])
    assert_same_run(particles.resume(tmp_path), whole)
