"""The live view's peer: the Bokeh app that a user would write in ten minutes.

It has our own simulation, and sends one picture after each tick, from a timer on the server.
"""

import contextlib
import subprocess
import sys
from collections.abc import Iterator

from bokeh import models
from bokeh.document import Document
from bokeh.plotting import figure
from bokeh.server.server import Server

import particles

_MILLION = {"initial.agents": 1e6, "phase.0.senses": "density", "phase.0.gamma": 0.04}


@contextlib.contextmanager
def served_plainly() -> Iterator[str]:
    with subprocess.Popen([sys.executable, "-m", __name__], stdout=subprocess.PIPE) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.kill()


def _app(document: Document) -> None:
    simulation = particles.Simulation(
        particles.load_scenario("stable-landscape", _MILLION), threads=1
    )
    source = models.ColumnDataSource({"field0": [simulation.density.to_numpy()]}, name="picture")
    plot = figure(name="field0", width=400, height=400, toolbar_location=None)
    plot.image("field0", 0, 0, 256, 256, source=source, palette="Viridis256")
    button, status = models.Button(label="Pause"), models.dom.Text(name="status")

    def toggle() -> None:
        button.label = "Play" if button.label == "Pause" else "Pause"

    def step() -> None:
        if button.label == "Pause":
            simulation.advance(1)
            source.data = {"field0": [simulation.density.to_numpy().astype(float)]}
            status.content = f"tick {simulation.tick}"

    button.on_click(toggle)
    document.add_root(models.Column(button, models.Pane(elements=[status]), plot))
    document.add_periodic_callback(step, 1000 / 30)


if __name__ == "__main__":
    server = Server(_app, address="127.0.0.1", port=0)
    print(f"http://localhost:{server.port}/", flush=True)
    server.run_until_shutdown()
