import threading
from dataclasses import replace

import pytest

import particles
from analysis.viewer.live import player as players
from analysis.viewer.live.pace import Pace
from analysis.viewer.live.sources import source_of
from tests.support.build import LAW, small
from tests.support.live import settled, wait_for


@pytest.fixture
def player(tmp_path, monkeypatch):
    """Paused. When it plays, each turn runs a step at once."""
    monkeypatch.setattr(Pace, "ticks_due", lambda _, stride: stride)
    monkeypatch.setattr(Pace, "seconds_left", lambda _: 0)
    one = players.Player(tmp_path / "runs")
    one.pause()
    yield one
    one.close()
    settled(one)


def loaded(player, scenario):
    player.load(source_of(scenario))
    return settled(player)


def test_orders_return_while_the_run_is_held_up(player):
    gate = threading.Event()
    player.load(replace(source_of(small()), read=lambda: gate.wait() and small()))
    player.set(("gamma",), 0.1)
    player.step()
    assert player.look() is None
    gate.set()
    frame = settled(player)
    assert (frame.tick, frame.setup.scenario.phase[-1].gamma) == (1, 0.1)


def test_play_stops_when_nobody_looks_and_goes_on_when_somebody_does(player):
    loaded(player, small())
    player.play()
    for waits in (1, 2):
        wait_for(lambda: not player.is_busy)
        assert player.frame.tick == waits * players.TURNS_UNWATCHED
        player.look()


def test_the_fit_is_of_the_moves_since_the_last_change(player):
    loaded(player, small())
    for gamma in (0.0, 0.15):
        player.set(("gamma",), gamma)
        assert "Too few" in player.readings(settled(player))[1].remark
        for _ in range(8):
            player.step()
        frame = settled(player)
        reading = player.readings(frame)[1]
        assert reading.gamma.value == pytest.approx(gamma, abs=0.01)  # Pooled, it would be 0.075.
    assert player.readings(replace(frame, subject="a later law"))[1] is None


def test_a_sequence_pauses_at_its_end(player):
    first = loaded(player, small(LAW, {"ticks": 5, "D": 0.1}))
    player.play()
    frame = settled(player)
    assert (frame.tick, player.is_playing) == (17, False)
    assert frame.corrections > first.corrections


def test_a_refusal_is_told_and_the_run_goes_on(player):
    first = loaded(player, small())
    player.step()
    player.set(("D",), 0.9)
    player.step()
    frame = settled(player)
    assert "above 1/z" in player.notice.text
    assert (frame.tick, frame.sliders[0].value, frame.corrections) == (
        2,
        0.05,
        first.corrections + 1,
    )


def test_an_overflow_pauses_and_reset_mends_it(player):
    loaded(player, small({"ticks": 9, "gamma": 1e40}, engine="laplacian"))
    player.play()
    settled(player)
    assert "overflowed" in player.notice.text
    assert not player.is_playing
    player.reset()
    assert settled(player).tick == 0
    assert not player.notice.is_problem


def test_save_overwrites_nothing(player, tmp_path, monkeypatch):
    monkeypatch.setattr(players, "write_report_apart", lambda folder: None)
    (tmp_path / "runs" / "scenario-live-1").mkdir(parents=True)
    loaded(player, small())
    for _ in range(3):
        player.save()  # The first comes before any tick, and is refused.
        player.step()
        settled(player)
    assert "scenario-live-3" in player.notice.text
    empty, *folders = sorted((tmp_path / "runs").iterdir())
    assert not list(empty.iterdir())
    assert [particles.open_run(folder).scenario.ticks for folder in folders] == [1, 2]
