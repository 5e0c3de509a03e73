"""Access to a message's elements, whatever their namespace and spelling."""

from functools import lru_cache

from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean
from cis2gtfs.base.xmlfile import Element
from cis2gtfs.czptt.messages import BadMessage

# The specification's spellings, and the real messages' ones.
_SPELLINGS = {
    "Timming": "Timing",
    "TimmingAtLocation": "TimingAtLocation",
    "TimmingQualifierCode": "TimingQualifierCode",
    "Bitmapdays": "BitmapDays",
    "StartDayTime": "StartDateTime",
    "StartDate": "StartDateTime",
    "EndDayTime": "EndDateTime",
    "ForeignOriginLocation": "CZForeignOriginLocation",
    "ForeignDestinationLocation": "CZForeignDestinationLocation",
    "NetworkSpecificParameters": "NetworkSpecificParameter",
    "NetworkspecificParameters": "NetworkSpecificParameter",
    "RelatedPlannedTransportIdentifier": "RelatedPlannedTransportIdentifiers",
    "LocationIdent": "Location",
    "PrimaryLocationCode": "LocationPrimaryCode",
    "CZPTTCancellation": "CZPTTCancelation",
    "CZIPS": "CZIPTS",
    "CZIPTs": "CZIPTS",
    "CZCalendarIPS": "CZCalendarIPTS",
    "CZCalendarIPTs": "CZCalendarIPTS",
    "CZOriginalCalendarBitmaps": "CZOriginalCalendarBitmap",
}

Children = dict[str, list[Element]]


@lru_cache(maxsize=1024)
def canonical(name: str) -> str:
    name = name.rpartition("}")[2].strip()
    return _SPELLINGS.get(name, name)


def children(element: Element) -> Children:
    found: Children = {}
    for child in element:
        found.setdefault(canonical(child.tag), []).append(child)
    return found


def inside(parent: Children, name: str) -> Children:
    """The children of the first element of that name; none if it is absent."""
    return children(parent[name][0]) if name in parent else {}


def text(parent: Children, name: str) -> str:
    return clean(parent[name][0].text or "") if name in parent else ""


def required(parent: Children, name: str, where: Text) -> str:
    if value := text(parent, name):
        return value
    raise BadMessage(Text("{where} has no {name}", where=where, name=name))


def parameters(parent: Children) -> list[tuple[str, str]]:
    """The name and value of each network-specific parameter, wrapped in a list or not."""
    pairs: list[tuple[str, str]] = []
    for wrapper in parent.get("NetworkSpecificParameter", ()):
        for element in wrapper.iterdescendants():
            tag = canonical(element.tag)
            if tag == "Name":
                pairs.append((canonical(element.text or ""), ""))
            elif tag == "Value" and pairs:
                pairs[-1] = pairs[-1][0], (element.text or "").strip()
    return pairs
