"""Routing, with the trains' ways that an earlier run has found over the same network."""

import hashlib
import json
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from itertools import starmap
from pathlib import Path

from cis2gtfs.base import limits
from cis2gtfs.base.cache_file import SECTIONS, CacheFile
from cis2gtfs.base.geo import Position
from cis2gtfs.base.text import digest
from cis2gtfs.findings import Example, Findings
from cis2gtfs.model import Credit
from cis2gtfs.store.values import from_json, plain
from cis2gtfs.track.sections import DrawnSection, Routed, Waypoint

Trains = Sequence[Sequence[Waypoint]]
_LIBRARIES = "numpy", "pyproj", "scipy", "shapely"


def cache_in(folder: Path | None) -> CacheFile | None:
    return CacheFile(folder / SECTIONS) if folder else None


def route_with_cache(network: Path, trains: Trains, file: CacheFile | None) -> Routed:
    """The network is loaded only if some train's way is not known."""
    if not file or not (content := _content(network)):
        return _route(network, trains)
    about = " ".join([str(network), content, *map(version, _LIBRARIES)])
    file, keys = file._replace(depends_on=about), [digest(repr(train), 24) for train in trains]
    known, routed = _read(file)
    missing = {key: train for key, train in zip(keys, trains, strict=True) if key not in known}
    if missing or not routed:
        routed = _route(network, list(missing.values()))
        known |= zip(missing, routed.sections, strict=True)
    routed = routed._replace(sections=[known[key] for key in keys])
    if missing and content == _content(network):
        _write(file, keys, routed)
    return routed


def _route(network: Path, trains: Trains) -> Routed:
    from cis2gtfs.track.routing import route

    return route(network, trains)


def _content(network: Path) -> str:
    """Hash the network's file. If it cannot be read, return nothing: the routing says why."""
    try:
        with network.open("rb") as file:
            if network.stat().st_size <= limits.NETWORK_BYTES:
                return hashlib.file_digest(file, "blake2b").hexdigest()
    except OSError:
        pass
    return ""


def _read(file: CacheFile) -> tuple[dict[str, list[DrawnSection]], Routed | None]:
    if not (content := file.read()):
        return {}, None
    trains, rows, credit, counts, examples = from_json(content.decode())[0]
    position = cache(Position)
    sections = [
        DrawnSection(tuple(starmap(position, points)), tuple(metres), fault)
        for points, metres, fault in rows
    ]
    findings = Findings()
    findings.counts.update(counts)
    findings.examples = {code: [Example(*e) for e in found] for code, found in examples.items()}
    known = {key: [sections[n] for n in numbers] for key, numbers in trains}
    return known, Routed([], credit and Credit(*credit), findings)


def _write(file: CacheFile, keys: Sequence[str], routed: Routed) -> None:
    """The cache keeps only this run's trains, so its file does not grow."""
    rows: dict[DrawnSection, int] = {}
    trains = [
        (key, [rows.setdefault(section, len(rows)) for section in routed_section])
        for key, routed_section in zip(keys, routed.sections, strict=True)
    ]
    examples = {code: plain(tuple(examples)) for code, examples in routed.findings.examples.items()}
    sections = [(row.points, row.metres, plain(row.fault)) for row in rows]
    content = trains, sections, routed.credit, routed.findings.counts, examples
    file.write(json.dumps(content).encode())
