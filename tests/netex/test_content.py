"""The NeTEx feed carries all that the model knows, the way consumers need it."""

import csv
import re

import pytest

from cis2gtfs.reference.bundled import MAPPINGS
from tests.support.feeds import NS, key_of
from tests.support.messages import WEEK, at, note, path, system, text_note
from tests.support.running import command
from tests.support.shared import SCHEMA, shared

POINTS = [
    at("A", "23:40"),
    at("B", "23:50/23:51", "0030"),
    at("C", "23:59/00:01+1", line=2),
    at("D", "00:10+1/00:12+1", bus=1, line=2),
    at("E", "00:20+1/00:21+1", "0029", bus=1, line=2),
    at("F", "00:30+1"),
]
MARKS = [note(10, "A", "F"), note(22, "B", "C"), text_note("R&D <vůz>", "A", "F"), system(10)]
TRAIN = path(POINTS, WEEK, train="TRAIN1", line=1, name="Šohaj", parameters=MARKS)
FIRST = "//n:ServiceJourney[contains(@id, '2026_1')]"


@pytest.fixture
def result(convert):
    return convert(TRAIN)


def test_a_file_for_each_line_with_the_profiles_frames(result):
    files = dict(result.netex.files())
    assert len(files) == len(result.gtfs.routes) == 3
    for name, root in files.items():
        assert re.fullmatch(r"NX-PI-01_CZ_cis2gtfs_LINE_[^_]+_20260101\.xml", name)
        frames = root.xpath("//n:TypeOfFrameRef/@ref", namespaces=NS)
        kinds = "LINE_OFFER", "COMMON", "STOP", "CALENDAR", "NETWORK", "TIMETABLE"
        assert frames == [f"epip:EU_PI_{kind}" for kind in kinds]
        assert root.findtext(".//n:TimeZone", namespaces=NS) == "Europe/Prague"


def test_keys_are_the_gtfs_ids(result):
    def keys(*kinds):
        return {key_of(found) for kind in kinds for found in result.netex.find(f"//n:{kind}")}

    assert keys("ServiceJourney") == result.gtfs.trips.keys()
    assert keys("Line") == result.gtfs.routes.keys()
    assert keys("StopPlace", "Quay") == result.gtfs.stops.keys()
    assert keys("DayType") == result.gtfs.services.keys()
    assert keys("Authority") == keys("Operator") == {"1154"}


def test_a_journey_names_its_train_and_its_source(result):
    find = result.netex.find
    pairs = {pair[0].text: pair[1].text for pair in find(f"{FIRST}/n:keyList/n:KeyValue")}
    assert (pairs["PA"], pairs["TR"]) == ("0054_PATH1_00_2026", "1154_TRAIN1_00_2026")
    assert find(f"{FIRST}/n:Name/text()") == ["Os 5001 Šohaj"]
    assert set(find("//n:ForAdvertisement/text()")) == {"5001"}


def test_times_stay_below_24_with_day_offsets(result):
    (passing,) = result.netex.find("//n:TimetabledPassingTime[n:ArrivalTime='00:20:00']")
    assert [child.text for child in passing[1:]] == ["00:20:00", "1", "00:21:00", "1"]
    assert result.netex.hops.days == result.gtfs.hops.days


def test_the_bus_and_the_interchanges(result):
    assert result.netex.journeys_per_mode == {"rail": 2, "bus": 1}
    assert result.netex.find("//n:ServiceJourney//n:BusSubmode/text()") == ["railReplacementBus"]
    links = {
        (key_of(link[-2], "ref")[-1], key_of(link[-1], "ref")[-1]): link[0].text
        for link in result.netex.find("//n:ServiceJourneyInterchange")
    }
    assert links == {("1", "2"): "true", ("2", "3"): "false"}


def test_facilities_and_notices_keep_their_sections(result):
    find = result.netex.find
    assert find(f"{FIRST}/n:facilities//n:FareClasses/text()") == ["firstClass standardClass"]
    (part,) = find(f"{FIRST}//n:JourneyPart[.//n:LuggageCarriageFacilityList]")
    assert [key_of(end, "ref") for end in part[1:3]] == ["CZ90002_train", "CZ90003_train"]
    (partial,) = find(f"{FIRST}//n:NoticeAssignment[n:StartPointInPatternRef]")
    assert [child.get("ref")[-2:] for child in partial] == ["22", "-2", "-3"]
    assert "R&D <vůz>" in find("//n:Notice/n:Text/text()")
    assert not find("//n:ServiceJourney[n:TransportMode='bus']//n:ServiceFacilitySet")


def test_an_integrated_system_is_a_tariff_zone_of_its_stations(result):
    places = result.netex.find("//n:StopPlace[n:tariffZones]")
    assert {key_of(place) for place in places} == {"CZ90001", "CZ90002", "CZ90003"}
    assert set(result.netex.find("//n:TariffZone/n:Name/text()")) == {"PID Praha"}


def test_every_bundled_note_passes_the_strict_schema(convert):
    with (MAPPINGS / "notes.csv").open(encoding="utf-8") as table:
        notes = [note(row["code"], "A", "B") for row in csv.DictReader(table)]
    boat = path(core="BOAT", traffic="33", number=7)
    feed = (
        convert(TRAIN, boat, path(core="ALL", parameters=notes), tracks=True).folder / "netex.zip"
    )
    strict = shared(SCHEMA) / "NeTEx_publication_EPIP.xsd"
    assert "EPIP schema: 0 errors" in command("validate", feed, "--netex-schema", strict).output


def test_the_legs_of_through_trains_share_a_pattern_only_if_they_share_their_days(convert):
    def patterns(line_at_b):
        points = [at("A", "08:00", line=1), at("B", "08:10", line=line_at_b), at("C", "08:20")]
        days = "2026-06-01", "2026-06-01", "2026-06-02"
        messages = [path(points, day, f"P{n}", number=2 * n + 1) for n, day in enumerate(days)]
        return len(convert(*messages).netex.find("//n:ServiceJourneyPattern"))

    assert (patterns(1), patterns(2)) == (1, 4)
