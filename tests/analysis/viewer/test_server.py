"""`weber view` as a user meets it: a real server, and a real browser."""

import http.client
import os
import signal
from urllib.parse import urlsplit

import numpy as np
import psutil
import pytest

import particles
from tests.support import browser as browsers
from tests.support.build import assert_same_run
from tests.support.live import wait_for

pytestmark = pytest.mark.slow
TITLE = "<img src=x onerror=alert(1)> $$x^2$$ {{ 7 * 7 }}"
NAME = "<b>$$a$$</b>"
CUBE = f"""
title = '{TITLE}'
seed = 1
lattice.shape = [3, 12, 12]
initial = {{ kind = "gaussian", sigma = 2, agents = 2e4 }}
species = [{{ name = '{NAME}', share = 0.25, weights = {{ '{NAME}' = 1 }} }}, {{ name = "others" }}]
phase = [{{ ticks = 100, D = 0.05, gamma = 0.02 }}]
"""
SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "a" * 22 + "==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("view")
    (folder / "cube.toml").write_text(CUBE)
    with browsers.served("cube.toml", folder=folder) as (process, address):
        yield process, address, folder


@pytest.fixture(scope="module")
def browser():
    if browsers.CHROMIUM is None and not os.environ.get("WEBER_NEEDS_BROWSER"):
        pytest.skip("Chromium is not installed")
    with browsers.chromium() as one:
        yield one


@pytest.fixture
def tab(browser, server):
    one = browsers.Tab(browser, server[1])
    one.until("tick() > 0")
    one.pause()
    yield one
    one.page.close()
    assert one.errors == []
    assert [url for url in one.requests if not url.startswith((server[1], "data:"))] == []


def play_for(tab, ticks):
    goal = tab.ask("tick()") + ticks
    tab.press("Play")
    tab.until(f"tick() >= {goal}")
    tab.pause()


def bright_area(tab, k):
    """The share of a picture on the screen that is far from the colour of an empty cell."""
    return np.mean(np.abs(tab.pixels(f"field{k}") - (68, 1, 84)).sum(axis=-1) > 40)


def test_gamma_moves_the_picture_and_the_fit_and_the_saved_run_replays(tab, server):
    tab.pick("scenario", "group")
    tab.until("named('radius') && isResting()")
    tab.slide("gamma", 0.103)
    tab.until("named('status').content.includes('γ = D')")  # It is drawn to the mark.
    areas = [[bright_area(tab, k) for k in (0, 1)]]
    for wanted, verdict in [(0.03, "dissolve"), (0.2, "clump")]:
        gamma = tab.slide("gamma", wanted)
        play_for(tab, 150)
        areas.append([bright_area(tab, k) for k in (0, 1)])
        assert verdict in tab.ask("named('status').content")
        assert abs(gamma - wanted) < 0.005
        assert float(tab.ask("named('fitted').text").split()[0]) == pytest.approx(gamma, abs=0.005)
    start, dissolved, clumped = np.array(areas)
    assert (dissolved > start).all()
    assert (clumped < dissolved).all()

    tab.press("Save")
    tab.until("named('notice').text.startsWith('Saved') && isResting()")
    folder = server[2] / "runs" / "group-live-1"
    assert "Weber" in (folder / "report.html").read_text("utf-8")
    saved = particles.open_run(folder)
    assert saved.scenario.ticks == tab.ask("tick()")
    assert saved.scenario.phase[-1].gamma == pytest.approx(gamma)
    assert_same_run(saved, particles.simulate(particles.load_scenario(folder)))


def test_names_stay_text_and_a_click_adds_to_the_species_and_the_slice_in_view(tab):
    assert tab.page.get_by_text(TITLE, exact=True).is_visible()
    assert tab.page.get_by_text(f"γ from the moves of {NAME}", exact=True).is_visible()
    assert tab.page.locator("img, b").count() == 0
    tab.press("Reset")
    tab.pick("layer", "others")
    tab.slide("slice", 0)
    tab.until("tick() == 0 && named('status').content.includes('15,000') && isResting()")
    tab.click_picture(0.96, 0.04)
    tab.until("named('status').content.includes('15,750') && isResting()")
    for k in (0, 1):
        assert np.argmax(tab.ask(f"shades({k})")) == 143  # The top row comes last.
    tab.slide("slice", 2)
    tab.until("shades(0)[143] == 0")
    tab.press("Step")
    tab.until("tick() == 1")


def test_every_geometry_is_drawn_and_takes_a_click(tab):
    for name, title in [("hexagons", "hexagons"), ("network", "network"), ("regroup", "interrupt")]:
        tab.pick("scenario", name)
        tab.until(f"named('title').text.includes('{title}') && isResting()")
        before = [tab.pixels(f"field{k}") for k in (0, 1)]
        tab.click_picture(0.5, 0.5)
        tab.until("named('notice').text.startsWith('Added') && isResting()")
        for k in (0, 1):
            assert (tab.pixels(f"field{k}") != before[k]).any(), name


def test_a_closed_tab_stops_its_run(tab, server):
    process = psutil.Process(server[0].pid)
    resting = process.num_threads()
    tab.press("Play")
    wait_for(lambda: process.num_threads() > resting)
    tab.page.close()
    wait_for(lambda: process.num_threads() <= resting)


def test_only_our_own_page_is_answered(server):
    process, address, _ = server
    own = urlsplit(address)

    def status(path, headers):
        connection = http.client.HTTPConnection(own.hostname, own.port)
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as response:
            return response.status

    sockets = psutil.Process(process.pid).net_connections()
    assert [one.laddr.ip for one in sockets if one.status == "LISTEN"] == ["127.0.0.1"]
    other = f"elsewhere.invalid:{own.port}"
    strangers = [
        {"Host": other},
        {"Host": other, "Origin": f"http://{other}"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ]
    for path, usual, welcome in [("/", {}, 200), ("/ws", SOCKET, 101)]:
        assert status(path, usual | {"Origin": address.rstrip("/")}) == welcome
        assert [status(path, usual | headers) for headers in strangers] == [403] * len(strangers)
    for path in ["/autoload.js", "/cube.toml", "/static/js/compiler.js", "/static/../cube.toml"]:
        assert status(path, {}) == 404


def test_ctrl_c_ends_it_quietly(tmp_path, capfd):
    with browsers.served(folder=tmp_path) as (process, _):
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert "Traceback" not in capfd.readouterr().err
