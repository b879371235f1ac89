import numpy as np
import pytest
import xarray as xr

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, check


def dataset(ending=""):
    poses = np.stack([POSITIONS + 100, POSITIONS], axis=2).transpose(0, 3, 2, 1)
    poses[0, :, 0] = np.nan
    keypoint, individual = f"keypoint{ending}", f"individual{ending}"
    return xr.Dataset(
        {
            "position": (("time", "space", keypoint, individual), poses),
            "confidence": (("time", keypoint, individual), np.full((3, 2, 2), 0.5)),
        },
        {
            "time": [0, 0.04, 0.08],
            "space": ["x", "y"],
            keypoint: ["a", "b"],
            individual: ["0", "1"],
        },
        {"time_unit": "seconds", "fps": 25},
    )


@pytest.mark.parametrize("ending", ["", "s"])
def test_poses(ending):
    check(read_tracks(dataset(ending)), "movement")
    assert read_tracks(dataset(ending), bodypart="a").x.tolist() == [105, 109, 111]


def test_boxes_selections_and_files(tmp_path):
    check(read_tracks(dataset().sel(keypoint="b", drop=True)), "movement")
    check(read_tracks(dataset().position.sel(keypoint="b", space=["y", "x"])), "movement")
    dataset().to_netcdf(tmp_path / "t.nc")
    check(read_tracks(tmp_path / "t.nc"), "movement")


def test_deeplabcuts_likelihood_applies():
    poses = dataset().assign_attrs(source_software="DeepLabCut")
    check(read_tracks(poses, min_likelihood=0.4), "movement")
    with pytest.raises(InputError, match=r"no position is left.*below 0\.6"):
        read_tracks(poses)


def test_other_datasets():
    with pytest.raises(InputError, match="Select one"):
        read_tracks(dataset().expand_dims(view=2))
