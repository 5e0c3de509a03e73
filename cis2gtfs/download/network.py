"""ČÚZK's ZABAGED railway lines, page by page. A failure keeps the last good copy."""

import json
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from cis2gtfs.download.client import BadContent, Client, DownloadError, Reply
from cis2gtfs.download.result import FetchResult
from cis2gtfs.download.store import Store
from cis2gtfs.inputs.download_folder import NETWORK, REFERENCE
from cis2gtfs.reference.geojson import CUZK, lines_of

_QUERY = "query?where=1=1&outFields=*&f=geojson&outSR=4326&orderByFields=OBJECTID&resultOffset="
_FRESH_DAYS = 30
# A layer's number can come to mean another layer. That of the railway has about 5,250 lines.
_MOST_LINES, _FEWEST_AT_CUZK = 30_000, 2_500
_NOT_JSON = ValueError, LookupError, TypeError, AttributeError, RecursionError


def fetch_network(url: str, client: Client, store: Store, today: date) -> FetchResult:
    outcome, path = FetchResult("Rail network"), store.root / REFERENCE / NETWORK
    held, source, fetched = _last_copy(path)
    if source == url and 0 <= (today - fetched).days < _FRESH_DAYS:
        outcome.unchanged = 1
        return outcome
    try:
        features = _features(url, client)
        count = len(lines_of(features).lines)
        fewest = max(held // 2, len(features) // 2, _FEWEST_AT_CUZK * ("cuzk" in url), 1)
        if count < fewest:
            raise DownloadError(f"it has {count:,} lines, where {fewest:,} or more are expected")
    except DownloadError as error:
        outcome.fail_with(
            url,
            error,
            f"Run again, give the railway layer's address to --network-url, or "
            f"save its lines by hand as {path}.",
        )
        return outcome
    about = {"attribution": CUZK.name, "source": url, "fetched": today.isoformat()}
    store.put(
        path, json.dumps({"type": "FeatureCollection", **about, "features": features}).encode()
    )
    outcome.downloaded = 1
    return outcome


def _last_copy(path: Path) -> tuple[int, str, date]:
    """Return the stored network's number of lines, its address and the day of its download."""
    with suppress(OSError, *_NOT_JSON):
        stored = json.loads(path.read_bytes())
        return len(stored["features"]), stored["source"], date.fromisoformat(stored["fetched"])
    return 0, "", date.min


def _features(url: str, client: Client) -> list[Any]:
    features: list[Any] = []
    more = True
    while more:
        page, more = client.get(f"{url.rstrip('/')}/{_QUERY}{len(features)}", _page)
        if (more and not page) or (features and page[:1] == features[:1]):
            raise DownloadError("the service promises more lines, but sends no further page")
        features += page
        if len(features) > _MOST_LINES:
            raise DownloadError(f"it has over {_MOST_LINES:,} features, too many for the railway")
    return features


def _page(reply: Reply) -> tuple[list[Any], bool]:
    """Return the features of one page, and whether more pages follow."""
    try:
        page = json.loads(reply.body or b"")
        if not (error := page.get("error")):
            places = page, page.get("properties") or {}
            return list(page["features"]), any(at.get("exceededTransferLimit") for at in places)
    except _NOT_JSON:
        raise BadContent("the reply is cut short or not GeoJSON") from None
    raise BadContent(f"the service reports an error: {str(error)[:200]}")
