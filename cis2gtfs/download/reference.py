"""The station register, the code lists and the schema. A failure keeps the last good copy."""

import hashlib
import re
import time
from functools import partial
from pathlib import Path

from cis2gtfs.base import xmlfile
from cis2gtfs.base.text import key
from cis2gtfs.download.client import BadContent, Client, DownloadError, Reply
from cis2gtfs.download.listing import parse_page, resolve
from cis2gtfs.download.result import FetchResult
from cis2gtfs.download.store import Store
from cis2gtfs.errors import ConversionError
from cis2gtfs.findings import Findings
from cis2gtfs.inputs import download_folder as folder
from cis2gtfs.reference.codelists import read_reply
from cis2gtfs.reference.register import read_register

_KADR = "http://provoz.szdc.cz/kadr"
OPERATIONS = {
    "SeznamLinky": "",
    "SeznamSpolecnosti": "<jenAktualnePlatne>false</jenAktualnePlatne>",
    "SeznamIDS": "",
    "SeznamKomercniDruhVlaku": "",
    "SeznamPoznamkyKJR": "",
}
# The service cannot say whether a list has changed, so a fresh copy is simply kept.
_LISTS_FRESH_SECONDS = 12 * 3600
SCHEMA_SHA256 = {
    "NeTEx_publication_EPIP-NoConstraint.xsd": (
        "cdbcae0f5d892e0444bb7ebfa4e08bce9f7504e8cd60491fd2b2c5a71a85fd21"
    ),
    "NeTEx_publication_EPIP.xsd": (
        "1787736b1061475db200a1e9a9394ec6544a08d04828f4a8b64eb086c03607c7"
    ),
    "_content_NeTEx_EPIP.xsd": "1568f718f9c8e5b070270223150468d2209ec3d03491337e6d39164ebcfe9947",
    "gml_combo_v3_2_1_simplified.xsd": (
        "cb01abeff60d15314437ff88e9757e750c903b043326986c449739c5a10b5f3f"
    ),
}
# As `key` folds it: "SR70" or "Číselník SR70 od 15. srpna 2026".
_REGISTER_NAME = re.compile(
    r"(ciselnik)?\d*sr70((platny|platnost|stav)?(od|ke?))?(\d+([a-z]+\d{4})?)?"
)
_ISSUED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4})(?:\s+(\d\d?):(\d\d):(\d\d))?")


def fetch_register(page_url: str, client: Client, store: Store) -> FetchResult:
    outcome = FetchResult("Station register")
    path = store.root / folder.REFERENCE / folder.REGISTER
    edition_file = path.with_name(folder.EDITION)

    def accept(reply: Reply) -> bytes:
        if not _is_register(store.stage(reply.body or b"")):
            raise BadContent("it is not a whole SR70 workbook")
        return reply.body or b""

    try:
        url, issued = client.get(page_url, _newest_workbook)
        edition = f"{url}\n{issued}\n".encode()
        if edition_file.is_file() and edition_file.read_bytes() == edition and _is_register(path):
            outcome.unchanged = 1
        else:
            store.put(path, client.get(url, accept))
            store.put(edition_file, edition)
            outcome.downloaded = 1
    except DownloadError as error:
        outcome.fail_with(
            page_url, error, f"Run again, or save its newest workbook by hand as {path}."
        )
    return outcome


def _is_register(path: Path) -> bool:
    try:
        return bool(read_register([path], Findings()).positions)
    except ConversionError:
        return False


def _newest_workbook(reply: Reply) -> tuple[str, str]:
    editions = []
    for content in parse_page(reply).iter("div"):
        for row in content.iter("tr") if "innerContent" in content.get("class", "").split() else ():
            cells = row.findall("td")
            is_workbook = any("XLS" in icon.get("src", "").upper() for icon in row.iter("img"))
            if len(cells) < 5 or not is_workbook or (link := cells[0].find(".//a")) is None:
                continue
            issued = _ISSUED.search("".join(map(str, cells[4].itertext())))
            name = key("".join(map(str, link.itertext()))).removesuffix("xlsx").removesuffix("xls")
            if issued and "sr70" in name and (url := resolve(reply.url, link.get("href", ""))):
                day, month, year, *clock = (int(part or 0) for part in issued.groups())
                # The register itself comes before "SR70 – seznam změn", whatever their dates.
                plain = bool(_REGISTER_NAME.fullmatch(name))
                editions.append(((plain, year, month, day, *clock), url, issued[0]))
    if not editions:
        raise BadContent("the page lists no workbook named SR70")
    return max(editions)[1:]


def fetch_codelists(url: str, client: Client, store: Store) -> FetchResult:
    outcome = FetchResult("Code lists")
    for operation, arguments in OPERATIONS.items():
        path = store.root / folder.REFERENCE / folder.CODELISTS / f"{operation}.xml"
        if _is_fresh_list(path):
            outcome.unchanged += 1
            continue
        envelope = (
            '<?xml version="1.0" encoding="utf-8"?>'
            '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
            f'<{operation} xmlns="{_KADR}">{arguments}</{operation}></soap:Body></soap:Envelope>'
        )
        headers = {
            "Content-Type": "text/xml; charset=utf-8",
            "SOAPAction": f'"{_KADR}/{operation}"',
        }
        try:
            store.put(path, client.get(url, _code_list, post=(envelope.encode(), headers)))
            outcome.downloaded += 1
        except DownloadError as error:
            outcome.fail_with(
                url, error, f"Run again, or save the reply to {operation} by hand as {path}."
            )
    return outcome


def _is_fresh_list(path: Path) -> bool:
    try:
        fresh = 0 <= time.time() - path.stat().st_mtime < _LISTS_FRESH_SECONDS
        return fresh and bool(read_reply(path.read_bytes()))
    except (OSError, xmlfile.BadXml):
        return False


def _code_list(reply: Reply) -> bytes:
    try:
        if reply.body and read_reply(reply.body):
            return reply.body
    except xmlfile.BadXml as error:
        raise BadContent(str(error)) from None
    raise BadContent("the reply has no rows")


def fetch_schema(base_url: str, client: Client, store: Store) -> FetchResult:
    """The files refer to one another, so none is stored until all are at hand."""
    outcome = FetchResult("NeTEx schema")
    arrived = {}
    for name, checksum in SCHEMA_SHA256.items():
        path = store.root / folder.REFERENCE / folder.SCHEMA / name
        url = f"{base_url.rstrip('/')}/{name}"
        if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksum:
            outcome.unchanged += 1
            continue
        try:
            arrived[path] = client.get(url, partial(_with_checksum, checksum))
        except DownloadError as error:
            outcome.fail(url, error, path)
    if not outcome.failures:
        # The file by which `convert` recognises the schema comes last.
        for path, data in reversed(arrived.items()):
            store.put(path, data)
        outcome.downloaded = len(arrived)
    return outcome


def _with_checksum(checksum: str, reply: Reply) -> bytes:
    if reply.body and hashlib.sha256(reply.body).hexdigest() == checksum:
        return reply.body
    raise BadContent("its SHA-256 is not the expected one")
