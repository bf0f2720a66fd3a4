"""Serve the page to a browser."""

import webbrowser
from typing import Any

import matplotlib
import panel as pn
import xarray as xr
from tornado.netutil import bind_sockets

from xchoke._explorer.answers import Answers
from xchoke._explorer.page import Page
from xchoke.errors import XchokeError

_LOOPBACK = ("127.0.0.1", "localhost")


def _free_port(host: str, port: int) -> int:
    """Tried before the first solves, so that a busy port is reported at once."""
    try:
        sockets = bind_sockets(port, host)
    except OSError as cause:
        raise XchokeError(f"Cannot listen on {host}:{port}: {cause.strerror}. Choose another with --port.") from cause
    port = sockets[0].getsockname()[1]
    for each in sockets:
        each.close()
    return port


def serve(world: xr.Dataset, host: str, port: int, browser: bool) -> None:
    matplotlib.use("agg")
    port, answers = _free_port(host, port), Answers(world)
    # A page from any other origin is refused the websocket, over which all data travels.
    origins = [f"{name}:{port}" for name in (_LOOPBACK if host in _LOOPBACK else [host])]
    settings: dict[str, Any] = {"address": host, "port": port, "websocket_origin": origins, "title": "xchoke"}
    server: Any = pn.serve(lambda: Page(answers).layout, show=False, start=False, verbose=False, **settings)
    server.start()
    print(f"The explorer is at http://{host}:{port}/ (Ctrl-C stops it)", flush=True)
    if browser:
        server.io_loop.run_in_executor(None, webbrowser.open, f"http://{host}:{port}/")
    server.run_until_shutdown()
