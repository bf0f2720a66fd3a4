"""Serve the page to a browser."""

import webbrowser
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any
from urllib.parse import urlencode

import matplotlib
import panel as pn
from tornado.netutil import bind_sockets

from xchoke._explorer.address import table_asked_for
from xchoke._explorer.answers import Answers
from xchoke._explorer.hosts import EVERY_INTERFACE, refuse_foreign_requests, with_port
from xchoke._explorer.page import Page
from xchoke.errors import XchokeError

_TEMPLATE = """{% extends base %}
{% block postamble %}<meta name="viewport" content="width=device-width, initial-scale=1">{% endblock %}
{% block contents %}<p style="position: absolute; z-index: -1; margin: 12px; font-family: sans-serif">Loading…</p>
{{ embed(roots.page) }}{% endblock %}"""


def _free_port(host: str, port: int) -> int:
    try:
        sockets = bind_sockets(port, host)
    except OSError as cause:
        raise XchokeError(
            f"Cannot listen on {with_port(host, port)}: {cause.strerror}. Choose another with --port or --host."
        ) from cause
    port = sockets[0].getsockname()[1]
    for each in sockets:
        each.close()
    return port


def _visit(usual: Answers, others: Mapping[str, Callable[[], Answers]]) -> Any:
    arguments = [
        (name, value.decode(errors="replace")) for name, values in pn.state.session_args.items() for value in values
    ]
    query = urlencode(arguments)
    answers = others[name]() if (name := table_asked_for(query)) in others else usual
    page, template = Page(answers, query), pn.Template(_TEMPLATE)
    template.add_panel("page", page.layout)
    pn.state.onload(page.update)
    return template


def serve(answers: Answers, others: Mapping[str, Callable[[], Answers]], host: str, port: int, browser: bool) -> None:
    """`others` open the further tables that a link may name."""
    matplotlib.use("agg")
    host = host.strip("[]")
    port, others = _free_port(host, port), {name: cache(opened) for name, opened in others.items()}
    # Panel fails to parse a URL with an IPv6 address, so the page reads and writes its own.
    settings: dict[str, Any] = {"address": host, "port": port, "title": "xchoke", "location": False}
    server: Any = pn.serve(lambda: _visit(answers, others), show=False, start=False, verbose=False, **settings)
    refuse_foreign_requests(server._tornado, host)
    # Origins are checked there too. Bokeh's own list can hold neither an IPv6 address nor an unknown forwarded port.
    server._tornado.websocket_origins.add("*")
    server.start()
    address = f"http://{with_port(EVERY_INTERFACE.get(host, host), port)}/"
    print(f"The explorer is at {address} (Ctrl-C stops it)", flush=True)
    if host in EVERY_INTERFACE:
        print("Other machines can open it at this one's name or address, with no login.", flush=True)
    if browser:
        server.io_loop.run_in_executor(None, webbrowser.open, address)
    server.run_until_shutdown()
