"""The way to a server: through the proxy that the system names, trusting what the system trusts.

httpx would set up every proxy of the environment at once, and fail on any entry of NO_PROXY that it
cannot parse.
"""

import ipaddress
import os
import ssl
import threading
import urllib.request
from contextlib import suppress
from functools import cache

import certifi
import httpx
import truststore

from cis2gtfs.version import __version__


class BadProxy(Exception):
    pass


def proxy_for(url: httpx.URL) -> str | None:
    proxies = urllib.request.getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    if not proxy or _bypassed(url, proxies.get("no")):
        return None
    return (proxy if "://" in proxy else f"http://{proxy}").replace("socks://", "socks5://", 1)


def _bypassed(url: httpx.URL, no_proxy: str | None) -> bool:
    if no_proxy is None:  # Windows and macOS keep the exceptions in their own settings.
        return bool(urllib.request.proxy_bypass(url.host))
    port = url.port or (443 if url.scheme == "https" else 80)
    for entry in no_proxy.lower().replace(";", ",").replace(",", " ").split():
        with suppress(ValueError):
            if ipaddress.ip_address(url.host) in ipaddress.ip_network(
                entry.strip("[]"), strict=False
            ):
                return True
        name = (
            entry.rpartition("://")[2].rstrip("/").removesuffix(f":{port}").strip("[]").lstrip("*.")
        )
        if entry == "*" or (name and f".{url.host}".endswith(f".{name}")):
            return True
    return False


@cache
def _trust() -> ssl.SSLContext:
    """The system's store, where a company puts its own authority. A slim container has none."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.load_verify_locations(certifi.where())
    for file, folder in (
        (os.environ.get("SSL_CERT_FILE"), None),
        (None, os.environ.get("SSL_CERT_DIR")),
    ):
        with suppress(OSError, TypeError):  # Unset, or not there: the store may do.
            context.load_verify_locations(file, folder)
    return context


class Connections:
    """One pool for each server."""

    def __init__(self, most: int, timeout: float) -> None:
        self._limits = httpx.Limits(max_connections=most, keepalive_expiry=60)
        self._timeout = timeout
        self._by_server: dict[tuple[str, bytes], httpx.Client] = {}
        self._lock = threading.Lock()

    def to(self, address: str) -> httpx.Client:
        url = httpx.URL(address)
        with self._lock:
            if (server := (url.scheme, url.netloc)) not in self._by_server:
                self._by_server[server] = self._open(proxy_for(url))
            return self._by_server[server]

    def _open(self, proxy: str | None) -> httpx.Client:
        try:
            return httpx.Client(
                headers={"User-Agent": f"cis2gtfs/{__version__} (railway timetable converter)"},
                limits=self._limits,
                timeout=self._timeout,
                proxy=proxy,
                verify=_trust(),
                trust_env=False,
            )
        except (ValueError, httpx.InvalidURL):  # Its text could show a password.
            raise BadProxy(
                "the proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY should look like "
                "http://host:3128 or socks5://host:1080"
            ) from None

    def close(self) -> None:
        for client in self._by_server.values():
            client.close()
