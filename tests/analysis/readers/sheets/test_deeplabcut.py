import numpy as np
import pandas as pd

from analysis.readers import read_tracks
from tests.analysis.readers.known import POSITIONS, check


def test_individuals(from_text, tmp_path):
    text = (
        "scorer,s,s,s,s,s,s,s,s,s\n"
        "individuals,0,0,0,1,1,1,single,single,single\n"
        "bodyparts,nose,nose,nose,nose,nose,nose,nest,nest,nest\n"
        "coords,x,y,likelihood,x,y,likelihood,x,y,likelihood\n"
        "0,1.5,2,0.9,7,8,1,0,0,1\n1,3,4,0.1,9,10,1,0,0,1\n2,5,6,0.9,11,12,1,,,\n"
    )
    check(from_text(text), "DeepLabCut", "px")
    assert len(from_text(text, min_likelihood=0)) == 6
    frame = pd.read_csv(tmp_path / "t.csv", header=[0, 1, 2, 3], index_col=0)
    check(read_tracks(frame), "DeepLabCut", "px")


def test_animals_told_apart_by_a_prefix(from_text):
    parts = ["a_nose", "b_nose", "a_tail", "b_tail"]
    columns = pd.MultiIndex.from_product(
        [["s"], parts, ["x", "y"]], names=["scorer", "bodyparts", "coords"]
    )
    text = pd.DataFrame(
        np.hstack([POSITIONS, POSITIONS + 9]).reshape(3, -1), None, columns
    ).to_csv()
    check(from_text(text), "DeepLabCut", "px", ("a", "b"))
    assert from_text(text, bodypart="tail").x.tolist() == [10.5, 14, 16, 18, 20]
    assert from_text(text, bodypart="b_nose").x.tolist() == [7, 9, 11]
