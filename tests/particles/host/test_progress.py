import io
import os
import sys

import pytest

from particles.host import follow
from tests.support.build import ROOT

CELL = """
import sys
sys.modules["ipywidgets"] = None
import particles
scenario = particles.load_scenario("two-cells", {"phase.0.ticks": 1234})
particles.simulate(scenario, progress=False)
run = particles.simulate(scenario, progress=True)
"""


@pytest.mark.slow
def test_a_real_kernel_without_ipywidgets_shows_one_bar_and_no_warning(tmp_path, monkeypatch):
    jupyter = pytest.importorskip("jupyter_client.manager")
    pytest.importorskip("ipykernel")
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    environment, outputs = os.environ | {"PYTHONPATH": str(ROOT)}, []
    kernel, client = jupyter.start_new_kernel(startup_timeout=180, env=environment)
    try:
        reply = client.execute_interactive(CELL, output_hook=outputs.append, timeout=600)
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    assert reply["content"]["status"] == "ok"
    first, *redrawn = (one for one in outputs if one["msg_type"] not in ("status", "execute_input"))
    assert first["msg_type"] == "display_data"
    assert {one["msg_type"] for one in redrawn} == {"update_display_data"}
    assert '<progress value="0.000">' in first["content"]["data"]["text/html"]
    assert redrawn[-1]["content"]["data"]["text/plain"].endswith("━ 100% 1,234/1,234")


@pytest.mark.parametrize("is_terminal", [False, True])
def test_elsewhere_there_is_a_bar_only_on_a_terminal(monkeypatch, is_terminal):
    class Stream(io.StringIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setattr(sys, "stderr", stream := Stream())
    monkeypatch.setenv("TERM", "xterm")
    work = iter(range(8))
    follow(work, "Ticks", 7, visibly=True)
    assert next(work, None) is None
    assert ("7/7" in stream.getvalue()) == is_terminal
