from tests.support.build import simulate


def test_species_share_out_the_agents_and_label_every_result():
    species = [
        {"name": "a", "share": 0.25},
        {"name": "b"},
        {"name": "c", "agents": 0},
        {"name": "d"},
    ]
    run = simulate(
        {"kind": "uniform", "agents": 101},
        {"ticks": 1, "D": 0.1},
        shape=[4],
        species=species,
        record={"tracks": 3},
    )
    assert run.density[-1].sum("x").to_series().to_dict() == {"a": 25, "b": 38, "c": 0, "d": 38}
    assert set(run.tracks["species"]) == set(run.transitions["species"]) == {"a", "b", "d"}
    alone = simulate(
        {"kind": "uniform"}, {"ticks": 1, "D": 0.1}, shape=[4], species=[{"name": "a"}]
    )
    assert "species" not in [*alone.density.dims, *alone.tracks, *alone.transitions]
