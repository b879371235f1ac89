import json

import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from particles import InputError

ROWS = [[2, 0, 1.5, 2], [2, 1, 3, 4], [10, 0, 5, -6]]
BODY = "10,0,5,-6\n2,1,3,4\n2,0,1.5,2\n"
FRAME = pd.DataFrame(ROWS, columns=["particle", "frame", "x", "y"])


@pytest.mark.parametrize(
    "text",
    [
        "id,frame,x,y\n" + BODY,
        "Trial 3,,,\n,,,\nRate,25\n Track ID ,FRAME,X (cm),Y (cm),\n" + BODY + "Total,1,9.5,0\n",
        "object,time,pos_x,pos_y\n,(s),(cm),(cm)\n" + BODY,
        ("id,frame,x,y\n" + BODY).replace(",", ";").replace(".", ","),
        ("tracks\nid,frame,x,y\n" + BODY).replace(",", "  "),
        "# id,frame,x,y\n" + BODY,
        "id,frame,x,y\n" + BODY + "2,2,inf,1\n2,3,,\n2,4,NaN,1\n,5,1,1\n2,,1,1\n",
        FRAME.to_csv(),
        FRAME.astype(float).to_csv(sep="\t", index=False, float_format="%.18e"),
    ],
)
def test_ordinary_tables(from_text, text):
    tracks = from_text(text)
    assert tracks.to_numpy().tolist() == ROWS
    assert list(tracks.dtypes.items()) == [
        ("agent", np.int64),
        ("frame", np.int64),
        ("x", np.float64),
        ("y", np.float64),
    ]


def test_it_says_what_it_took(from_text):
    attrs = from_text("Track,Frame,x [mm],y [mm]\n" + BODY + "2,5,,\n").attrs
    assert json.loads(json.dumps(attrs)) == {
        "source": attrs["source"],
        "format": "tidy table",
        "columns": {"agent": "Track", "frame": "Frame", "x": "x [mm]", "y": "y [mm]"},
        "unit": "mm",
        "notes": ["Left out 1 row(s) with a missing position."],
    }


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (BODY, {"agent": 0, "frame": "1", "x": 2, "y": 3}, "no header"),
        ("a,b,c,d\n" + BODY, {"agent": "A", "frame": 1, "x": "c", "y": "d"}, "as agent"),
        ("id,frame,x,north\n" + BODY, {"y": "north"}, "as y"),
        (FRAME.assign(id=7).to_csv(), {"agent": "particle"}, "'particle' and 'id'"),
    ],
)
def test_it_asks_when_unclear(from_text, text, columns, message):
    with pytest.raises(InputError, match=f"{message}.*--columns agent="):
        from_text(text)
    assert from_text(text, columns=columns).to_numpy().tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,frame,x,y\n" + BODY + "2,3,about 4,1\n", {}, "line 5, column 3: 'about 4'"),
        ("id,frame,x,y\n" + BODY + "2,3,4", {}, "line 5, column 4"),
        ("id,frame,x,y\n", {}, "no rows"),
        ("id,frame,x,y\n1,0,2,\n", {}, "no position"),
        ("id,frame,x/m,y/cm\n" + BODY, {}, "one unit"),
        ("id,time,x,y\n1,01/02/2024 10:00,2,3\n", {}, "line 2.*only one way"),
        ("id,frame,x,y\n" + BODY, {"columns": {"who": 0}}, "key 'who'"),
        ("id,frame,x,y\n" + BODY, {"columns": {"x": 9}}, "x=9"),
        ("id,frame,x,y\n" + BODY, {"columns": {"x": 2, "y": 2}}, "another role"),
        ("id,frame,x,y\n" + BODY, {"bodypart": "head"}, "no body parts"),
        ("id,frame,x,y\n" + BODY, {"interval": 0}, "above zero"),
    ],
)
def test_refusals(from_text, text, options, message):
    with pytest.raises(InputError, match=message):
        from_text(text, **options)


def test_frames_and_parquet(tmp_path):
    FRAME.to_parquet(tmp_path / "t.parquet")
    before = FRAME.copy()
    indexed = FRAME.set_index(["particle", "frame"])
    for source in FRAME, indexed, FRAME.astype(str), FRAME.convert_dtypes(), tmp_path:
        assert read_tracks(source).to_numpy().tolist() == ROWS
    pd.testing.assert_frame_equal(FRAME, before)


def test_names_stay_text_unless_all_are_distinct_integers(from_text):
    tracks = from_text("id,frame,x\n1,0,1\n1,1,1\n01,0,2\n")
    assert tracks.agent.tolist() == ["01", "1", "1"]


def test_rows_flagged_to_be_ignored(from_text):
    text = FRAME.assign(ignore=0).to_csv(index=False) + "2,2,9,9,1\n"
    assert from_text(text).to_numpy().tolist() == ROWS


def test_a_row_for_each_body_part():
    poses = pd.concat([FRAME.assign(bodypart="nose"), FRAME.assign(bodypart="ear", x=np.nan)])
    assert read_tracks(poses).to_numpy().tolist() == ROWS


def test_one_animal(from_text):
    assert from_text("frame,x,y,speed\n0,1,2,0.5\n1,3,4,0.5\n").agent.tolist() == ["t", "t"]
    unclear = "bug,frame,x,y\n1,0,1,2\n2,1,3,4\n"
    with pytest.raises(InputError, match="agent=none"):
        from_text(unclear)
    assert len(from_text(unclear, columns={"agent": "none"})) == 2
    with pytest.raises(InputError, match="times repeat"):
        from_text("frame,x,y\n0,1,2\n0,3,4\n")


def test_a_row_of_sums_is_no_animal(from_text):
    assert from_text(FRAME.to_csv() + "Total,14,1,9.5,0\n").to_numpy().tolist() == ROWS
