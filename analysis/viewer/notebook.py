"""The live page in a notebook."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from analysis.viewer.live.sources import source_of
from particles import InputError, Scenario
from particles.host import import_extra
from particles.runs import ResponseFunction

# A notebook is narrower than a window, and Jupyter limits the rate of a kernel's messages.
_SIDE, _MOST_FRAMES_PER_SECOND = 300, 15


def view(
    scenario: Scenario | str | os.PathLike[str] = "group",
    overrides: Mapping[str, Any] | None = None,
    *,
    threads: int | None = 1,
    response: ResponseFunction | None = None,
) -> None:
    """Show a running simulation, with its sliders, under a notebook's cell. Save writes to runs/.

    Args:
        scenario: a `Scenario`, a TOML file, a shipped name or a run folder.
        overrides: dotted keys to change, as for `load_scenario`.
        threads: the most to use. One leaves the other cores to the browser.
        response: your own law, as for `simulate`.
    """
    widgets = import_extra("jupyter_bokeh", "view", "The live view")
    from bokeh.document import Document
    from bokeh.io import output_notebook
    from bokeh.resources import Resources
    from IPython import get_ipython
    from IPython.display import display

    from analysis.viewer.page.page import Page

    if not hasattr(get_ipython(), "kernel"):
        raise InputError("analysis.view is for notebooks. In a terminal, run: weber view SCENARIO")
    source = source_of(scenario, overrides, threads, response)
    # Inline, as Bokeh would otherwise fetch itself from the internet.
    scripts = Resources(mode="inline", components=["bokeh", "bokeh-widgets"], log_level="warn")
    output_notebook(scripts, hide_banner=True)
    runs = Path("runs").absolute()
    page = Page(Document(), source, runs, side=_SIDE, most_per_second=_MOST_FRAMES_PER_SECOND)
    display(widgets.BokehModel(page.root))
