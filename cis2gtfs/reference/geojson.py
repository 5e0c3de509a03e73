"""The railway lines of a GeoJSON file, as they are written there."""

import gzip
import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import CODE_PAGES, clean, likeliest_code_page, marked_encoding
from cis2gtfs.errors import ARCHIVE_ERRORS, ConversionError, reason
from cis2gtfs.model import Credit
from cis2gtfs.reference.bundled import OPENSTREETMAP

CUZK = Credit("cuzk", "Český úřad zeměměřický a katastrální (CC BY 4.0)", "https://cuzk.gov.cz")
# Attributes of ZABAGED and Data200.
_CUZK_KEYS = {"fid_zbg", "kolejnost", "rozchodnost"}
# The values of OpenStreetMap's `railway` on which trains run.
_FOR_TRAINS = ("rail", "narrow_gauge", "preserved", "light_rail")
_SEPARATORS = re.compile(r"[\s\x1e\x1a]*")


class RailLines(NamedTuple):
    # The vertices of each. They are not checked yet.
    lines: list[list[Any]]
    # How many features of each kind are no railway line.
    passed_over: Counter[str]
    credit: Credit | None
    # The name of the code page, if the file is not Unicode and it had to be guessed.
    code_page: str = ""


def not_a_network(path: Path, cause: Text) -> ConversionError:
    return ConversionError(
        Text(
            "{path}: {cause}. Give --rail-network GeoJSON lines in WGS 84 or S-JTSK, such as "
            "`cis2gtfs fetch` gets, or use --shapes straight.",
            path=path,
            cause=cause,
        )
    )


def read_lines(path: Path) -> RailLines:
    try:
        text, code_page = _text(path)
        documents = list(_documents(text))
    except json.JSONDecodeError as error:
        raise not_a_network(
            path, Text("it is cut short or not GeoJSON (line {lineno})", lineno=error.lineno)
        ) from None
    except RecursionError:
        raise not_a_network(path, Text("its brackets are nested too deep")) from None
    except ARCHIVE_ERRORS as error:
        raise not_a_network(path, reason(error)) from None
    found = lines_of(documents)
    if not found.lines:
        held = ", ".join(f"{count:,} {kind}" for kind, count in found.passed_over.most_common(3))
        cause = (
            Text("it has no railway line, only {features}", features=held)
            if held
            else Text("it has no railway line")
        )
        raise not_a_network(path, cause if documents else Text("it is empty"))
    return found._replace(code_page=code_page)


def _text(path: Path) -> tuple[str, str]:
    with path.open("rb") as file:
        stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
        data = (
            b""
            if path.stat().st_size > limits.NETWORK_BYTES
            else limits.read_up_to(cast(IO[bytes], stream), limits.NETWORK_BYTES)
        )
    if max(len(data), path.stat().st_size) > limits.NETWORK_BYTES:
        raise ValueError(
            Text("it is over the limit of {limit} MB", limit=limits.NETWORK_BYTES >> 20)
        )
    try:
        return data.decode(marked_encoding(data) or "utf-8"), ""
    except UnicodeError:
        guess = likeliest_code_page(data)
        return data.decode(guess, "replace"), CODE_PAGES[guess]


def _documents(text: str) -> Iterator[Any]:
    """One, or a feature on each line as osmium writes them."""
    decoder, end = json.JSONDecoder(), 0
    while (gap := _SEPARATORS.match(text, end)) and gap.end() < len(text):
        document, end = decoder.raw_decode(text, gap.end())
        yield document


def lines_of(documents: list[Any]) -> RailLines:
    geometries = list(_geometries(documents))
    from_osm = any("railway" in tags for _, tags in geometries)
    lines: list[list[Any]] = []
    passed_over: Counter[str] = Counter()
    for geometry, tags in geometries:
        kind, coordinates = geometry.get("type"), geometry.get("coordinates")
        if kind not in ("LineString", "MultiLineString") or not isinstance(coordinates, list):
            passed_over[clean(str(kind))[:40] if kind else Text("without geometry")] += 1
        elif from_osm and tags.get("railway") not in _FOR_TRAINS:
            passed_over[clean(f"railway={tags.get('railway') or 'no'}")[:40]] += 1
        else:
            lines += [coordinates] if kind == "LineString" else coordinates
    keys = {key.lower() for _, tags in geometries[:100] for key in tags}
    said = documents[0].get("attribution") if documents and isinstance(documents[0], dict) else None
    credit = OPENSTREETMAP if from_osm else CUZK if keys & _CUZK_KEYS or said == CUZK.name else None
    if not credit and isinstance(said, str) and clean(said):
        credit = Credit("rail-network", clean(said)[:200], "")
    return RailLines(lines, passed_over, credit)


def _geometries(documents: list[Any]) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Give each geometry together with the properties of its feature."""
    waiting: list[tuple[Any, dict[str, Any]]] = [(documents, {})]
    while waiting:
        item, tags = waiting.pop()
        if isinstance(item, list):
            waiting += [(part, tags) for part in reversed(item)]
        elif not isinstance(item, dict):
            yield {}, tags
        elif "geometry" in item:
            stated = item.get("properties")
            tags = stated if isinstance(stated, dict) else {}
            inner = tags.get("tags")
            waiting.append((item["geometry"], inner if isinstance(inner, dict) else tags))
        elif "features" in item or "geometries" in item:
            waiting.append((item.get("features", item.get("geometries")), tags))
        else:
            yield item, tags
