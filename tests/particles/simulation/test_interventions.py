import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import particles
from tests.support.build import LAW, assert_same_run, field, hills, scenario, small
from tests.support.strategies import cases

ENGINES = ["agents", "counts", "meanfield"]
TWO = [{"name": "ants"}, {"name": "bees"}]
LEFT = np.tile(np.arange(8) < 4, (8, 1))


def begun(*phases, ticks=4, **keys):
    simulation = particles.Simulation(small(*phases, **keys))
    simulation.advance(ticks)
    return simulation


@settings(max_examples=40)
@given(cases(scale=3, tracks=3), st.sampled_from(ENGINES), st.data())
def test_adding_nobody_changes_nothing(case, engine, data):
    case = case.on(engine)
    simulation = particles.Simulation(case.scenario, response=case.response)
    simulation.advance(data.draw(st.integers(0, case.scenario.ticks)))
    simulation.add_agents(0, species="a" if case.scenario.species else None)
    simulation.advance()
    run, plain = simulation.to_run(), case.run()
    assert run.density.identical(plain.density)
    assert run.tracks.equals(plain.tracks)
    assert run.transitions[["trials", "moves"]].equals(plain.transitions[["trials", "moves"]])


@pytest.mark.parametrize("engine", [*ENGINES, "laplacian"])
def test_agents_come_and_go_where_they_are_told(engine):
    simulation = begun(engine=engine)

    def change(verb, *agents, **keys):
        before = simulation.density
        verb(*agents, **keys)
        return (simulation.density - before).to_numpy()

    gains = change(simulation.add_agents, 500, at=(2, 5))
    assert gains[2, 5] == pytest.approx(500) == gains.sum()
    gains = change(simulation.add_agents, 6400, at=LEFT)
    assert gains[LEFT].sum() == pytest.approx(6400) == gains.sum()
    assert gains[LEFT].min() > 100
    assert np.allclose(change(simulation.add_agents, np.eye(8)), np.eye(8))
    assert np.allclose(change(simulation.remove_agents, np.eye(8)), -np.eye(8))
    losses = change(simulation.remove_agents, 900, at=~LEFT)
    assert losses[~LEFT].sum() == pytest.approx(-900) == losses.sum()
    simulation.advance(3)
    assert simulation.density.sum() == pytest.approx(26_000)
    simulation.remove_agents(at=LEFT)
    assert not simulation.density.to_numpy()[LEFT].any()
    simulation.remove_agents()
    simulation.advance(2)
    assert not simulation.density.any()


@pytest.mark.parametrize("senses", ["density", "landscape"])
def test_followed_agents_keep_their_identity_and_end_when_removed(senses):
    tables = hills(300), LAW | {"senses": senses}
    loaded = scenario(*tables, shape=[8, 8], species=TWO, record={"every": 1, "tracks": 150})
    simulation = particles.Simulation(loaded)
    simulation.remove_agents(10)
    for _ in range(3):
        simulation.advance(4)
        simulation.remove_agents(40, species="bees")
    run = simulation.to_run()
    counted = run.tracks.groupby(["tick", "species", "y", "x"], observed=True).size()
    density = run.density.to_series()
    assert counted.to_dict() == density[density > 0].to_dict()
    steps = run.tracks.groupby("agent")[["x", "y"]].diff().dropna().abs()
    assert (np.minimum(steps, 8 - steps).sum(axis=1) <= 1).all()
    trials = 4 * run.density[:-1].sum()
    assert run.transitions["trials"].sum() == trials


def test_removal_is_by_lot():
    """Of 4,000 followed among 20,000, half go, to five standard errors."""
    simulation = begun(record={"tracks": 4000})
    before = simulation.density
    simulation.remove_agents(10_000)
    assert abs(len(simulation.to_run().tracks.query("tick == 4")) - 2000) < 5 * 29
    assert (np.abs(simulation.density - before / 2) < 5 * np.sqrt(before / 4)).all()


@pytest.mark.parametrize("senses", ["density", "landscape"])
@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_a_small_group_may_grow_past_its_frames_and_its_bins(engine, senses):
    loaded = scenario(field([3, 5, 0, 1]), LAW | {"senses": senses}, engine=engine)
    simulation = particles.Simulation(loaded)
    simulation.advance(3)
    early = simulation.transitions
    simulation.add_agents([70_000, 140_000, 0, 0])
    simulation.advance(1)
    run, now = simulation.to_run(), simulation.transitions
    assert run.density.sum("x").to_numpy().tolist() == [9, 9, 9, 210_009, 210_009]
    assert now["trials"].sum() == 2 * (3 * 9 + 210_009)
    assert set(zip(early["c_i"], early["c_j"], strict=True)) <= set(
        zip(now["c_i"], now["c_j"], strict=True)
    )
    if senses == "density":
        assert now.query("c_i > 60_000")["c_i"].round(-4).tolist() == [7e4] * 2 + [14e4] * 2


@pytest.mark.parametrize("had_one", [True, False])
@pytest.mark.parametrize("senses", ["density", "landscape"])
@pytest.mark.parametrize("engine", ENGINES)
def test_a_new_attractor_is_as_if_it_had_been_switched_on(engine, senses, had_one):
    hill, law = 1e5 * np.arange(64.0).reshape(8, 8), LAW | {"senses": senses}
    off = law | {"ticks": 4, "attractor": {"weight": 0}}
    planned = particles.simulate(small(off, law | {"ticks": 8}, attractor=hill, engine=engine))
    simulation = begun(law, engine=engine, attractor=np.zeros((8, 8)) if had_one else None)
    simulation.set_attractor(hill)
    simulation.advance()
    run = simulation.to_run()
    assert run.density.identical(planned.density)
    by_doubling = [
        table.groupby(np.frexp(table["c_i"])[1])[["trials", "moves"]].sum()
        for table in (run.transitions, planned.transitions)
    ]
    assert by_doubling[0].equals(by_doubling[1])
    simulation.change(attractor={"weight": 2})


def meddled_with():
    simulation = begun(LAW | {"delay": 1}, {"ticks": 4, "D": 0.1}, signal={"decay": 0.1})
    simulation.add_agents(1000)
    simulation.advance(2)
    simulation.remove_agents(15_000)
    simulation.set_attractor(LEFT)
    return simulation


def test_the_run_says_what_was_done_and_keeps_its_schedule():
    simulation = meddled_with()
    simulation.advance()
    run = simulation.to_run()
    assert run.interventions == (
        (4, "added 1,000 agents"),
        (6, "removed 15,000 agents"),
        (6, "replaced the attractor"),
    )
    assert "cannot be replayed from its scenario alone" in run.warnings[0]
    assert [phase.ticks for phase in run.scenario.phase] == [12, 4]
    assert run.density.sum(("y", "x")).to_numpy().tolist() == [20_000, 21_000, 6000, 6000, 6000]
    assert begun().to_run().interventions == ()


def test_the_same_script_and_a_copy_give_the_same_bits():
    simulations = [meddled_with(), meddled_with(), copy.deepcopy(meddled_with())]
    for one in simulations:
        one.advance(3)
        one.add_agents(50)
        one.advance()
    for other in simulations[1:]:
        assert_same_run(simulations[0].to_run(), other.to_run())


def test_agents_are_added_at_a_site_by_its_name():
    lattice = {"geometry": "network", "edges": [("nest", "food"), ("nest", "pond")]}
    simulation = particles.Simulation(scenario({"kind": "uniform"}, LAW, lattice=lattice))
    simulation.add_agents(7, at="pond")
    assert simulation.density.to_series().to_dict() == {"food": 1, "nest": 1, "pond": 8}


@pytest.mark.parametrize(
    ("verb", "given", "keys", "message"),
    [
        ("add_agents", 5, {"species": None}, "species is missing"),
        ("add_agents", 5, {"species": "ant"}, "Did you mean 'ants'"),
        ("add_agents", -1, {}, "whole number from 0"),
        ("add_agents", 0.5, {}, "whole number from 0"),
        ("add_agents", np.nan, {}, "whole number from 0"),
        ("add_agents", "many", {}, "real numbers"),
        ("add_agents", 2**32 - 1, {}, "too many"),
        ("add_agents", 5, {"at": (8, 0)}, "not on a lattice"),
        ("add_agents", 5, {"at": 3}, "not on a lattice"),
        ("add_agents", 5, {"at": (-1, 3)}, "is no cell"),
        ("add_agents", 5, {"at": (0, 0)}, "no open cell"),
        ("add_agents", np.ones((8, 8)), {}, "walls"),
        ("add_agents", np.ones((8, 8)) / 2, {}, "whole numbers"),
        ("add_agents", np.zeros((8, 8)), {"at": (4, 4)}, "leave out at"),
        ("add_agents", np.ones((4, 8)), {}, "has shape"),
        ("remove_agents", 10_001, {}, "only 10,000 are there"),
        ("remove_agents", np.pad([[9999]], [(4, 3)] * 2), {}, "hold fewer"),
        ("set_attractor", -np.ones((8, 8)), None, "zero or more"),
        ("set_attractor", np.ones(8), None, "has shape"),
    ],
)
def test_a_refused_intervention_changes_nothing(verb, given, keys, message):
    tables = {"species": TWO, "lattice": {"disc": 4}}
    simulation = begun(**tables)
    with pytest.raises(particles.InputError, match=message):
        getattr(simulation, verb)(given, **({} if keys is None else {"species": "ants"} | keys))
    simulation.advance()
    assert simulation.to_run().warnings == ()
    assert_same_run(simulation.to_run(), particles.simulate(small(**tables)))


def test_an_attractor_too_steep_for_the_exchange_rule_is_refused():
    simulation = begun({"ticks": 9, "D": 0.01, "rule": "exchange"})
    with pytest.raises(particles.InputError, match="largest D that fits"):
        simulation.set_attractor(1e9 * LEFT)
