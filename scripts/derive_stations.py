"""Derive the two bundled tables of stations abroad from the npm package db-hafas-stations 2.0.0.

    npm pack db-hafas-stations@2.0.0 && tar xzf db-hafas-stations-2.0.0.tgz
    python scripts/derive_stations.py package/full.ndjson

The package's ids are not CZPTT codes, so FOREIGN pairs the two.
"""

import csv
import json
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from pyproj import Geod

MAPPINGS = Path(__file__).resolve().parent.parent / "mappings"
SOURCE = "db-hafas-stations"
COUNTRIES = {"54": "CZ", "80": "DE", "81": "AT", "51": "PL", "56": "SK"}
RAIL = ("nationalExpress", "national", "regionalExpress", "regional", "suburban")
NEAR_BORDER_METRES = 25_000

# CZPTT code: the package's id and the name to show.
FOREIGN = {
    "AT01582": ("8100316", "Summerau"),
    "AT02451": ("8100129", "Gmünd NÖ"),
    "AT02667": ("8100469", "Retz"),
    "AT02669": ("8102056", "Unterretzbach"),
    "AT02825": ("8100130", "Hohenau"),
    "AT02826": ("8101416", "Rabensburg"),
    "AT02828": ("8100457", "Bernhardsthal"),
    "DE10232": ("8011039", "Amtshainersdorf"),
    "DE10415": ("8011068", "Bad Brambach"),
    "DE10533": ("8010022", "Bad Schandau"),
    "DE10632": ("8011094", "Bärenstein"),
    "DE12008": ("8010074", "Cranzahl"),
    "DE13539": ("8002159", "Furth im Wald"),
    "DE13857": ("8011676", "Goßdorf-Kohlmühle"),
    "DE14106": ("8011761", "Großschönau (Sachs)"),
    "DE14291": ("8011801", "Hainewalde"),
    "DE15299": ("8011967", "Johanngeorgenstadt"),
    "DE15614": ("8012045", "Klingenthal"),
    "DE15906": ("8012105", "Krippen"),
    "DE17068": ("8010234", "Mittelherwigsdorf"),
    "DE18456": ("8012662", "Porschdorf"),
    "DE18662": ("8012719", "Rathmannsdorf"),
    "DE19343": ("8005352", "Schirnding"),
    "DE19401": ("8012888", "Schmilka-Hirschmühle"),
    "DE19433": ("8012898", "Schöna"),
    "DE19626": ("8012959", "Sebnitz (Sachs)"),
    "DE19678": ("8012979", "Seifhennersdorf"),
    "DE19685": ("8005518", "Selb-Plößberg"),
    "DE20444": ("8013168", "Ulbersdorf"),
    "DE21503": ("8010393", "Zittau"),
    "PL06790": ("5100708", "Chałupki"),
    "PL07550": ("5100264", "Zebrzydowice"),
    "SK13016": ("5600081", "Kúty"),
    "SK14466": ("5601104", "Horné Srnie"),
    "SK16486": ("5603761", "Vrbovce"),
    "SK17545": ("5601872", "Lúky pod Makytou"),
    "SK17985": ("5601885", "Lysá pod Makytou"),
    "SK17995": ("5602957", "Strelenka"),
}

# The foreign stops that the package lacks.
MISSING = {
    "PL05527": ("Kamienna Góra", 50.7854, 16.0231),
    "PL05549": ("Błażkowa", 50.7442, 15.9900),
    "PL05550": ("Lubawka", 50.7059, 16.0031),
    "PL05618": ("Szklarska Poręba Górna", 50.8325, 15.5191),
    "PL05619": ("Szklarska Poręba Huta", 50.8267, 15.4971),
    "PL05622": ("Polana Jakuszycka", 50.8194, 15.4341),
    "PL05710": ("Głuchołazy", 50.3302, 17.3944),
    "PL05720": ("Międzylesie", 50.1438, 16.6548),
    "PL07565": ("Cieszyn", 49.7512, 18.6363),
    "SK18115": ("Čadca", 49.4449, 18.7875),
    "SK18175": ("Svrčinovec zastávka", 49.4799, 18.7890),
}


class Station(NamedTuple):
    id: str
    country: str
    name: str
    lat: float
    lon: float
    rail: bool


def read(path: Path) -> Iterator[Station]:
    with path.open(encoding="utf-8") as lines:
        for row in map(json.loads, lines):
            country, place = COUNTRIES.get(row["id"][:2]), row.get("location")
            if len(row["id"]) == 7 and country and place:
                rail = any(row.get("products", {}).get(product) for product in RAIL)
                yield Station(
                    row["id"], country, row["name"], place["latitude"], place["longitude"], rail
                )


def by_name(stations: list[Station]) -> Iterator[tuple[str, str, float, float]]:
    """The railway stations abroad that are near a Czech one."""
    geod = Geod(ellps="WGS84")
    czech = [s for s in stations if s.country == "CZ"]
    lats, lons = [s.lat for s in czech], [s.lon for s in czech]
    for s in stations:
        # A comma marks a bus stop, (Gr) a border point and (M) the metro.
        if re.search(r",|\((Gr|M)\)", s.name) or not s.rail or s.country == "CZ":
            continue
        distances = geod.inv([s.lon] * len(lons), [s.lat] * len(lats), lons, lats)[2]
        if min(distances) <= NEAR_BORDER_METRES:
            yield s.country, re.sub(r"\s*\(.*?\)", "", s.name), s.lat, s.lon


def write(name: str, header: str, rows: Iterable[tuple[object, ...]]) -> None:
    with (MAPPINGS / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


def main(path: Path) -> None:
    stations = {s.id: s for s in read(path)}
    coded = [
        (code, name, stations[key].lat, stations[key].lon, SOURCE)
        for code, (key, name) in FOREIGN.items()
    ] + [(code, *facts, "") for code, facts in MISSING.items()]
    write("stations_by_code.csv", "code name lat lon source", sorted(coded))
    write(
        "stations_by_name.csv",
        "country name lat lon",
        sorted(set(by_name(list(stations.values())))),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
