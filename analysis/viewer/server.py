"""The server behind `weber view`. It answers only this machine's own pages."""

import asyncio
import errno
import re
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from bokeh.document import Document
from bokeh.resources import Resources
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from tornado import httputil, web
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from tornado.websocket import WebSocketHandler

from analysis.viewer.live.sources import Source
from analysis.viewer.page.page import Page
from particles import InputError

DEFAULT_PORT = 5006
_LOOPBACK = "127.0.0.1"
_SIDE, _MOST_FRAMES_PER_SECOND = 400, 40
_SERVED = re.compile(r"/|/ws|/static/js/bokeh(-widgets)?\.min\.js")
# The browser itself then refuses to fetch from elsewhere, or to show us inside another's page.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"
_TEMPLATE = """
{% block postamble %}
<link rel="icon" href="data:,">
<style>
  html, body { background: #f4f6f9; height: auto; }
  body { width: fit-content; margin: 0 auto; padding: 16px; }
</style>
{% endblock %}
"""


def serve(source: Source, runs: Path, port: int | None, on_ready: Callable[[str], object]) -> None:
    """Until interrupted. Each tab has a run of its own. `on_ready` is given the page's address."""
    asyncio.run(_serve(source, runs, _listen(port), on_ready))


def _listen(port: int | None) -> list[socket.socket]:
    """With no port asked for, any will do if the usual one is taken."""
    try:
        return bind_sockets(DEFAULT_PORT if port is None else port, _LOOPBACK)
    except OSError as error:
        if port is None:
            return bind_sockets(0, _LOOPBACK)
        cause = "is in use" if error.errno == errno.EADDRINUSE else f"is refused ({error.strerror})"
        raise InputError(f"Port {port} {cause}. Choose another, or leave out --port") from None


async def _serve(
    source: Source, runs: Path, sockets: list[socket.socket], on_ready: Callable[[str], object]
) -> None:
    def open_tab(document: Document) -> None:
        document.title, document.template = "weber view", _TEMPLATE
        page = Page(document, source, runs, side=_SIDE, most_per_second=_MOST_FRAMES_PER_SECOND)
        document.on_session_destroyed(lambda session_context: page.player.close())

    port = sockets[0].getsockname()[1]
    application = _Guarded(open_tab, port)
    http = HTTPServer(application)
    http.add_sockets(sockets)
    server = BaseServer(IOLoop.current(), application, http)
    server.start()
    try:
        on_ready(f"http://{_LOOPBACK}:{port}/")
        await asyncio.Event().wait()
    finally:
        server.stop()


class _Guarded(BokehTornado):  # type: ignore[misc]
    """Any site that the user visits can send requests to a local port, even under its own name."""

    def __init__(self, open_tab: Callable[[Document], None], port: int) -> None:
        self._hosts = [f"{name}:{port}" for name in (_LOOPBACK, "localhost")]
        super().__init__(
            open_tab,
            extra_websocket_origins=self._hosts,
            check_unused_sessions_milliseconds=1000,
            unused_session_lifetime_milliseconds=5000,
        )
        self.add_transform(_WithPolicy)

    def resources(self, absolute_url: str | bool | None = None) -> Resources:
        components = ["bokeh", "bokeh-widgets"]
        return Resources(
            mode="server", root_url="/", components=components, minified=True, log_level="warn"
        )

    def new_connection(self, protocol: Any, socket: WebSocketHandler, *others: Any) -> Any:
        # A frame is many small writes. Held back for company, the last would come 40 ms late.
        socket.set_nodelay(True)
        return super().new_connection(protocol, socket, *others)

    def find_handler(self, request: httputil.HTTPServerRequest, **keys: Any) -> Any:
        headers, own = request.headers, f"http://{request.host}"
        is_own = (
            request.host in self._hosts
            and headers.get("Origin", own) == own
            and headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        )
        if is_own and _SERVED.fullmatch(request.path):
            return super().find_handler(request, **keys)
        return self.get_handler_delegate(
            request, web.ErrorHandler, {"status_code": 404 if is_own else 403}
        )


class _WithPolicy(web.OutputTransform):
    def transform_first_chunk(
        self, status_code: int, headers: httputil.HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, httputil.HTTPHeaders, bytes]:
        headers["Content-Security-Policy"] = _POLICY
        return status_code, headers, chunk
