"""Published messages, registers and code lists through the readers and the commands."""

import csv
import gzip
import hashlib
import io
import zipfile

import pytest

import cis2gtfs
from cis2gtfs.download.reference import SCHEMA_SHA256
from cis2gtfs.findings import Findings
from cis2gtfs.reference.register import read_register
from tests.support import portal as server
from tests.support import shared as data
from tests.support.packing import workbook
from tests.support.reading import both_ways
from tests.support.running import Output, command
from tests.support.shared import shared

pytestmark = pytest.mark.slow


def test_the_short_cut_reads_real_messages_as_the_parser_does():
    with zipfile.ZipFile(shared(data.ANNUAL)) as archive:
        messages = [archive.read(n) for n in archive.namelist()[::8] if n.endswith(".xml")]
    messages += [gzip.decompress(file.read_bytes()) for file in shared(data.CHANGES).iterdir()]
    results = list(map(both_ways, messages))
    assert all(quick in (None, full) and full for quick, full in results)
    assert sum(quick is not None for quick, _ in results) > 0.9 * len(messages)


def as_cell(text):
    """Excel turns whatever it can into a number."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text


def as_workbook(name):
    encoding, delimiter = ("utf-8", ",") if name == data.SR70_2021 else ("cp1250", ";")
    rows = csv.reader(io.StringIO(shared(name).read_text(encoding)), delimiter=delimiter)
    return workbook([as_cell(cell) for cell in row] for row in rows)


@pytest.mark.parametrize("name", [data.SR70_2026, data.SR70_2022, data.SR70_2021])
def test_a_register_and_its_workbook_load_alike(tmp_path, name):
    register = read_register([shared(name)], Findings())
    assert register.positions["CZ57076"] == pytest.approx((50.0831, 14.4355), abs=1e-3)
    assert register.names["CZ00301"] == "Milotice nad Opavou-AWT"
    assert len(register.positions) > 4000
    (tmp_path / "SR70.xlsx").write_bytes(as_workbook(name))
    assert read_register([tmp_path / "SR70.xlsx"], Findings()) == register


@pytest.mark.parametrize("name", [data.CODELISTS_2021, data.CODELISTS_2025])
def test_real_code_lists(tmp_path, name):
    options = {"stations": [shared(data.SR70_2022)], "format": "gtfs", "validate": False}
    cis2gtfs.convert(shared(data.CHANGES), tmp_path, codelists=shared(name), **options)
    result = Output(tmp_path)
    assert "České dráhy" in result.gtfs.column("agency", "agency_name")
    assert "unknown_operator" not in result.counts


def test_without_a_register_a_main_line_operator_converts(tmp_path):
    cis2gtfs.convert(shared(data.ANNUAL), tmp_path, format="gtfs", operators=["Leo Express"])
    result = Output(tmp_path)
    assert {"CZ57076", "CZ34362"} <= result.gtfs.stations.keys()
    assert "stop_unplaced" not in result.counts


def test_explain_a_cancelled_path():
    said = command("explain", shared(data.CHANGES), "--train=--KADR016821", "--date=31.12.2021")
    verdict = said.output.split("On 2021-12-31")[1]
    assert "Path 0054_--KADR016821_01_2022 is cancelled by " in verdict
    assert "cancel_PA_0054_--KADR016821_01_2022_20211231.xml.zip, made 2021-12-21" in verdict


def test_explain_a_replaced_path():
    said = command("explain", shared(data.CHANGES), "--train=--KADR016528", "--date=2021-12-15")
    verdict = said.output.split("On 2021-12-15, train 9900 runs.")[1]
    assert "016528_01_2022 is replaced by the reroute 0054_--KADR016603_01_2022" in verdict


def test_the_schemas_checksums():
    files = shared(data.SCHEMA).glob("*.xsd")
    assert {f.name: hashlib.sha256(f.read_bytes()).hexdigest() for f in files} == SCHEMA_SHA256


def test_fetch_then_convert(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    changes, schema = shared(data.CHANGES), shared(data.SCHEMA)
    with server.serving() as portal:
        portal.publish({f"2022/2021-12/{f.name}": f.read_bytes() for f in changes.iterdir()})
        portal.files |= {server.SCHEMA + f.name: f.read_bytes() for f in schema.glob("*.xsd")}
        portal.files["/Portal/SR70.xlsx"] = as_workbook(data.SR70_2022)
        edition = "SR70.xlsx", "XLS", "15.10.2022 08:00:00"
        portal.files[server.REGISTER_PAGE] = server.register_page(edition)
        fetched = command("fetch", tmp_path / "data", "--year=2022", *portal.options)
    assert "Timetable 2022: 794 downloaded" in fetched.output
    assert (
        "EPIP schema: 0 errors"
        in command("convert", tmp_path / "data", "-o", tmp_path / "a").output
    )
    cis2gtfs.convert(changes, tmp_path / "b", stations=shared(data.SR70_2022), validate=False)
    assert Output(tmp_path / "a").feeds == Output(tmp_path / "b").feeds
