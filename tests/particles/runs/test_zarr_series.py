import pytest
import xarray as xr

import particles
from particles.runs import zarr_series
from tests.support.build import assert_same_run, saved, scenario
from tests.support.damage import stop_at_checkpoint

LAW = {"ticks": 9, "D": 0.05, "gamma": 0.05}


def test_species_on_a_network_are_stored_across_many_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(zarr_series, "_CHUNK_BYTES", 16)
    lattice = {"geometry": "network", "edges": saved("from,to\né,b\nb,c\n")}
    loaded = scenario(
        {"kind": "uniform", "mean": 9},
        LAW,
        lattice=lattice,
        species=[{"name": "ü"}, {"name": "=1"}],
        record={"tracks": 2},
    )
    assert_same_run(particles.simulate(loaded, tmp_path), particles.simulate(loaded))


@pytest.mark.parametrize("chunk_bytes", [24, 100, 400, 2**22])
def test_any_part_of_the_frames_reads_as_zarr_reads_it(tmp_path, small, monkeypatch, chunk_bytes):
    monkeypatch.setattr(zarr_series, "_CHUNK_BYTES", chunk_bytes)
    whole = particles.simulate(small).density
    with stop_at_checkpoint(tick=5):
        particles.simulate(small, tmp_path)
    xr.testing.assert_identical(xr.open_zarr(tmp_path / "density.zarr")["density"], whole[:3])
    particles.resume(tmp_path)
    xr.testing.assert_identical(xr.open_zarr(tmp_path / "density.zarr")["density"], whole)
    points = xr.DataArray([3, 0, 3], dims="point")
    for part in (
        {"tick": -1},
        {"tick": 2, "y": 1, "x": 4},
        {"tick": [5, 0, 0, 3], "x": slice(None, None, -2)},
        {"tick": slice(0, 0)},
        {"y": [3, 1], "x": [0, 4]},
        {"y": points, "x": points},
    ):
        lazy = particles.open_run(tmp_path).density
        xr.testing.assert_identical(lazy.isel(part), whole.isel(part))


def test_only_the_chunks_asked_for_are_read(tmp_path, small, monkeypatch):
    monkeypatch.setattr(zarr_series, "_CHUNK_BYTES", 160)
    density = particles.simulate(small, tmp_path).density
    (tmp_path / "density.zarr/density/3.0.0").unlink()
    assert density[[0, -1]].sum() == 1000
    with pytest.raises(particles.InputError, match=r"density/3\.0\.0 cannot be read"):
        density.sum()
