import socket
import socketserver
import threading

import httpx
import pytest

from cis2gtfs.download.connections import proxy_for
from tests.download.conftest import YEAR, held


@pytest.fixture
def environment(monkeypatch):
    def environment(**values):
        for kind in "http", "https", "all", "no":
            for name in f"{kind}_proxy", f"{kind}_proxy".upper():
                monkeypatch.delenv(name, raising=False)
        for name, value in values.items():
            monkeypatch.setenv(name, value)

    return environment


@pytest.mark.parametrize(
    ("url", "direct"),
    [
        ("https://a.corp.example/", True),
        ("http://10.1.2.3/", True),
        ("http://192.168.1.9/", True),
        ("http://[::1]:8/", True),
        ("https://notcorp.example/", False),
    ],
)
def test_an_unusual_no_proxy(environment, url, direct):
    environment(
        ALL_PROXY="127.0.0.1:1",
        NO_PROXY="<local>;*.corp.example, 10.0.0.0/8,192.168.1.1/24,[::1],fe80::/10,a:b:c",
    )
    assert proxy_for(httpx.URL(url)) == (None if direct else "http://127.0.0.1:1")


def test_a_socks_proxy(portal, fetch, folder, environment):
    visits = []

    def carry(source, target):
        while data := source.recv(65536):
            target.sendall(data)
        target.shutdown(socket.SHUT_WR)

    class ToThePortal(socketserver.BaseRequestHandler):
        def handle(self):
            for reply in b"\5\0", b"\5\0\0\1" + bytes(6):
                visits.append(self.request.recv(300))
                self.request.sendall(reply)
            with socket.create_connection(portal.server_address) as onward:
                threading.Thread(target=carry, args=(self.request, onward), daemon=True).start()
                while data := onward.recv(65536):
                    self.request.sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), ToThePortal) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        environment(ALL_PROXY=f"socks5://127.0.0.1:{proxy.server_address[1]}")
        fetch("--timetable-only")
        proxy.shutdown()
    assert visits
    assert held(folder) == YEAR


def test_a_proxy_of_an_unknown_kind_is_a_clear_error(portal, fetch, environment):
    environment(ALL_PROXY="socks4://me:secret@127.0.0.1:1")
    said = fetch("--timetable-only", exits=1)
    assert "should look like" in said
    assert "secret" not in said


@pytest.mark.parametrize(
    ("url", "port"),
    [("https://a.example/", 443), ("http://a.example/", 80), ("http://a.example:8/", 8)],
)
def test_an_exception_with_a_port_holds_for_that_port_alone(environment, url, port):
    found = []
    for excepted in port, port + 1:
        environment(ALL_PROXY="127.0.0.1:1", NO_PROXY=f"a.example:{excepted}")
        found.append(proxy_for(httpx.URL(url)))
    assert found == [None, "http://127.0.0.1:1"]
