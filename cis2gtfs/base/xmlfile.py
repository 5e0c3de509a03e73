"""XML parsing that never loads a DTD or an entity, shared by every reader."""

import re
import threading
from contextlib import suppress
from typing import TypeAlias

from lxml import etree

from cis2gtfs.base.language import Text, text_of
from cis2gtfs.base.text import decode, marked_encoding

Element: TypeAlias = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"\s*<\?xml\s[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->)*+"
_DOCTYPE = re.compile(_PROLOG + "<!DOCTYPE", re.DOTALL | re.IGNORECASE)
_ROOT = re.compile(
    _PROLOG + r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([\w.-]+)[\s/>\[]", re.DOTALL | re.IGNORECASE
)
_PLAIN_START = re.compile(rb'<\?xml version="1.0" encoding="UTF-8"\?>\s*<\w')
_local = threading.local()


class BadXml(ValueError):
    """The bytes are not an XML document that can be read."""


def root_name(head: bytes) -> str | None:
    """The root element's name without a prefix, from the first bytes of a file."""
    match = _ROOT.match(head.decode(marked_encoding(head) or "latin-1", "replace"))
    return match[1] if match else None


def is_web_page(data: bytes) -> bool:
    return (root_name(data[:1024]) or "").lower() == "html"


def parse_utf8(data: bytes) -> Element:
    """Parse UTF-8 that has no DOCTYPE. Raises XMLSyntaxError."""
    if not hasattr(_local, "parser"):
        _local.parser = etree.XMLParser(
            encoding="utf-8",
            resolve_entities=False,
            load_dtd=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
            remove_blank_text=True,
        )
    return etree.fromstring(data, _local.parser)


def parse(data: bytes) -> tuple[Element, bool]:
    """The root of a document in any encoding, and whether that encoding was guessed."""
    if _PLAIN_START.match(data):
        with suppress(etree.XMLSyntaxError):
            return parse_utf8(data), False
    declaration = _ENCODING.match(data)
    declared = declaration[1].decode() if declaration else "utf-8"
    unicode = declared.lower().startswith(("utf", "us-ascii", "unicode"))
    try:
        text, legacy = decode(data, "cp1250" if unicode else declared)
    except LookupError:
        raise BadXml(
            Text("it declares the unknown encoding {declared}", declared=declared)
        ) from None
    except UnicodeError as error:
        raise BadXml(
            Text("its text is damaged or cut short ({cause})", cause=text_of(error))
        ) from None
    if not text.strip():
        raise BadXml(Text("it is empty"))
    if _DOCTYPE.match(text):
        raise BadXml(Text("it has a DOCTYPE, which is never loaded; remove that"))
    if match := _DECLARATION.match(text):
        text = "\n" * match[0].count("\n") + text[match.end() :]
    try:
        # DOS tools end a file with Ctrl-Z.
        return parse_utf8(text.rstrip("\x1a").encode(errors="replace")), legacy and unicode
    except etree.XMLSyntaxError as error:
        if not text.lstrip().startswith("<"):
            raise BadXml(Text("it is not XML")) from None
        raise BadXml(
            Text("it is cut short or not well-formed XML ({msg})", msg=error.msg)
        ) from None


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
