import numpy as np
import pandas as pd
import pytest

from analysis.readers import TracksWarning, read_tracks
from particles import InputError


@pytest.fixture
def walks():
    rng = np.random.default_rng(0)
    x, y = (
        (rng.normal(size=(40, 6, 2)).cumsum(axis=0) + rng.uniform(0, 200, (6, 2))).reshape(-1, 2).T
    )
    frame, agent = np.divmod(np.arange(240), 6)
    return pd.DataFrame({"id": agent, "frame": frame, "x": x, "y": y})


def test_detections_taken_for_animals(walks):
    with pytest.warns(TracksWarning, match="240 tracks are one frame long"):
        read_tracks(walks.assign(id=range(240)))


def test_shuffled_identities(walks):
    rng = np.random.default_rng(1)
    with pytest.warns(TracksWarning, match="as long as the arena"):
        read_tracks(walks.assign(id=np.concatenate([rng.permutation(6) for _ in range(40)])))


@pytest.mark.parametrize("order", ["frame", "id"])
@pytest.mark.parametrize("labels", [("a", "b"), (1, 2), (0.5, 1.5)])
def test_a_column_that_could_mark_trials(walks, from_text, order, labels):
    table = walks.assign(dish=np.take(labels, walks.id // 3)).sort_values(order)
    with pytest.warns(TracksWarning, match="'dish'.*2 groups that overlap.*trial=dish"):
        from_text(table.to_csv())
    with pytest.warns(TracksWarning, match="'dish'"):
        read_tracks(table)


def test_identities_that_restart_in_an_unknown_column(walks):
    with pytest.raises(InputError, match="trial=dish"):
        read_tracks(walks.assign(dish=walks.id // 3, id=walks.id % 3))


def test_harmless_columns(walks):
    harmless = {"tag": walks.id + 100, "resting": walks.frame % 2, "sex": walks.id % 2, "lab": "A"}
    assert len(read_tracks(walks.assign(**harmless, outline=[[1, 2]] * 240))) == 240
    one_after_another = walks.assign(day=walks.id // 3, frame=walks.frame + 40 * (walks.id // 3))
    assert len(read_tracks(one_after_another)) == 240
