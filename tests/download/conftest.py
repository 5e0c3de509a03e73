import hashlib
from itertools import pairwise

import pytest

from cis2gtfs.download import client, reference
from tests.support import portal as server
from tests.support.messages import STATIONS_CSV, WEEK, cancellation, path
from tests.support.networks import CURVY, feature, geojson
from tests.support.packing import gzipped, workbook, zipped
from tests.support.running import command

ARCHIVE = "2026/JR2026.zip"
REROUTE = "2026/2026-05/PA_0054_DETOUR_00_2026.xml.zip"
CANCELLATION = "2026/2026-05/cancel_PA_0054_PATH1_00_2026_20260602.xml.zip"
YEAR = {
    ARCHIVE: zipped({"PA_1.xml": path(days=WEEK, line=9999)}),
    "2026/2025-11/PA_0054_EXTRA_00_2026.xml.zip": gzipped(path("C 12:00, D 12:10", core="EXTRA")),
    REROUTE: gzipped(path("A 09:00, C 09:20", "2026-06-03", "DETOUR", replaces="PATH1")),
    CANCELLATION: gzipped(cancellation("2026-06-02")),
}
REGISTER = workbook(line.split(",") for line in STATIONS_CSV.splitlines())
LISTS = {
    "SeznamLinky": '<Linky Kod="9999" Znacka="S99" Nazev="A - C"/>',
    "SeznamSpolecnosti": '<Spolecnost EvCisloEU="9876" ObchodNazev="Lokálka"/>',
    "SeznamIDS": '<IDS Kod="999" Zkratka="X" Nazev="X"/>',
    "SeznamKomercniDruhVlaku": '<KomercniDruhVlaku KodTAF="999" Kod="X"/>',
    "SeznamPoznamkyKJR": '<PoznamkyKJR Kod="999" Nazev="X"/>',
}
# It stands in for each file of the EPIP schema, and admits any NeTEx document.
LAX_SCHEMA = b"""<schema xmlns="http://www.w3.org/2001/XMLSchema"
  targetNamespace="http://www.netex.org.uk/netex"><element name="PublicationDelivery"/></schema>"""


def _stock(portal):
    portal.publish(YEAR)
    portal.lists = {operation: server.kadr_reply(rows) for operation, rows in LISTS.items()}
    portal.files["/Portal/Show.aspx?id=2"] = REGISTER
    portal.files[server.REGISTER_PAGE] = server.register_page(
        ("Show.aspx?id=1", "XLSX", "30.11.2025 10:00:00"),
        ("Show.aspx?id=2", "XLSX", "01.04.2026 09:00:00"),
        ("Show.aspx?id=3", "PDF", "02.04.2026 09:00:00"),
    )
    lines = [feature(list(ends)) for ends in pairwise(CURVY)]
    portal.files |= {
        server.layer_page(0): geojson(*lines[:2], exceededTransferLimit=True).encode(),
        server.layer_page(2): geojson(
            lines[2], properties={"exceededTransferLimit": True}
        ).encode(),
        server.layer_page(3): geojson(lines[3]).encode(),
    }
    portal.files |= {server.SCHEMA + name: LAX_SCHEMA for name in reference.SCHEMA_SHA256}


@pytest.fixture
def portal(monkeypatch):
    checksums = dict.fromkeys(reference.SCHEMA_SHA256, hashlib.sha256(LAX_SCHEMA).hexdigest())
    monkeypatch.setattr(reference, "SCHEMA_SHA256", checksums)
    monkeypatch.setattr(client, "FIRST_WAIT_SECONDS", 0.01)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with server.serving() as portal:
        _stock(portal)
        yield portal


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def fetch(portal, folder):
    def fetch(*options, today="2026-05-20", exits=0):
        portal.sent.clear()
        result = command("fetch", folder, *portal.options, "--today", today, *options)
        assert result.exit_code == exits, result.output
        return result.output

    return fetch


def held(folder, under="2*"):
    """The downloaded files by name."""
    files = (f for f in folder.glob(f"{under}/**/*") if f.is_file() and f.name[0] != ".")
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}
