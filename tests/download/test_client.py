"""The waits, limits and redirects of one request."""

import ssl
import time
from email.utils import formatdate

import pytest
import trustme

from cis2gtfs.base import limits
from cis2gtfs.download import connections
from cis2gtfs.download.client import Client, DownloadError, NotFound
from tests.support import portal as server

FILE = "/file"


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with server.serving() as site:
        site.files[FILE] = b"content"
        yield site


@pytest.fixture
def waits():
    return []


@pytest.fixture
def get(site, waits):
    """Asks for the file. The client's waits are noted, and take no time."""

    def get(*faults, retries=0, known=None):
        site.fail(FILE, *faults)
        with Client(1, 5, retries) as client:
            client._closed.wait = waits.append
            return client.get(site.url + FILE, lambda reply: reply.body, known)

    return get


def test_the_waits_double_from_half_a_second_up_to_a_minute(get, site, waits):
    assert get(*[server.status(503)] * 9, retries=9) == b"content"
    assert waits == [0, 0.5, 1, 2, 4, 8, 16, 32, 60, 60]
    assert site.connections == 1


@pytest.mark.parametrize("form", ["seconds", "date"])
def test_retry_after_in_either_form_is_waited_for(get, waits, form):
    asked = 600 if form == "seconds" else formatdate(time.time() + 600, usegmt=True)
    assert get(server.status(429, Retry_After=asked), retries=1) == b"content"
    assert 540 < waits[1] <= 600


def test_an_unreadable_retry_after_gives_the_usual_wait(get, waits):
    get(server.status(503, Retry_After="soon"), retries=1)
    assert waits == [0, 0.5]


def test_nobody_waits_for_over_ten_minutes(get):
    with pytest.raises(DownloadError, match="asks to wait 10 minutes"):
        get(server.status(503, Retry_After=601), retries=5)


@pytest.mark.parametrize("code", [404, 410])
def test_a_file_that_is_gone(get, code):
    with pytest.raises(NotFound, match=f"HTTP {code}"):
        get(server.status(code))


def test_not_modified_is_believed_only_of_a_copy_that_was_named(get):
    assert get(server.status(304), known={"etag": "x"}) is None
    with pytest.raises(DownloadError, match="HTTP 500"):
        get(server.status(500), known={"etag": "x"})
    with pytest.raises(DownloadError, match="HTTP 304"):
        get(lambda handler, _: handler.reply(304))


def test_four_redirects_are_followed_and_five_are_a_loop(get):
    again = server.status(302, Location=FILE)
    assert get(*[again] * 4) == b"content"
    with pytest.raises(DownloadError, match="redirects in a loop"):
        get(*[again] * 5)


def test_a_file_may_be_as_large_as_the_limit_and_no_larger(get, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 1 << 20)
    assert len(get(server.instead(bytes(1 << 20)))) == 1 << 20
    with pytest.raises(DownloadError, match="over the limit of 1 MB"):
        get(server.instead(bytes(1 + (1 << 20))))


def test_a_client_that_is_stopped_ends_its_transfer_and_asks_for_nothing_more(site):
    with Client(1, 5, 5) as client:
        site.fail(FILE, server.meanwhile(client.stop))
        for _ in "12":
            with pytest.raises(DownloadError, match="interrupted"):
                client.get(site.url + FILE, lambda reply: reply.body)
    assert len(site.requests) == 1


def test_an_authority_is_trusted_only_if_the_environment_names_it(monkeypatch, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(connections, "_trust", connections._trust.__wrapped__)

    def get():
        with Client(1, 5, 0) as client:
            return client.get(site.url.replace("http", "https") + FILE, lambda reply: reply.body)

    with server.serving(context) as site:
        site.files[FILE] = b"content"
        with pytest.raises(DownloadError, match=r"(?i)certificate"):
            get()
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert get() == b"content"
