import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from particles import InputError
from tests.analysis.readers.known import POSITIONS, check, notes


def export(folder, kind, names=("id0", "id1"), **more):
    folder.mkdir(exist_ok=True)
    for name, (x, y) in zip(names, POSITIONS.transpose(1, 2, 0), strict=True):
        fields = {"frame": [0, 1, 2], "missing": np.isnan(x) * 1, "X": x + 1, "Y": y + 1}
        fields |= {"X#wcentroid": np.nan_to_num(x, nan=3), "Y#wcentroid": np.nan_to_num(y, nan=4)}
        if kind == "npz":
            np.savez(folder / f"tank_{name}.npz", **fields, **more)
        else:
            pd.DataFrame(fields).to_csv(folder / f"tank_{name}.csv", index=False)
    return folder / f"tank_{names[0]}.{kind}"


@pytest.mark.parametrize("kind", ["npz", "csv"])
def test_a_folder_or_any_file_gives_the_video(tmp_path, kind):
    data = tmp_path / "data"
    first = export(data, kind)
    np.savez(data / "tank_posture_id0.npz", frames=[0])
    check(read_tracks(tmp_path), "TRex")
    check(read_tracks(sorted(data.glob("tank_id*"))), "TRex")
    export(data, kind, ("2_id0", "2_id1"))
    with pytest.raises(InputError, match="several videos"):
        read_tracks(data)
    check(read_tracks(first), "TRex")
    assert set(read_tracks([first, data / f"tank_2_id0.{kind}"]).trial) == {"tank", "tank_2"}


@pytest.mark.parametrize("kind", ["npz", "csv"])
@pytest.mark.parametrize(
    ("files", "names"),
    [
        (("fish0", "alice"), ("0", "alice")),
        (("id0", "big_bob"), ("0", "big_bob")),
        (("alice", "bob"), ("alice", "bob")),
        (("female1", "male1"), ("female1", "male1")),
    ],
)
def test_animals_with_names(tmp_path, kind, files, names):
    first = export(tmp_path, kind, files)
    check(read_tracks(tmp_path), "TRex", names=names)
    check(read_tracks(first), "TRex", names=names)


@pytest.mark.parametrize("kind", ["npz", "csv"])
def test_empty_files_are_passed_over(tmp_path, kind):
    export(tmp_path, kind, ("id1", "id2"))
    (tmp_path / f"tank_id0.{kind}").touch()
    if kind == "npz":
        np.savez(tmp_path / "tank_id3.npz", frame=[], X=[], Y=[])
    else:
        (tmp_path / "tank_id3.csv").write_text("frame,missing,X,Y\n")
    tracks = read_tracks(tmp_path)
    check(tracks, "TRex", names=(1, 2))
    assert f"Passed over tank_id0.{kind}, tank_id3.{kind}" in notes(tracks)


@pytest.mark.parametrize(("scale", "unit"), [(0.03, "cm"), (1, "px")])
def test_the_unit_is_cm_only_if_calibrated(tmp_path, scale, unit):
    check(read_tracks(export(tmp_path, "npz", cm_per_pixel=[scale])), "TRex", unit)
