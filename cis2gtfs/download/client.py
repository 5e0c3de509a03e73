"""A polite HTTP client: reused connections, time-outs, back-off and Retry-After."""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import NamedTuple, Self, TypeVar

import httpx
from socksio import SOCKSError

from cis2gtfs.base import limits
from cis2gtfs.download.connections import BadProxy, Connections
from cis2gtfs.errors import reason

T = TypeVar("T")

FIRST_WAIT_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 600
_MOST_REDIRECTS = 5
_WORTH_RETRYING = {408, 425, 429}
# The headers that identify one copy of a file.
_MARKS = ("etag", "last-modified", "content-length")


class DownloadError(Exception):
    """The text is the cause."""


class NotFound(DownloadError):
    pass


class Moved(DownloadError):
    """A source redirects to another host. Only the user may decide to trust that."""

    def __init__(self, asked: str, address: str) -> None:
        super().__init__(f"it redirects to another site, {address}")
        self.asked, self.address = asked, address


class Broken(DownloadError):
    """The server sends all of a file, and it is no good."""


class BadContent(ValueError):
    """A reply is not what was asked for. Another try may bring it."""


class BadFile(BadContent):
    """A file is no good. If the last try brings the same, it counts as broken at the source."""


class Reply(NamedTuple):
    url: str
    # None if the copy named by `known` is still current.
    body: bytes | None
    marks: dict[str, str]


def same_site(url: str, other: str) -> bool:
    """Whether `other` is on the host and port of `url`, or is its upgrade to HTTPS."""
    a, b = httpx.URL(url), httpx.URL(other)
    secured = b.scheme == "https" and a.port is None
    return a.host == b.host and a.port == b.port and (a.scheme == b.scheme or secured)


class Client:
    def __init__(self, connections: int, timeout: float, retries: int) -> None:
        self.connections = connections
        self._retries = retries
        self._http = Connections(connections, timeout)
        self._closed = threading.Event()
        # When the server asks one request to wait, all of them do.
        self._quiet_until = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        self._http.close()

    def stop(self) -> None:
        """Ends all waiting."""
        self._closed.set()

    def get(
        self,
        url: str,
        accept: Callable[[Reply], T],
        known: Mapping[str, str] | None = None,
        post: tuple[bytes, Mapping[str, str]] | None = None,
    ) -> T:
        """What `accept` makes of the reply. It raises BadContent to have another try."""
        wait, verdict = 0.0, DownloadError
        for attempt in range(self._retries + 1):
            if self._closed.wait(max(wait, self._quiet_until - time.monotonic(), 0)):
                raise DownloadError("interrupted")
            try:
                return accept(self._request(url, known or {}, post))
            except (httpx.InvalidURL, httpx.UnsupportedProtocol, BadProxy) as error:
                raise DownloadError(reason(error)) from None
            except (httpx.HTTPError, SOCKSError, BadContent) as error:
                verdict = Broken if isinstance(error, BadFile) else DownloadError
                cause = (
                    "it timed out" if isinstance(error, httpx.TimeoutException) else reason(error)
                )
            wait = min(FIRST_WAIT_SECONDS * 2**attempt, 60)
        raise verdict(cause)

    def _request(
        self, url: str, known: Mapping[str, str], post: tuple[bytes, Mapping[str, str]] | None
    ) -> Reply:
        conditions = {"If-None-Match": "etag", "If-Modified-Since": "last-modified"}
        headers = {name: known[mark] for name, mark in conditions.items() if mark in known}
        conditional = bool(headers)
        content, extra = post or (None, {})
        for _ in range(_MOST_REDIRECTS):
            method = "POST" if post else "GET"
            with self._http.to(url).stream(
                method, url, headers={**headers, **extra}, content=content
            ) as r:
                marks = {name: r.headers[name] for name in _MARKS if name in r.headers}
                if r.status_code == 200:
                    # Some servers ignore the condition.
                    return Reply(
                        url, None if conditional and marks == known else self._body(r), marks
                    )
                self._body(r)  # Frees the connection for the next request.
                if r.status_code == 304 and conditional:
                    return Reply(url, None, dict(known))
                if not r.next_request:
                    raise self._refusal(r)
                if not same_site(url, target := str(r.next_request.url)):
                    raise Moved(url, target)
                url = target
        raise DownloadError("it redirects in a loop")

    def _body(self, response: httpx.Response) -> bytes:
        chunks, size = [], 0
        for chunk in response.iter_bytes():
            chunks.append(chunk)
            size += len(chunk)
            if size > limits.DOWNLOAD_BYTES:
                raise DownloadError(f"it is over the limit of {limits.DOWNLOAD_BYTES >> 20} MB")
            if self._closed.is_set():
                raise DownloadError("interrupted")
        return b"".join(chunks)

    def _refusal(self, response: httpx.Response) -> Exception:
        status = f"HTTP {response.status_code} {response.reason_phrase}"
        if response.status_code in (404, 410):
            return NotFound(status)
        if response.status_code < 500 and response.status_code not in _WORTH_RETRYING:
            return DownloadError(status)
        seconds = _seconds_to_wait(response.headers.get("Retry-After", ""))
        if seconds > _LONGEST_WAIT_SECONDS:
            return DownloadError(f"{status}; the server asks to wait {seconds / 60:.0f} minutes")
        self._quiet_until = max(self._quiet_until, time.monotonic() + seconds)
        return BadContent(status)


def _seconds_to_wait(retry_after: str) -> float:
    if retry_after.isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0
