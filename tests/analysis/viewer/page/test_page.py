"""The page's models, with the test in the browser's place."""

import numpy as np
import pytest
from bokeh import models
from bokeh.document import Document

from analysis.viewer.live.sources import source_of
from analysis.viewer.page.page import Page
from particles.scenario import shipped_scenarios
from tests.support.build import small
from tests.support.live import wait_for


@pytest.fixture
def opened(tmp_path):
    page = Page(Document(), source_of(small(title="Mine")), tmp_path, side=300, most_per_second=30)
    page.player.pause()
    rest(page)
    return page, page.root.document.get_model_by_name


def rest(page):
    wait_for(lambda: not page.player.is_busy and not page.refresh())


def test_the_picker_opens_only_what_it_lists(opened):
    page, named = opened
    for value, title in [(str(shipped_scenarios()["drift"]), "Mine"), ("two-cells", "Eighteen")]:
        named("scenario").value = value
        rest(page)
        assert named("title").text.startswith(title)


def test_the_mark_on_gamma_follows_d_and_a_refused_slider_goes_back(opened):
    page, named = opened
    for value in (0.2, 0.9):
        named("D").value = value
        rest(page)
        assert named("D").value == 0.2
    assert "above 1/z" in named("notice").text
    assert (named("gamma").start, named("gamma").end) == (-0.1, 0.3)
    assert named("gamma").styles["--mark"] == "75.00%"


def test_nothing_is_sent_until_the_browser_asks(opened):
    page, named = opened
    answer, question = named("answer"), named("question")
    page.player.step()
    wait_for(lambda: not page.player.is_busy)
    assert named("status").content.startswith("tick 0")
    question.tags = [answer.tags[0]]
    assert named("status").content.startswith("tick 1")
    assert answer.tags == [1, False]
    named("gamma").value = 0.1
    assert answer.tags == [2, True]


@pytest.mark.slow
def test_every_shipped_scenario_opens_steps_and_takes_a_click(opened):
    page, named = opened
    for name in shipped_scenarios():
        named("scenario").value = name
        page.player.step()
        rest(page)
        frame = page.player.look()
        assert (frame.source.name, frame.tick > 0) == (name, True)
        layout = frame.picture.layout
        cell = np.flatnonzero(layout.lattice.is_open)[0]
        page.player.drop(layout.x[cell], layout.y[cell])
        rest(page)
        assert named("notice").text.startswith("Added"), name
        assert len(list(page.root.select({"type": models.Plot}))) == len(frame.picture.fields) + 1
