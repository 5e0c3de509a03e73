"""The documents of a NeTEx zip, one at a time."""

import zipfile

from cis2gtfs.base import limits, xmlfile
from cis2gtfs.base.xmlfile import BadXml, Element
from cis2gtfs.errors import ARCHIVE_ERRORS, reason


def documents(feed: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        info
        for info in feed.infolist()
        if info.filename.lower().endswith(".xml") and "__MACOSX" not in info.filename
    ]


def read_document(feed: zipfile.ZipFile, name: str) -> Element:
    """Raises BadXml."""
    if feed.getinfo(name).file_size > limits.NETEX_FILE_BYTES:
        raise BadXml(f"it unpacks to more than the limit of {limits.NETEX_FILE_BYTES >> 20} MB")
    try:
        data = feed.read(name)
    except ARCHIVE_ERRORS as error:
        raise BadXml(f"it is damaged ({reason(error)})") from None
    return parse_document(data)


def parse_document(data: bytes) -> Element:
    """Raises BadXml."""
    root = xmlfile.parse(data)[0]
    if root.tag != "{http://www.netex.org.uk/netex}PublicationDelivery":
        raise BadXml(f"its root is <{xmlfile.local_name(root)}>, not a NeTEx PublicationDelivery")
    return root
