import socket
import sys

import pytest

import analysis
import particles
from tests.support.command import weber

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = weber("view", "--port", port, "--no-browser")
    assert (result.status, f"Port {port} is in use" in result.errors) == (2, True)


def test_outside_a_notebook_the_call_points_to_the_command():
    with pytest.raises(particles.InputError, match="weber view"):
        analysis.view()


def test_a_missing_extra_says_how_to_get_it(monkeypatch):
    for module in ("bokeh", "jupyter_bokeh"):
        monkeypatch.setitem(sys.modules, module, None)
    result = weber("view")
    assert (result.status, 'pip install ".[view]"' in result.errors) == (2, True)
    with pytest.raises(particles.InputError, match="'view' extra"):
        analysis.view()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["gruop"], "Did you mean 'group'"), (["--set", "phase.0.D=0.3"], "above 1/z")],
)
def test_a_bad_scenario_is_refused_before_any_page_opens(arguments, message):
    result = weber("view", *arguments, "--no-browser")
    assert (result.status, message in result.errors) == (2, True)
