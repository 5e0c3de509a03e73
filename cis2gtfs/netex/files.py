"""The documents of a NeTEx zip, one at a time."""

import zipfile

from cis2gtfs.base import limits, xmlfile
from cis2gtfs.base.language import Text
from cis2gtfs.base.xmlfile import BadXml, Element
from cis2gtfs.errors import ARCHIVE_ERRORS, reason


def documents(feed: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        info
        for info in feed.infolist()
        if info.filename.lower().endswith(".xml") and "__MACOSX" not in info.filename
    ]


def read_document(feed: zipfile.ZipFile, name: str) -> Element:
    """Unpack and parse one file of the feed. This raises BadXml if it cannot be done."""
    if feed.getinfo(name).file_size > limits.NETEX_FILE_BYTES:
        raise BadXml(
            Text(
                "it unpacks to more than the limit of {limit} MB",
                limit=limits.NETEX_FILE_BYTES >> 20,
            )
        )
    try:
        data = feed.read(name)
    except ARCHIVE_ERRORS as error:
        raise BadXml(Text("it is damaged ({cause})", cause=reason(error))) from None
    return parse_document(data)


def parse_document(data: bytes) -> Element:
    """Parse a file of the feed. This raises BadXml if it is not NeTEx."""
    root = xmlfile.parse(data)[0]
    if root.tag != "{http://www.netex.org.uk/netex}PublicationDelivery":
        raise BadXml(
            Text(
                "its root is <{root}>, not a NeTEx PublicationDelivery",
                root=xmlfile.local_name(root),
            )
        )
    return root
