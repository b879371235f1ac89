"""The whole method, on animals whose truth is known.

Limits are at least three standard errors from what benchmarks/inference.py finds.
"""

import numpy as np
import pandas as pd
import pytest

import analysis
from analysis.inference.continuous.answers import answers
from tests.analysis.inference import animals
from tests.analysis.inference.continuous.stages import concluded, response

SEED = 200


@pytest.mark.slow
def test_a_short_film_shows_the_response_in_any_unit_and_place():
    tracks = animals.weber(SEED, frames=1000)
    found, moved = map(concluded, (tracks, tracks.assign(x=tracks.x * 1e3 + 5e6, y=tracks.y * 1e3)))
    assert found.p_place == moved.p_place < 0.01
    assert found.radius.value == pytest.approx(animals.RADIUS, rel=0.3)
    assert moved.radius.value == pytest.approx(1e3 * found.radius.value, rel=1e-3)
    assert moved.strength.value == pytest.approx(found.strength.value, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["weber", "weber-badly-tracked"])
def test_webers_law_is_recovered_with_its_curves(truth):
    found = response(animals.TRUTHS[truth](SEED))
    assert (found.conclusion.social, found.conclusion.law) == ("social", "weber")
    assert found.exponent.value == pytest.approx(1, abs=0.2)
    assert found.radius.value == pytest.approx(animals.RADIUS, rel=0.15)
    assert found.strength.value == pytest.approx(0.8, abs=0.17)
    assert found.diffusion == pytest.approx(animals.DIFFUSION * animals.FRAME, rel=0.1)
    curve = found.by_density
    weights = curve.response / (curve.high - curve.low)
    slope = np.polyfit(np.log(curve.density), np.log(curve.response), 1, w=weights)[0]
    assert slope == pytest.approx(-1, abs=0.25)
    assert "They attract each other" in list(answers(found, None).values())[2]


@pytest.mark.slow
def test_momentum_does_not_change_the_strength():
    found = concluded(animals.walkers(SEED, strength=0.8, memory=0.6))
    assert found.strength.value == pytest.approx(0.8, abs=0.2)


@pytest.mark.slow
def test_absolute_differences_are_named():
    found = concluded(animals.TRUTHS["absolute-clumped"](SEED))
    assert found.law == "absolute"
    assert found.exponent.value == pytest.approx(0, abs=0.3)


@pytest.mark.slow
def test_a_huddle_gets_its_law_on_condition():
    found = response(animals.weber(SEED, strength=0.5, exponent=0, released_within=9, frames=800))
    assert (found.conclusion.social, found.conclusion.law) == ("cue possible", "absolute")
    _, law, social = answers(found, None).values()
    assert law.startswith("If the response is social")
    assert "too tight" in social


@pytest.mark.slow
def test_attraction_at_a_step_that_outruns_the_radius_is_fitted_at_a_shorter_one():
    found = response(animals.weber(SEED, axes=3, tank=27, frames=3000), with_curves=False)
    assert found.law_step < found.scales.step
    assert found.radius.value == pytest.approx(animals.RADIUS, rel=0.1)
    assert found.strength.value == pytest.approx(0.8, abs=0.17)


@pytest.mark.slow
def test_intervals_cover_when_frames_are_too_far_apart():
    film = animals.weber(SEED, frames=9000).query("frame % 12 == 0")
    found = response(film.assign(frame=film.frame // 12), with_curves=False)
    assert found.blur > 1.3
    assert found.exponent.covers(1)
    assert found.radius.covers(animals.RADIUS)
    assert found.strength.covers(0.8)


@pytest.mark.slow
def test_a_school_is_social_and_follows_neither_law():
    found = concluded(animals.school(SEED, frames=3000))
    assert (found.social, found.law) == ("social", "undecided")


@pytest.mark.slow
def test_avoidance_is_said_to_be_avoidance():
    found = response(animals.weber(SEED, strength=-1.5, frames=2000))
    assert (found.conclusion.social, found.conclusion.law) == ("social", "undecided")
    assert found.strength.value == pytest.approx(-1.5, abs=0.4)
    assert "They avoid each other" in list(answers(found, None).values())[2]


@pytest.mark.slow
@pytest.mark.parametrize(
    "world",
    [
        {"axes": 1, "animals": 12, "tank": 50, "frames": 20_000},
        {"axes": 3, "tank": 14},
        {"periodic": 1, "tank": 20},
        {"axes": 3, "periodic": 1, "tank": 12},
        {"animals": 5, "tank": 10, "frames": 60_000},
    ],
    ids=str,
)
def test_other_worlds(world):
    found = concluded(animals.weber(SEED, **world))
    assert found.p_place < 0.01
    assert found.law != "absolute"
    assert found.exponent.value == pytest.approx(1, abs=0.35)
    assert found.radius.value == pytest.approx(animals.RADIUS, rel=0.2)
    assert found.strength.value == pytest.approx(0.8, abs=0.25)


@pytest.mark.slow
def test_five_thousand_animals():
    """They are 125 stretches of one film, side by side: so many at once are slow to simulate."""
    film, tanks = animals.weber(SEED, frames=125 * 200), []
    for k, tank in film.assign(frame=film.frame % 200).groupby(film.frame // 200):
        tanks.append(
            tank.assign(agent=tank.agent + 40 * k, x=tank.x + k % 11 * 60, y=tank.y + k // 11 * 60)
        )
    found = concluded(pd.concat(tanks))
    assert (found.social, found.law) == ("social", "weber")
    assert found.radius.value == pytest.approx(animals.RADIUS, rel=0.15)


@pytest.mark.slow
def test_a_step_that_outruns_the_radius_is_warned_of():
    tracks = animals.weber(SEED, strength=-1.5, frames=2000)
    for step, is_warned in ((10, True), (None, False)):
        warnings = analysis.infer(tracks, step=step).warnings
        assert any("across the fitted radius" in one for one in warnings) == is_warned
