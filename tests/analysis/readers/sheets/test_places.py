import numpy as np
import pandas as pd
import pytest

from analysis.readers import read_tracks
from tests.analysis.readers.known import ROWS, check

TABLE = pd.DataFrame(ROWS, columns=["track_id", "frame", "x", "y"])


@pytest.mark.parametrize(
    ("names", "second"),
    [
        ("x1 y1 x2 y2", "corner"),
        ("x_min y_min x_max y_max", "corner"),
        ("bbox_x1 bbox_y1 bbox_x2 bbox_y2", "corner"),
        ("left top right bottom", "corner"),
        ("left top width height", "size"),
        ("bbox_x bbox_y bbox_w bbox_h", "size"),
    ],
)
def test_the_centre_of_a_box(names, second):
    x, y = TABLE.x, TABLE.y
    values = [x - 1, y - 2, *([x + 1, y + 2] if second == "corner" else [2, 4])]
    boxes = TABLE.drop(columns=["x", "y"]).assign(**dict(zip(names.split(), values, strict=True)))
    check(read_tracks(boxes), "tidy table")


def test_one_body_part_is_followed():
    poses = TABLE.rename(columns={"x": "head_x", "y": "head_y"})
    poses = poses.assign(tail_x=[1, 2, 3, 4, np.nan], tail_y=1.0, speed_x=0.5, speed_y=0.5)
    check(read_tracks(poses), "tidy table")
    assert read_tracks(poses, bodypart="tail").x.tolist() == [1, 2, 3, 4]
