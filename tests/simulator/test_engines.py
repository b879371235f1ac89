import math
import tracemalloc
from unittest import mock

import numpy as np
import pytest

import particles
from particles.kernels.contention import Contention
from particles.scenario.keys import Record
from particles.simulation.engines.agents import engine as agents_engine
from particles.simulation.world import World, new_world
from tests.support import plain
from tests.support.build import (
    ROOT,
    assert_same_run,
    every_thread,
    field,
    hills,
    saved,
    scenario,
    simulate,
)

REFERENCE = ROOT.parent / "shared" / "reference"
LAW = {"ticks": 5, "D": 0.05, "gamma": 0.05}


@pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the authors' results are not beside the checkout"
)
@pytest.mark.filterwarnings("ignore:The density went negative")
@pytest.mark.parametrize(
    "name",
    [
        "alternate-with-capacity",
        "climb-with-empty-cells",
        "restore",
        "restore-laplacian",
        "restore-with-ceiling",
    ],
)
def test_the_authors_results(name):
    run = particles.simulate(particles.load_scenario(REFERENCE / f"{name}.toml"))
    expected = np.loadtxt(REFERENCE / f"{name}.end.csv", delimiter=",")
    assert np.abs(run.density[-1].to_numpy() - expected).max() < 1e-9


def test_figure_1_on_the_mean_field():
    def after(**law):
        tables = field([6, 18]), {"ticks": 1, **law}
        return simulate(*tables, engine="meanfield", lattice={"boundary": "reflecting"}).density[-1]

    assert np.allclose(after(D=1 / 6), [8, 16])
    assert np.allclose(after(gamma=1 / 6), [4, 20])
    assert np.allclose(after(D=1 / 6, gamma=1 / 6), [6, 18])


def test_a_phase_without_gamma_is_untouched_by_the_one_before():
    """Phases share scratch space. The first leaves a negative response on the downhill edges."""
    climb, diffuse = {"ticks": 1, "gamma": 0.1}, {"ticks": 1, "D": 0.1}
    run = simulate(field([10, 20]), climb, diffuse, engine="meanfield")
    assert np.allclose(run.density, [[10, 20], [8, 22], [10.8, 19.2]])


def test_the_three_agent_loops_make_the_same_moves():
    """Among two million draws, a few hundred are ties."""
    counts = simulate(hills(400_000), LAW, shape=[12, 12]).density[0].to_numpy()
    crowded = simulate(field(counts), LAW, record={"tracks": 1000})
    with mock.patch.object(agents_engine, "SPARSE_BELOW", math.inf):
        assert_same_run(simulate(field(counts), LAW, record={"tracks": 1000}), crowded)
    independent = simulate(field(counts), LAW | {"senses": "landscape"})
    assert independent.density[1].identical(crowded.density[1])


@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_a_probability_finer_than_a_digit_is_kept(engine):
    """200 moves are expected; the bounds are five standard errors, a false alarm in a million."""
    run = simulate(
        {"kind": "uniform", "mean": 1e6}, {"ticks": 10, "D": 1e-6}, shape=[10], engine=engine
    )
    assert 130 < run.transitions["moves"].sum() < 270


@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_one_tick_has_the_exact_covariance(engine):
    """Each of 21 covariances is held to five standard errors: a false alarm in 80,000."""
    law = {"ticks": 1, "D": 0.1, "gamma": 0.1}
    world = new_world(
        scenario(field([[300, 5, 40], [0, 12, 900]]), law, engine=engine), 1, None, None
    )
    C, neighbours, samples = world.density[0], world.lattice.neighbours.tolist(), 4000
    chances = np.zeros((6, 6))
    for i, row in enumerate(plain.probabilities(world.scenario.phase[0], neighbours, C, C)):
        np.add.at(chances[i], [*neighbours[i], i], [*row, 1 - sum(row)])
    exact = sum(n * (np.diag(p) - np.outer(p, p)) for n, p in zip(C, chances, strict=True))
    untallied = world.scenario.model_copy(update={"record": Record(transitions=False)})
    start, ends = world.setup.with_scenario(untallied), []
    for replica in range(samples):
        fork = World(start, 1, replica=replica)
        fork.advance_to(1)
        ends.append(fork.density[0])
    error = np.sqrt((np.outer(np.diag(exact), np.diag(exact)) + exact**2) / samples)
    seen = np.cov(np.array(ends).T)
    assert (np.abs(seen - exact) < 5 * error).all()
    # Edges drawn as independent binomials would fail.
    departures = chances * (1 - np.eye(6))
    independent = (C[:, None] * departures * (1 - departures)).sum(axis=1) + C @ (
        departures * (1 - departures)
    )
    assert (np.abs(np.diag(seen) - independent) > 5 * np.diag(error)).any()


def test_counts_holds_more_than_32_bits_in_a_cell():
    run = simulate(hills(10**15), LAW, shape=[8, 8], engine="counts")
    assert run.density.dtype == np.int64
    assert (run.density.sum(("y", "x")) == 10**15).all()
    assert run.transitions["trials"].sum() == 10**15 * 4 * 5


@pytest.mark.parametrize("engine", ["counts", "meanfield", "laplacian"])
def test_tracers_follow_the_field(engine):
    """The share of 40,000 tracers in each of 6 cells, to five standard errors."""
    tables = field(np.array([30, 34, 50, 60, 45, 40]) * 1e6), {"ticks": 5, "D": 0.02, "gamma": 0.08}
    run = simulate(*tables, engine=engine, record={"tracks": 40_000})
    shares = (run.density / run.density.sum("x")).to_numpy()
    seen = np.bincount(run.tracks.query("tick == 5")["x"]) / 40_000
    assert (
        np.abs(seen - shares[-1]).max()
        < 5 * math.sqrt(0.25 / 40_000)
        < np.abs(seen - shares[0]).max()
    )


def test_tracks_are_a_fair_sample():
    run = simulate(field([1000, 0, 9000]), {"ticks": 1}, record={"tracks": 2000})
    assert (run.tracks.query("tick == 0")["x"] == 0).mean() == pytest.approx(0.1, abs=0.03)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "lattice",
    [
        {"shape": [37]},
        {"shape": [130, 200], "boundary": ["reflecting", "periodic"]},
        {"shape": [5, 1, 2]},
        {"shape": [12, 13], "disc": 5},
        {"shape": [6, 9], "geometry": "hexagonal"},
        {"geometry": "network", "edges": saved("source,target\n0,1\n0,2\n0,3\n2,3\n")},
    ],
)
def test_laplacian_is_the_printed_equation(lattice, threads):
    phases = (
        {"ticks": 2, "D": 0.1},
        {"ticks": 1, "D": 0.01, "gamma": 0.05, "capacity": 3},
        {"ticks": 1, "gamma": 0.01},
    )
    tables = {"kind": "random", "low": 1, "high": 2}, *phases
    world = new_world(
        scenario(*tables, lattice=lattice, repeat=3, engine="laplacian"), threads, None, None
    )
    C = world.density[0].copy()
    for tick in range(12):
        _, phase = plain.phase_at(world.scenario, tick)
        crowding = C / 3 * (1 - C / 3) if phase.capacity else 1
        C = C + (phase.D - phase.gamma * crowding) * (C[world.lattice.neighbours] - C[:, None]).sum(
            axis=1
        )
    with every_thread():
        world.advance_to(12)
    assert np.allclose(world.density[0], C, rtol=1e-13, atol=0)
    assert not world.warnings()


@pytest.mark.parametrize(
    "lattice",
    [
        {"shape": [130, 200], "boundary": ["periodic", "reflecting"]},
        {"shape": [150, 170], "geometry": "hexagonal", "disc": 80},
        {"shape": [30, 30, 30]},
    ],
)
def test_laplacian_has_the_same_bits_on_any_number_of_threads(lattice):
    phases = {"ticks": 1, "D": 0.1}, {"ticks": 1, "gamma": 0.6, "capacity": 1}
    tables = {"kind": "random", "low": 0.4, "high": 0.6}, *phases
    loaded = scenario(*tables, lattice=lattice, repeat=20, engine="laplacian", record={"every": 27})
    with every_thread():
        one, two, three = (particles.simulate(loaded, threads=threads) for threads in (1, 2, 3))
    assert_same_run(one, two)
    assert_same_run(one, three)


def test_laplacian_is_the_mean_field_while_no_cap_binds():
    tables = {"kind": "random", "low": 100, "high": 120}, LAW | {"gamma": 0.07}
    one, other = (
        simulate(*tables, shape=[9, 7], engine=e).density for e in ("laplacian", "meanfield")
    )
    assert np.allclose(one, other, rtol=1e-12)


def test_laplacian_says_when_it_goes_negative_even_between_frames():
    phases = {"ticks": 1, "gamma": 0.1}, {"ticks": 30, "D": 0.3}
    with pytest.warns(RuntimeWarning, match="negative at tick 1\\."):
        run = simulate(field([0, 9, 0, 0]), *phases, engine="laplacian", record={"every": 31})
    assert (run.density >= 0).all()
    assert "negative" in run.warnings[0]


def test_laplacian_stops_at_the_tick_of_an_overflow():
    # The ripple is multiplied by 1 + 4 × 250 = 1001 in a tick, and 1001**103 passes 1e308.
    with pytest.raises(particles.SimulationError, match=r"overflowed at tick 103\b.*gamma = 250"):
        simulate(field([0, 2]), {"ticks": 500, "gamma": 250}, engine="laplacian")


def test_exchange_keeps_its_landscape():
    run = simulate(
        hills(10**6),
        {"ticks": 50, "D": 0.05, "rule": "exchange"},
        shape=[16, 16],
        engine="meanfield",
    )
    assert np.allclose(run.density[-1], run.density[0], rtol=1e-12)


def test_exchange_names_the_largest_D_that_fits():
    def run(D):
        return simulate(field([1, 100, 100]), {"ticks": 1, "D": D, "rule": "exchange"})

    with pytest.raises(particles.InputError, match="largest D that fits") as refusal:
        run(0.1)
    largest = float(str(refusal.value).split()[-1].rstrip("."))
    assert run(largest).complete
    with pytest.raises(particles.InputError):
        run(largest * 1.001)


def test_a_crew_shrinks_for_a_while_when_it_is_kept_off_its_cores():
    contention = Contention()
    contention.note([(1.0, 0.95)] * 8)
    assert contention.allowed(8) == 8
    contention.note([(1.0, 0.4)] * 8)
    assert (contention.allowed(8), contention.allowed(2)) == (3, 2)
    with mock.patch("time.monotonic", return_value=math.inf):
        assert contention.allowed(8) == 8


def peak_bytes(tables, **keys):
    loaded = scenario(*tables, shape=[32, 32], **keys)
    tracemalloc.start()
    particles.simulate(loaded)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize("senses", ["density", "landscape"])
def test_memory_grows_by_four_bytes_an_agent_and_not_with_ticks(senses):
    def peak(agents, ticks):
        return peak_bytes(
            (hills(agents), LAW | {"ticks": ticks, "senses": senses}), record={"every": ticks}
        )

    peak(10**4, 1)  # Compiling allocates.
    assert peak(10**4, 3000) - peak(10**4, 30) < 2e6
    assert peak(2 * 10**7, 1) - peak(10**7, 1) < 4.5 * 10**7
