"""`weber view`."""

from pathlib import Path
from typing import Annotated

import typer

from weber_cli.options import ScenarioSource, Settings, overrides_from


def view(
    scenario: ScenarioSource = "group",
    settings: Settings = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="By default, 5006 if it is free."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
    threads: Annotated[int, typer.Option(metavar="N", help="The most threads to use.")] = 1,
) -> None:
    """Watch a scenario live in the browser, and steer it with sliders."""
    import logging
    import threading
    import webbrowser

    from analysis.viewer.live.sources import source_of
    from particles.host import import_extra

    import_extra("bokeh", "view", "weber view")
    source = source_of(scenario, overrides_from(settings), threads)

    from analysis.viewer.server import serve

    def announce(address: str) -> None:
        print(f"Watch it at {address}\nCtrl-C stops it.", flush=True)
        if not no_browser:  # Opening some browsers returns only once they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    logging.basicConfig(level=logging.ERROR)  # Bokeh would keep a fault of the page to itself.
    serve(source, Path("runs").absolute(), port, announce)
