"""The social tests. benchmarks/inference.py measures their rates in full."""

import pytest

from tests.analysis.inference import animals
from tests.analysis.inference.continuous.stages import concluded, response

pytestmark = pytest.mark.slow
SEEDS = range(200, 210)


@pytest.mark.parametrize(
    "truth", ["independent", "attractor-and-wall", "independent-badly-tracked"]
)
def test_animals_that_ignore_each_other_show_nothing_beyond_the_place(truth):
    """At a rate of 5%, over 3 of 10 come up once in 1,000."""
    levels = [concluded(animals.TRUTHS[truth](seed, frames=2000)).social for seed in SEEDS]
    assert levels.count("none") >= 7


def test_a_moving_cue_is_more_than_a_place_but_not_social_and_has_no_law():
    """As above."""
    found = [
        concluded(animals.TRUTHS["deep-moving-attractor"](seed, frames=2000)) for seed in SEEDS
    ]
    assert sum((one.social, one.law) == ("cue possible", "undecided") for one in found) >= 7


def test_decoys_that_score_by_chance_are_not_avoidance():
    """Here the real neighbours explain nothing, yet differ from the decoys at p < 0.05."""
    assert concluded(animals.TRUTHS["moving-attractor"](1001)).social == "cue possible"


def test_a_cue_that_leaves_its_decoys_behind_is_seen_to_lead_the_group():
    """By the decoys alone, every such set is social with the smallest p there is."""
    for seed in SEEDS[:2]:
        found = response(animals.TRUTHS["quick-attractor"](seed), with_curves=False)
        assert found.travels
        assert found.cue.z > 3
        assert found.cue.p > 0.002


def test_many_short_trials_do_not_add_up_to_avoidance():
    """Were the habitat fitted to all animals at once, nearly every set would be an alarm."""
    sets = (animals.in_trials(animals.walkers, s, trials=12, animals=8, frames=800) for s in SEEDS)
    found = [response(tracks, with_curves=False) for tracks in sets]
    assert all(one.blocks_are_trials and one.blocks == 12 for one in found)
    assert sum(one.place.rejects for one in found) <= 3


def test_mixed_trials_share_a_timed_cue_but_not_a_social_response():
    cued, social = (
        response(animals.in_trials(make, 200, trials=3, animals=20, frames=3000), with_curves=False)
        for make in (animals.TRUTHS["deep-moving-attractor"], animals.weber)
    )
    assert cued.place.p < 0.01 < cued.mixed.p
    assert max(social.place.p, social.mixed.p) < 0.01
