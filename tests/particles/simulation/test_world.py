"""Properties that hold to the bit, or to rounding, on random lattices, fields and laws."""

import gc
import weakref
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import particles
from particles.runs.tables import transitions_of
from particles.scenario.keys import Record
from tests.support import plain
from tests.support.build import assert_same_run, every_thread, scenario, small
from tests.support.strategies import cases

ENGINES = st.sampled_from(["agents", "counts", "meanfield"])


@given(cases(scale=7), ENGINES)
def test_agents_are_conserved_and_stay_in_open_cells(case, engine):
    run = case.on(engine).run()
    lattice = run.setup.lattice
    density = run.density.to_numpy().reshape(run.density.sizes["tick"], -1, lattice.cells)
    totals = density.sum(axis=2)
    assert np.allclose(totals, totals[0], rtol=1e-13, atol=0)
    assert (density >= 0).all()
    assert not density[..., ~lattice.is_open].any()


@given(cases(scale=20, tracks=20), ENGINES)
def test_a_move_goes_to_a_neighbour(case, engine):
    world = case.on(engine).world()
    for tick in range(world.scenario.ticks):
        before = np.concatenate([engine.positions[engine.followed] for engine in world.engines])
        world.advance_to(tick + 1)
        after = np.concatenate([engine.positions[engine.followed] for engine in world.engines])
        assert before.size >= 20
        assert (
            (after == before) | (world.lattice.neighbours[before] == after[:, None]).any(axis=1)
        ).all()


@pytest.mark.slow
@settings(max_examples=60)
@given(cases(scale=300, longest=7, tracks=70), ENGINES, st.integers(2, 5))
def test_thread_counts_agree(case, engine, threads):
    with every_thread():
        assert_same_run(case.on(engine).run(1), case.on(engine).run(threads))


@pytest.mark.slow
@settings(max_examples=50)
@given(cases(scale=5, tracks=5), ENGINES, st.integers(2, 5))
def test_recording_changes_nothing(case, engine, every):
    full = case.on(engine).run()
    sparse = case.on(engine, record=Record(every=every)).run()
    silent = case.on(engine, record=Record(every=every, transitions=False)).run()
    assert full.density[-1].identical(sparse.density[-1])
    assert full.density[-1].identical(silent.density[-1])
    assert full.transitions.equals(sparse.transitions)


@pytest.mark.slow
@settings(max_examples=60)
@given(cases(scale=5, tracks=5), ENGINES, st.data())
def test_a_restored_state_goes_on_alike(case, engine, data):
    whole, first, second = (case.on(engine).world() for _ in range(3))
    end = whole.scenario.ticks
    first.advance_to(data.draw(st.integers(0, end)))
    second.restore({name: array.copy() for name, array in first.state().items()})
    whole.advance_to(end)
    second.advance_to(end)
    assert (whole.density == second.density).all()
    assert (whole.signal == second.signal).all()
    assert (whole.engines[-1].positions == second.engines[-1].positions).all()
    assert transitions_of(whole).equals(transitions_of(second))


@settings(max_examples=200)
@given(cases(scale=3))
def test_meanfield_is_the_plain_rule(case):
    world = case.on("meanfield").world()
    neighbours, densities = world.lattice.neighbours.tolist(), [world.density.copy()]
    for tick in range(world.scenario.ticks):
        world.advance_to(tick + 1)
        for k, after in enumerate(world.density):
            *_, p = plain.law_now(world.setup, densities, k, case.response)
            assert np.allclose(
                after, plain.meanfield_step(densities[-1][k], neighbours, p), rtol=0, atol=1e-11
            )
        if world.scenario.signal:
            assert np.allclose(world.signal, plain.signal_after(world.setup, densities), atol=1e-11)
        densities.append(world.density.copy())


@settings(max_examples=120)
@given(cases(scale=1))
def test_agents_make_the_moves_of_the_plain_rule(case):
    assert_plain_moves(case.world(), case.response)


@pytest.mark.slow
@pytest.mark.parametrize("gamma", [0.2, -0.2])
def test_agents_make_the_moves_of_the_plain_rule_when_draws_tie(gamma):
    """A draw ties for 1 agent in 8,000, so 60,000 agents meet the rare path some seven times."""
    law = {"ticks": 1, "D": 0.1, "gamma": gamma}
    world = particles.Simulation(
        scenario({"kind": "random", "agents": 60_001}, law, shape=[3, 3])
    )._world
    assert_plain_moves(world, None)


def assert_plain_moves(world, response):
    """Agent by agent, and then in the statistics."""
    neighbours, densities = world.lattice.neighbours.tolist(), [world.density.copy()]
    sums = Counter()
    for tick in range(world.scenario.ticks):
        before = [engine.positions.tolist() for engine in world.engines]
        world.advance_to(tick + 1)
        for k, engine in enumerate(world.engines):
            phase, S, p = plain.law_now(world.setup, densities, k, response)
            draws = (plain.uniform(int(engine.keys.moves), a, tick) for a in range(len(before[k])))
            after = [
                plain.move(i, neighbours[i], p[i], phase, u)
                for i, u in zip(before[k], draws, strict=True)
            ]
            assert engine.positions.tolist() == after
            assert (np.bincount(after, minlength=len(S)) == world.density[k]).all()
            number = plain.phase_at(world.scenario, tick)[0]
            for i, j in zip(before[k], after, strict=True):
                for other in set(neighbours[i]) - {i}:
                    edges, group = neighbours[i].count(other), (k, number, np.sign(S[other] - S[i]))
                    sums[*group, "trials"] += edges
                    sums[*group, "moves"] += other == j
                    sums[*group, "c_i"] += edges * S[i]
                    sums[*group, "c_j"] += edges * S[other]
        densities.append(world.density.copy())
    assert_tally(transitions_of(world), sums)


def assert_tally(table, sums):
    """Totals by species and phase; and by side too, unless blurring left rises of one rounding."""
    rise = table["c_j"] - table["c_i"]
    by_side = not ((rise.abs() < 1e-9).any() and (table["c_i"] % 0.5 != 0).any())
    species = table["species"].cat.codes if "species" in table else 0 * table["phase"]
    weighted = table.assign(c_i=table["c_i"] * table["trials"], c_j=table["c_j"] * table["trials"])
    found = weighted.groupby([species, table["phase"], np.sign(rise) * by_side])[
        ["trials", "moves", "c_i", "c_j"]
    ].sum()
    expected = Counter()
    for (k, phase, side, column), value in sums.items():
        expected[k, phase, side * by_side, column] += value
    assert 4 * len(found) == len(expected)
    for (*group, column), value in expected.items():
        assert np.isclose(found.loc[tuple(group), column], value, rtol=1e-12, atol=0)


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield", "laplacian"])
def test_its_memory_is_freed_at_once(engine):
    particles.simulate(small(engine=engine))  # Compiling leaves cycles of its own.
    simulation = particles.Simulation(small(engine=engine))
    simulation.advance()
    world = simulation._world
    arrays = [weakref.ref(array.base) for array in (world.density, world.snapshot().density)]
    gc.disable()
    try:
        del simulation, world
        assert all(array() is None for array in arrays)
    finally:
        gc.enable()
