"""Which requests the explorer answers.

A site can point its own DNS name at this machine, and the browser then treats the explorer as part of that site.
Only the Host header gives this away, so it is checked on every request, websockets included.
"""

import ipaddress
import socket
from typing import Any
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.settings import settings
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import Application, RequestHandler

# Each address that means "every interface", with the one at which this machine's own browser finds it.
EVERY_INTERFACE = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def with_port(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


class _Foreign(Matcher):
    def __init__(self, host: str) -> None:
        self._names = {"localhost", host.lower()} - {""}
        if host in EVERY_INTERFACE:
            machine = socket.gethostname().lower()
            self._names |= {machine, machine.partition(".")[0]}

    def _is_ours(self, host: str, origin: str | None) -> bool:
        # The port is free, since forwarding changes it, and so is a numeric address, which involves no DNS.
        name, proxies = urlsplit(f"//{host}").hostname or "", settings.allowed_ws_origin()
        if not (name in self._names or _is_address(name) or check_allowlist(host, proxies)):
            return False
        page = host if origin is None else urlsplit(origin).netloc.lower()
        return page == host or check_allowlist(page, proxies)

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        try:
            return None if self._is_ours(request.host.lower(), request.headers.get("Origin")) else {}
        except ValueError:
            return {}


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain")
        self.finish("The explorer does not answer to this name. Use its numeric address, or start it with --host NAME.")


def refuse_foreign_requests(application: Application, host: str) -> None:
    """`host` is what the server was told to listen on."""
    application.add_handlers(".*", [Rule(_Foreign(host), _Refusal)])
