"""`weber view` in a process of its own, and a real browser to drive it."""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from tests.support.build import ROOT
from tests.support.live import PATIENCE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
_HELPERS = """
window.page = () => window.Bokeh?.documents.at(-1)
// Models that were replaced linger for a while.
window.named = name => [...page()?.all_models ?? []].findLast(model => model.name == name)
window.tick = () => Number(named("status")?.content.replaceAll(",", "").match(/tick (\\d+)/)?.[1])
window.shades = k => Array.from(named("picture").data["field" + k][0])
window.isResting = () => named("answer")?.tags[1] === false
window.viewOf = name => Bokeh.index.find_one(named(name))
"""


@contextlib.contextmanager
def served(*arguments, folder):
    """The process, and the address that it prints."""
    command = [sys.executable, "-m", "weber_cli", "view", "--no-browser", "--port", "0", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.kill()


@contextlib.contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """It acts with the mouse and the keys, and notes every request and every error."""

    def __init__(self, browser, address):
        self.page = page = browser.new_page(viewport={"width": 1200, "height": 860})
        self.requests, self.errors = [], []
        page.set_default_timeout(1000 * PATIENCE)
        page.add_init_script(_HELPERS)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda note: note.type == "error" and self.errors.append(note.text))
        assert page.goto(address).ok

    def ask(self, expression):
        return self.page.evaluate(expression)

    def until(self, condition):
        self.page.wait_for_function(f"() => {condition}", polling=50)

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def pause(self):
        self.press("Pause")
        self.until("isResting()")

    def pick(self, name, label):
        self._part(name, "select").select_option(label=label)

    def slide(self, name, value):
        """Drag the handle to within a pixel of the value, and return where it came to rest."""
        low, high = self.ask(f"[named('{name}').start, named('{name}').end]")
        track = self._part(name, ".noUi-base").bounding_box()
        self._part(name, ".noUi-handle").hover()
        self.page.mouse.down()
        x = track["x"] + track["width"] * (value - low) / (high - low)
        self.page.mouse.move(x, track["y"], steps=3)
        self.page.mouse.up()
        return self.ask(f"named('{name}').value")

    def click_picture(self, across, down):
        """At these shares of its width and height."""
        box = self._part("field0", None).bounding_box()
        self.page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])

    def pixels(self, name):
        """What the screen shows of a part of the page: [row, column, colour]."""
        shot = Image.open(io.BytesIO(self._part(name, None).screenshot()))
        return np.asarray(shot.convert("RGB"), int)

    def _part(self, name, selector):
        self.until(f"named('{name}') && viewOf('{name}')?.el.isConnected")
        inner = f"shadow_el.querySelector('{selector}')" if selector else "el"
        return self.page.evaluate_handle(f"viewOf('{name}').{inner}").as_element()
