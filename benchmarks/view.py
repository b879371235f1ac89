"""The live view: frames that a browser really draws, how soon controls answer, and memory.

    python -m benchmarks.view [frames] [controls] [memory]

It needs the `test` extra and Chromium.
"""

import argparse
import os
import statistics
import tempfile
import time
from unittest import mock

import numpy as np
import psutil

from analysis.viewer.live.sources import source_of
from benchmarks.view_peer import served_plainly
from tests.support.browser import Tab, chromium, served

MILLION = ["stable-landscape", "--set", "initial.agents=1e6", "--set", "phase.0.senses=density"]
MILLION += ["--set", "phase.0.gamma=0.04"]

# A frame counts only if a new picture was painted on the canvas before the screen was refreshed.
_COUNT_FRAMES = """seconds => new Promise(resolve => {
  const source = named("picture"), began = performance.now()
  let frames = 0, painted = null, counted = source.data.field0[0]
  const note = () => { painted = source.data.field0[0] }
  viewOf("field0").repainted.connect(note)
  requestAnimationFrame(function refreshed() {
    if (painted && painted !== counted) { frames += 1; counted = painted }
    const elapsed = (performance.now() - began) / 1000
    if (elapsed < seconds) return requestAnimationFrame(refreshed)
    viewOf("field0").repainted.disconnect(note)
    resolve(frames / elapsed)
  })
})"""
# From a press of Play or Pause to the server's change of its label, again and again.
_TIME_PRESSES = """async ticks => {
  const play = named("play"), times = [], sleep = ms => new Promise(done => setTimeout(done, ms))
  while (!(tick() > ticks)) {
    for (const _ of ["Pause", "Play"]) {
      const label = play.label, began = performance.now()
      viewOf("play").click()
      while (play.label == label) await sleep(1)
      times.push(performance.now() - began)
    }
    await sleep(200)
  }
  return times
}"""


def frames(rounds: int, seconds: float) -> None:
    """We and the peer take turns in one browser, and whoever is not timed stands still."""
    rates: dict[str, list[float]] = {"ours": [], "peer": []}
    with (
        tempfile.TemporaryDirectory() as folder,
        served(*MILLION, folder=folder) as (_, ours),
        served_plainly() as peer,
        chromium() as browser,
    ):
        tabs = {}
        for name, address in {"ours": ours, "peer": peer}.items():
            tab = tabs[name] = Tab(browser, address)
            tab.until("tick() > 5")
            tab.press("Pause")
        for _ in range(rounds):
            for name, tab in tabs.items():
                tab.press("Play")
                rates[name].append(tab.page.evaluate(_COUNT_FRAMES, seconds))
                tab.press("Pause")
    ratios = [a / b for a, b in zip(rates["ours"], rates["peer"], strict=True)]
    print("Frames drawn in a second, with a million agents on 256² (the target is 20)")
    print(f"  weber view, with the mean field and the fit  {_spread(rates['ours'])}")
    print(f"  a plain Bokeh app, with the density alone    {_spread(rates['peer'])}")
    print(f"  ratio                                        {_spread(ratios)}", flush=True)


def controls() -> None:
    print("Milliseconds from a press of Play or Pause to its answer")
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder),  # Nothing is compiled yet.
        served(*MILLION, folder=folder) as (_, address),
    ):
        tab = Tab(browser, address)
        tab.until("named('answer')?.tags[0] > 0")
        for name, ticks in {"while compiling": 0, "while playing": 100}.items():
            times = tab.page.evaluate(_TIME_PRESSES, ticks)
            print(f"  {name:<16} {_spread(times)}, {len(times)} presses", flush=True)


def memory(turns: int, moves: int) -> None:
    """An hour of play at the usual speed has 108,000 frames, here run with no rest between."""
    from bokeh.document import Document

    from analysis.viewer.live.pace import Pace
    from analysis.viewer.page.page import Page

    print(f"MB held by the page's process, over {turns:,} frames and {moves:,} slider moves")
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.multiple(Pace, ticks_due=lambda *_: 1, seconds_left=lambda _: 0),
    ):
        page = Page(Document(), source_of("group"), folder, side=400, most_per_second=40)
        generator, process = np.random.default_rng(1), psutil.Process()
        for move in range(1, moves + 1):
            while (frame := page.player.look()) is None or frame.tick < move * turns / moves:
                page.refresh()
                time.sleep(0.005)
            page.player.set(("gamma",), round(generator.uniform(0, 0.12), 3))
            if move % (moves // 10) == 0:
                print(f"  {process.memory_info().rss / 1e6:,.0f}", end="", flush=True)
        page.player.close()
    print()


def _spread(values: list[float]) -> str:
    return f"{statistics.median(values):6.1f}  ({min(values):.1f} to {max(values):.1f})"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["frames", "controls", "memory"])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--turns", type=int, default=108_000, help="frames in the memory test")
    options = parser.parse_args()
    parts = {
        "frames": lambda: frames(options.rounds, seconds=4),
        "controls": controls,
        "memory": lambda: memory(options.turns, moves=1000),
    }
    for part in options.parts:
        parts[part]()
