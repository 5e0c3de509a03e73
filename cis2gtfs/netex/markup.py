"""Pieces of NeTEx as text. A national feed has two million elements, too many to build as trees.

Keys are the GTFS ids of the same things, and never need escaping. All other text goes through
`text`.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from html import escape

from cis2gtfs.base.geo import Position
from cis2gtfs.model import Kind, Mode

# This stands for the publisher's codespace until a file is written, so that the pieces can be kept
# from one run to the next. No text of a message or a table holds a control character.
CODESPACE = "\0"
PREFIX = f"CZ:{CODESPACE}"

TRANSPORT_MODES = {Mode.RAIL: "rail", Mode.BUS: "bus", Mode.BOAT: "water"}
_SUBMODES = {
    Mode.BUS: "<BusSubmode>railReplacementBus</BusSubmode>",
    Mode.BOAT: "<WaterSubmode>localPassengerFerry</WaterSubmode>",
}
_RAIL_SUBMODES = {
    Kind.LONG_DISTANCE: "longDistance",
    Kind.INTERREGIONAL: "interregionalRail",
    Kind.NIGHT: "nightRail",
    Kind.REGIONAL: "regionalRail",
    Kind.SUBURBAN: "suburbanRailway",
}


def entity(kind: str, key: str, content: str, order: int = 0) -> str:
    ordered = f' order="{order}"' if order else ""
    return f'<{kind} id="{PREFIX}:{kind}:{key}" version="1"{ordered}>{content}</{kind}>\n'


def ref(kind: str, key: str, tag: str = "", here: bool = True) -> str:
    """A reference to something in another file takes `versionRef`."""
    version = "version" if here else "versionRef"
    return f'<{tag or kind + "Ref"} ref="{PREFIX}:{kind}:{key}" {version}="1"/>'


@lru_cache(maxsize=1 << 15, typed=True)
def text(tag: str, value: object) -> str:
    """An element with text, or nothing if that is empty."""
    return f"<{tag}>{escape(str(value), quote=False)}</{tag}>" if value != "" else ""


def group(tag: str, parts: Iterable[str]) -> str:
    """An element around others, or nothing if there are none."""
    content = "".join(parts)
    return f"<{tag}>{content}</{tag}>" if content else ""


def key_list(pairs: Iterable[tuple[str, str]]) -> str:
    values = [f"<KeyValue><Key>{k}</Key>{text('Value', v)}</KeyValue>" for k, v in pairs if v]
    return group("keyList", values)


def location(position: Position) -> str:
    return (
        f"<Location><Longitude>{position.lon:.6f}</Longitude>"
        f"<Latitude>{position.lat:.6f}</Latitude></Location>"
    )


@cache
def transport_mode(mode: Mode, kind: Kind) -> str:
    submode = _SUBMODES.get(mode) or f"<RailSubmode>{_RAIL_SUBMODES[kind]}</RailSubmode>"
    return (
        f"<TransportMode>{TRANSPORT_MODES[mode]}</TransportMode>"
        f"<TransportSubmode>{submode}</TransportSubmode>"
    )


def moment(seconds: int, time_tag: str, offset_tag: str) -> str:
    """A station-clock time below 24:00, with its day offset if it has one."""
    minutes, second = divmod(seconds, 60)
    days, minutes = divmod(minutes, 1440)
    clock = f"<{time_tag}>{minutes // 60:02}:{minutes % 60:02}:{second:02}</{time_tag}>"
    return clock + (f"<{offset_tag}>{days}</{offset_tag}>" if days else "")
