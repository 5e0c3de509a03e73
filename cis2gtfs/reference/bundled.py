"""The files of mappings/, and the stations among them."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cis2gtfs.base.geo import Position
from cis2gtfs.model import Credit
from cis2gtfs.reference.names import same_name, words

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package in a wheel, beside it in a checkout.
MAPPINGS = (_PACKAGE if (_PACKAGE / "mappings").is_dir() else _PACKAGE.parent) / "mappings"

# The last timetable year whose lines and stations the tables have.
LAST_YEAR = 2026

OPENSTREETMAP = Credit(
    "openstreetmap", "OpenStreetMap contributors (ODbL)", "https://www.openstreetmap.org/copyright"
)
WIKIDATA = Credit("wikidata", "Wikidata (CC0)", "https://www.wikidata.org")
CREDITS = (
    Credit("db-infrago", "DB InfraGO AG (CC BY 4.0)", "https://www.dbinfrago.com"),
    OPENSTREETMAP,
)


class BundledStation(NamedTuple):
    name: str
    position: Position
    # Whether a feed that uses it owes CREDITS.
    credited: bool


def _stations(file_name: str, column: str) -> list[tuple[str, BundledStation]]:
    stations = []
    with (MAPPINGS / file_name).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            position = Position.rounded(float(row["lat"]), float(row["lon"]))
            credited = "wikidata" not in row and row.get("source") != ""
            stations.append((row[column], BundledStation(row["name"], position, credited)))
    return stations


@cache
def by_code() -> dict[str, BundledStation]:
    """The Czech stations from Wikidata, and the stations abroad at which trains call."""
    return dict(_stations("stations_czech.csv", "code") + _stations("stations_by_code.csv", "code"))


def _initials(country: str, name: str) -> str:
    return country + "".join(word[0] for word in words(name))


@cache
def _by_initials() -> dict[str, list[BundledStation]]:
    index: dict[str, list[BundledStation]] = {}
    for country, station in _stations("stations_by_name.csv", "country"):
        index.setdefault(_initials(country, station.name), []).append(station)
    return index


def by_name(country: str, name: str) -> list[Position]:
    candidates = _by_initials().get(_initials(country, name), ())
    return [station.position for station in candidates if same_name(station.name, name)]
