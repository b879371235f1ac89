"""The table from tracks is the simulator's own, and counts only what was seen."""

import collections
import itertools

import numpy as np
import pandas as pd
import pytest

from analysis.inference.positions import tracks_of
from tests.analysis.inference.datasets import (
    gliders,
    in_fragments,
    lattice_run,
    social,
)
from tests.analysis.inference.lattice.stages import counter_at


@pytest.mark.parametrize(
    "lattice",
    [
        *(
            {"shape": shape, "boundary": boundary}
            for shape in ([12], [5, 7], [3, 4, 5])
            for boundary in ("periodic", "reflecting")
        ),
        {"shape": [5, 6], "boundary": ["periodic", "reflecting"]},
        {"shape": [9, 9], "boundary": "reflecting", "disc": 4.2},
    ],
    ids=str,
)
def test_a_run_saved_as_csv_gives_its_own_table(lattice, tmp_path):
    run = lattice_run(1, agents=300, ticks=150, lattice=lattice, D=0.06, gamma=0.04)
    run.tracks.to_csv(tmp_path / "tracks.csv")
    counter, notes = counter_at(tmp_path / "tracks.csv"), tracks_of(tmp_path / "tracks.csv").notes
    pd.testing.assert_frame_equal(counter.table(), run.transitions)
    assert counter.timeline.skipped == 0
    assert any("periodic" in note for note in notes) == ("periodic" in lattice["boundary"])


@pytest.mark.parametrize(
    "changes",
    [
        {"lattice": {"shape": [40, 40]}, "initial": {"kind": "point"}},
        {"lattice": {"shape": [2, 5]}},
        {"lattice": {"shape": [9, 9], "disc": 3.2}},
    ],
    ids=["far from the edges", "two cells round", "masked"],
)
def test_a_run_itself_tells_its_lattice(changes):
    run = lattice_run(2, ticks=200, **changes)
    pd.testing.assert_frame_equal(counter_at(run).table(), run.transitions)


def plain_table(tracks, timeline, offsets):
    """(c_i, c_j) → [trials, moves], one row at a time."""
    (walks,) = timeline.trials
    mesh, step = walks.mesh, walks.step
    is_open = (walks.lattice.is_open if timeline.counts_cut_cells else walks.is_whole).reshape(
        mesh.shape
    )
    cells = ((tracks[["y", "x"]].to_numpy() - mesh.origin) // mesh.cell).astype(int)
    seen = dict(zip(zip(tracks.agent, tracks.frame, strict=True), map(tuple, cells), strict=True))
    used = sorted(key for key in seen if key[1] % step == 0)
    rows = []
    for offset, (agent, keys) in zip(offsets, itertools.groupby(used, lambda k: k[0]), strict=True):
        frames = [frame for _, frame in keys]
        for shown, frame in zip(frames, np.roll(frames, -offset), strict=True):
            is_whole = all((agent, frame + k) in seen for k in range(step + 1))
            rows.append((shown, seen[agent, frame], is_whole and seen[agent, frame + step]))
    counts = collections.Counter((frame, cell) for frame, cell, _ in rows)
    table = collections.defaultdict(lambda: np.zeros(2, int))
    for frame, (y, x), end in rows:
        around = [(y - 1, x), (y + 1, x), (y, x - 1), (y, x + 1)]
        if is_open[y, x] and end in [(y, x), *around]:
            for j in around:
                if min(j) >= 0 and j[0] < len(is_open) and j[1] < is_open.shape[1] and is_open[j]:
                    table[counts[frame, (y, x)], counts[frame, j]] += 1, end == j
    return {pair: sums.tolist() for pair, sums in table.items()}


@pytest.mark.parametrize(("cell", "step"), [(0.7, 1), (5.0, 1), (5.0, 4)])
@pytest.mark.parametrize("is_shifted", [False, True])
def test_gaps_skips_and_shifts_against_a_plain_count(cell, step, is_shifted):
    tracks = in_fragments(gliders(4, agents=20, frames=200), 4, length=70)
    counter = counter_at(tracks, cell, step)
    timeline = counter.timeline
    offsets = timeline.random_offsets(np.random.default_rng(0)) * is_shifted
    found = {
        (c_i / trials, c_j / trials): [trials, moves]
        for trials, moves, c_i, c_j in counter.sums(offsets).tolist()
    }
    assert timeline.skips > 0
    assert found == plain_table(tracks, timeline, offsets)


def test_trials_add_up_and_never_meet_even_on_lattices_of_other_sizes():
    runs = [lattice_run(k, ticks=100, lattice={"shape": [n, n]}) for k, n in enumerate((5, 8))]
    table = counter_at(pd.concat(run.tracks.assign(trial=k) for k, run in enumerate(runs))).table()
    found, apart = (
        one.round(9).groupby(["c_i", "c_j"])[["trials", "moves"]].sum()
        for one in (table, pd.concat(run.transitions for run in runs))
    )
    assert found.sum().tolist() == apart.sum().tolist()
    for column in ("c_i", "c_j"):
        means = [
            np.average(one.reset_index()[column], weights=one.trials) for one in (found, apart)
        ]
        assert means[0] == pytest.approx(means[1])


def test_one_step_in_three_is_counted_as_those_steps_alone_would_be():
    tracks = social(5, ticks=90)
    pairs = tracks[(tracks.tick % 3 < 2) & (tracks.tick < 90)]
    pd.testing.assert_frame_equal(counter_at(tracks, every=3).table(), counter_at(pairs).table())
