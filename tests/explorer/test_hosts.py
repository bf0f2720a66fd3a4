"""Made-up Host headers, sent to servers on loopback."""

import asyncio
import http.client
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

from tests.explorer.test_in_browser import explorer
from tests.worlds import made_up
from xchoke._explorer.hosts import refuse_foreign_requests

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
    "Sec-WebSocket-Protocol": "bokeh, token",
}


def status(address, path, headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_only_its_own_names_are_served_on_any_port(host, tmp_path):
    try:
        socket.create_server((host, 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError:
        pytest.skip(f"this machine has no {host}")
    made_up(sectors=("C26", "G")).to_netcdf(tmp_path / "table.nc")
    with explorer("--host", host, "--table", str(tmp_path / "table.nc")) as (address, _):

        def websocket(name, origin=None):
            return status(address, "/ws", UPGRADE | {"Host": name, "Origin": origin or f"http://{name}"})

        assert status(address, "/", {}) == 200
        for name in (urlsplit(address).netloc, "localhost:8080", "localhost", "[::1]:9000"):
            assert websocket(name) == 101, name
        for name in (f"rebound.example:{urlsplit(address).port}", "localhost.example", "127.0.0.1.example"):
            assert (websocket(name), status(address, "/", {"Host": name})) == (403, 403), name
        for origin in ("http://elsewhere.example", "http://localhost:9999", "null"):
            assert websocket("localhost:8080", origin) == 403, origin


@pytest.mark.parametrize(
    ("host", "name", "served"),
    [
        ("0.0.0.0", "192.0.2.7:5006", True),
        ("0.0.0.0", "desk:5006", True),
        ("0.0.0.0", "rebound.example:5006", False),
        ("127.0.0.1", "desk:5006", False),
        ("Lab.example", "lab.example:80", True),
        ("127.0.0.1", "proxy.example:8443", True),
    ],
)
def test_the_names_of_each_host_flag(monkeypatch, host, name, served):
    """The server listens on loopback whatever `host` says, and has no pages, so 404 means let through."""
    monkeypatch.setattr(socket, "gethostname", lambda: "Desk.example")
    monkeypatch.setenv("BOKEH_ALLOW_WS_ORIGIN", "proxy.example:8443")

    async def ask():
        application, sockets = Application(), bind_sockets(0, "127.0.0.1")
        refuse_foreign_requests(application, host)
        server = HTTPServer(application)
        server.add_sockets(sockets)
        try:
            return await asyncio.to_thread(status, f"//127.0.0.1:{sockets[0].getsockname()[1]}", "/", {"Host": name})
        finally:
            server.stop()

    with ThreadPoolExecutor() as pool:  # Playwright may hold this thread's loop
        assert pool.submit(asyncio.run, ask()).result() == (404 if served else 403)
