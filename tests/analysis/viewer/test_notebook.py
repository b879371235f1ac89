"""`analysis.view` in a real kernel, with the test in the place of Jupyter's front end."""

import itertools
import os
import re

import pytest
from jupyter_client.manager import start_new_kernel

from tests.support.build import ROOT
from tests.support.live import PATIENCE, wait_for


@pytest.fixture
def kernel(tmp_path):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    manager, client = start_new_kernel(startup_timeout=PATIENCE, cwd=tmp_path, env=environment)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def replies(kernel, request):
    while True:
        message = kernel.get_iopub_msg(timeout=PATIENCE)
        assert message["msg_type"] != "error", message["content"]
        if message["parent_header"].get("msg_id") == request:
            if message["content"].get("execution_state") == "idle":
                return
            if "data" in message["content"]:
                yield message["content"]


@pytest.mark.slow
def test_one_call_shows_a_page_that_plays_and_fetches_nothing(kernel):
    shown = list(replies(kernel, kernel.execute("import analysis; analysis.view('regroup')")))
    outputs = {kind: output for one in shown for kind, output in one["data"].items()}
    assert "application/vnd.jupyter.widget-view+json" in outputs
    assert (
        re.findall(r"const (?:js|css)_urls = (.*);", outputs["application/javascript"])
        == ["[]"] * 2
    )
    widget = next(one for one in shown if "render_bundle" in one["data"].get("state", {}))
    bundle = widget["data"]["state"]["render_bundle"]
    question = re.search(r'"id":"(\w+)","attributes":{"name":"question"', bundle)[1]
    serials = itertools.count()

    def ask():
        event = {"event": "jsevent", "kind": "ModelChanged", "model": {"id": question}}
        data = {"method": "custom", "content": event | {"attr": "tags", "new": [next(serials)]}}
        message = kernel.session.msg("comm_msg", {"comm_id": widget["comm_id"], "data": data})
        kernel.shell_channel.send(message)
        return str(list(replies(kernel, message["header"]["msg_id"])))

    wait_for(lambda: re.search(r"tick [1-9]", ask()))
