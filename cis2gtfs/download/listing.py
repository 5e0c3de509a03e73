"""The portal's directory listings. Only plain names directly inside the folder come out of one."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote, urljoin, urlsplit

import httpx
from lxml import etree

from cis2gtfs.base.xmlfile import Element
from cis2gtfs.download.client import BadContent, Reply, same_site

_MESSAGE_FILE = re.compile(r".*\.(zip|gz|xml)", re.IGNORECASE)
_MONTH = re.compile(r"\d{4}-\d\d", re.ASCII)
_UNSAFE = re.compile(r"^[. ]|[/\\:\x00-\x1f]|^(con|prn|aux|nul|com\d|lpt\d)\.", re.IGNORECASE)
_LONGEST_NAME = 200


class Entry(NamedTuple):
    url: str
    # What the listing shows beside the name, usually a time and a size.
    stamp: str

    @property
    def size(self) -> int | None:
        last = self.stamp.rpartition(" ")[2]
        return int(last) if last.isdecimal() and len(last) < 12 else None


class FolderPage(NamedTuple):
    # By local name.
    files: dict[str, Entry]
    # Addresses.
    months: dict[str, str]
    # Links that look like data and are not followed.
    refused: list[str]


def parse_page(reply: Reply) -> Element:
    body = reply.body or b""
    if re.search(b"(?i)<html", body[:500]) and not re.search(b"(?i)</html>", body[-2000:]):
        raise BadContent("the page is cut short")
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    page = etree.fromstring(body, parser) if body.strip() else None
    if page is None:
        raise BadContent("the page is empty")
    return page


def resolve(page_url: str, href: str) -> str | None:
    """A link's address, if it stays on the page's site."""
    try:
        url = urljoin(page_url, href.strip())
        return url if same_site(page_url, url) else None
    except (ValueError, httpx.InvalidURL):
        return None


def read_listing(reply: Reply) -> FolderPage:
    base = reply.url.rstrip("/") + "/"
    folder = unquote(urlsplit(base).path).lower()
    parent = folder.rstrip("/").rpartition("/")[0]
    listing, has_parent = FolderPage({}, {}, []), False
    page = parse_page(reply)
    for link in page.iter("a"):
        href = link.get("href", "")
        url = resolve(base, href)
        path = unquote(urlsplit(url).path) if url else ""
        name = path[len(folder) :] if path.lower().startswith(folder) else ""
        has_parent |= bool(url) and path.lower().rstrip("/") == parent
        # Characters that Windows forbids are stored escaped.
        local = quote(name, safe=" ()+,=@")
        if url and _MONTH.fullmatch(name.removesuffix("/")):
            listing.months[name.removesuffix("/")] = url.rstrip("/") + "/"
        elif url and _MESSAGE_FILE.fullmatch(name) and _is_plain(name, local):
            listing.files[local] = Entry(url, _stamp(link))
        elif _MESSAGE_FILE.fullmatch(href) or (name and name.endswith("/")):
            listing.refused.append(href)
    titled = folder.rstrip("/").rpartition("/")[2] in page.findtext(".//title", "")
    if not (has_parent or titled or listing.files or listing.months):
        raise BadContent("the page is not a directory listing")
    return listing


def _stamp(link: Element) -> str:
    """The rest of the link's line, or of its row in a table."""
    parent, previous = link.getparent(), link.getprevious()
    if parent is not None and parent.tag == "td":
        texts = [text for cell in parent.itersiblings() for text in map(str, cell.itertext())]
    else:
        before = (
            previous.tail if previous is not None else parent.text if parent is not None else ""
        ) or ""
        texts = [before.rpartition("\n")[2], (link.tail or "").partition("\n")[0]]
    return " ".join(" ".join(texts).split())[:100]


def _is_plain(name: str, local: str) -> bool:
    return not _UNSAFE.search(name) and len(local) <= _LONGEST_NAME
