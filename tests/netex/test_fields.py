"""Each element of docs/netex.md, with the value that the page gives it."""

import pytest

from tests.support.feeds import NS, key_of
from tests.support.messages import STATIONS_CSV, WEEK, at, note, path, system


@pytest.fixture
def netex(convert):
    def netex(*messages, **options):
        return convert(*messages, format="netex", validate=False, **options).netex

    return netex


def leaves(element):
    """The texts and the references within an element, by their tags."""
    return {
        inner.tag.rpartition("}")[2]: key_of(inner, "ref") if inner.get("ref") else inner.text
        for inner in element.iter()
        if not len(inner)
    }


def only(feed, tag):
    (element,) = feed.find(f"//n:{tag}")
    return leaves(element)


def test_the_file_its_publisher_and_its_days(netex):
    publisher = {"publisher_name": "Kraj", "licence": "CC0", "contact_email": "a@example.org"}
    feed = netex(path(days=WEEK, line=1, created="2026-01-02T10:20:30"), **publisher)
    ((name, root),) = feed.files()
    assert name == "NX-PI-01_CZ_cis2gtfs_LINE_L1-1154-rail_20260102.xml"
    assert root.findtext("{*}PublicationTimestamp") == "2026-01-02T10:20:30"
    assert root.findtext("{*}Description").split("; ") == [
        "Publisher: Kraj, https://portal.cisjr.cz/",
        "Licence: CC0",
        "Contact: a@example.org",
        "Source: Správa železnic, státní organizace, https://www.spravazeleznic.cz",
    ]
    assert list(only(feed, "ValidBetween").values()) == [
        "2026-06-01T00:00:00",
        "2026-06-07T23:59:59",
    ]
    assert set(feed.find("//@version")) == {"1", "1.1"}
    assert "gml" not in root.nsmap and not feed.find("//n:ServiceLink")


def test_a_period_has_a_bit_for_every_day(netex):
    feed = netex(path(days="2026-06-01 2026-06-02 2026-06-05"))
    assert only(feed, "UicOperatingPeriod") == {
        "FromDate": "2026-06-01T00:00:00",
        "ToDate": "2026-06-05T00:00:00",
        "ValidDayBits": "11001",
    }
    assert (
        feed.find("//n:DayTypeAssignment/@order | //n:PassengerStopAssignment/@order") == ["1"] * 4
    )


def test_a_line(netex, write):
    table = "code,label,name,kind,colour\n9999,S99,Naše linka,suburban,FFFF00"
    assert only(netex(path(line=9999), mappings=write(files={"lines.csv": table})), "Line") == {
        "Name": "Naše linka",
        "ShortName": "S99",
        "TransportMode": "rail",
        "RailSubmode": "suburbanRailway",
        "PublicCode": "S99",
        "AuthorityRef": "1154",
        "OperatorRef": "1154",
        "Colour": "FFFF00",
        "TextColour": "000000",
    }


def test_odd_trains_run_outbound_and_even_ones_inbound(netex):
    feed = netex(path(number=1), path("C 09:00, A 09:20", core="BACK", number=2))
    kinds = {key_of(way): way.findtext("{*}DirectionType") for way in feed.find("//n:Direction")}
    signs = {key_of(sign): sign[0].text for sign in feed.find("//n:DestinationDisplay")}
    patterns = map(leaves, feed.find("//n:ServiceJourneyPattern"))
    assert {signs[p["DestinationDisplayRef"]]: kinds[p["DirectionRef"]] for p in patterns} == {
        "C": "outbound",
        "A": "inbound",
    }


def test_a_pattern_has_its_calls_in_order_with_their_rules(netex):
    feed = netex(
        path([at("A", "08:00", "0028"), at("B", "08:10", "0030"), at("C", "08:20", "0029")])
    )
    tags = "ScheduledStopPointRef", "ForBoarding", "ForAlighting", "RequestStop"
    assert [
        (point.get("order"), *map(leaves(point).get, tags))
        for point in feed.find("//n:StopPointInJourneyPattern")
    ] == [
        ("1", "CZ90001_train", "true", "false", None),
        ("2", "CZ90002_train", "true", "true", "true"),
        ("3", "CZ90003_train", "false", "true", None),
    ]
    assert feed.find("//n:ServiceJourneyPattern/n:Distance/text()") == ["10038"]


def test_a_part_runs_from_a_departure_to_an_arrival(netex):
    points = "A 23:40, B 23:50/23:52, C 23:59/00:03+1, D 00:10+1"
    feed = netex(path(points, parameters=[note(22, "B", "C")]))
    tags = "FromStopPointRef", "StartTime", "StartTimeDayOffset", "ToStopPointRef", "EndTime"
    parts = feed.find("//n:JourneyPart")
    assert [tuple(map(leaves(part).get, tags)) for part in parts] == [
        ("CZ90001_train", "23:40:00", None, "CZ90002_train", "23:50:00"),
        ("CZ90002_train", "23:52:00", None, "CZ90003_train", "23:59:00"),
        ("CZ90003_train", "00:03:00", "1", "CZ90004_train", "00:10:00"),
    ]
    assert [key_of(part)[-2:] for part in parts] == ["-1", "-2", "-3"]
    assert [part.find("{*}facilities") is not None for part in parts] == [False, True, False]


def test_a_note_names_its_stops_unless_it_holds_throughout(netex):
    feed = netex(path(parameters=[note(17), note(22, "A", "B")]))
    tags = "NoticeRef", "StartPointInPatternRef", "EndPointInPatternRef"
    found = [(a.get("order"), *map(leaves(a).get, tags)) for a in feed.find("//n:NoticeAssignment")]
    pattern = key_of(feed.find("//n:ServiceJourneyPattern")[0])
    assert found == [("1", "17", None, None), ("2", "22", f"{pattern}-1", f"{pattern}-2")]


def test_only_a_train_for_abroad_leaves_its_last_call(netex):
    points = [at("B", "08:10"), at("A", "08:20/08:25"), at("Q", "08:30", "")]
    for destination, departure in (None, None), (("Dresden", "DE99999"), "08:25:00"):
        feed = netex(path(points, destination=destination))
        first, last = map(leaves, feed.find("//n:TimetabledPassingTime"))
        assert (first.get("ArrivalTime"), first["DepartureTime"]) == (None, "08:10:00")
        assert (last["ArrivalTime"], last.get("DepartureTime")) == ("08:20:00", departure)
        assert feed.find("//n:ServiceJourney/n:DepartureTime/text()") == ["08:10:00"]


def test_an_interchange_names_its_visits_and_marks_what_is_in_another_file(netex):
    points = [at(name, f"08:{n}0", line=1 + (n > 2)) for n, name in enumerate("BACBD")]
    (link,) = netex(path(points)).find("//n:ServiceJourneyInterchange")
    assert (key_of(link), *leaves(link).values()) == (
        *("0054_PATH1_00_2026_1", "true", "CZ90002_train", "2", "CZ90002_train", "1"),
        *("0054_PATH1_00_2026_1", "0054_PATH1_00_2026_2"),
    )
    assert [key_of(ref, "ref") for ref in link.xpath("*[@versionRef]")] == ["0054_PATH1_00_2026_2"]


def test_a_station_with_its_publishers_details(netex, write):
    table = "code,stop_code,zone_id,wheelchair\nCZ90001,AAA,101,no"
    train = path([at("A", "08:00", track="2"), at("B", "08:10")])
    feed = netex(train, mappings=write(files={"station_details.csv": table}), tracks=True)
    place, other = feed.find("//n:StopPlace")
    paths = "Name", "PrivateCode", "PublicCode", "quays/n:Quay/n:PublicCode"
    assert [place.findtext(f"n:{tag}", namespaces=NS) for tag in paths] == [
        "A",
        "CZ90001",
        "AAA",
        "2",
    ]
    assert leaves(place.find("{*}Centroid")) == {"Longitude": "15.140000", "Latitude": "50.000000"}
    assert place.xpath(".//n:WheelchairAccess/text()", namespaces=NS) == ["false", "false"]
    assert leaves(place)["TariffZoneRef"] == "zone-101"
    assert not {"WheelchairAccess", "Description", "OtherTransportModes"} & leaves(other).keys()


def test_a_walk_and_a_stations_time_to_transfer(netex, write, tmp_path):
    (stations := tmp_path / "near.csv").write_text(f"{STATIONS_CSV}CZ99999,Z,50.0,15.214\n")
    tables = write(files={"station_details.csv": "code,transfer_minutes\nCZ90001,4"})
    other = path([at("Z", "09:00", code="CZ99999"), at("D", "09:10")], core="OTHER", number=3)
    feed = netex(path(), other, stations=[stations], mappings=tables)
    assert {
        key_of(walk): (
            leaves(walk).get("Distance"),
            leaves(walk)["DefaultDuration"],
            len(walk.xpath(".//@versionRef")),
        )
        for walk in feed.find("//n:SiteConnection")
    } == {
        "CZ90001-CZ90001": (None, "PT240S", 0),
        "CZ90002-CZ99999": ("287", "PT360S", 1),
        "CZ99999-CZ90002": ("287", "PT360S", 1),
    }


def test_a_journey_refers_to_its_number_if_it_has_one(netex):
    assert only(netex(path()), "ServiceJourney/n:trainNumbers") == {"TrainNumberRef": "5001"}
    assert not netex(path(number=None)).find("//n:trainNumbers")


def test_a_journey_leaves_at_its_first_departure(netex):
    points = [at("A", "07:50", train_type=2), at("B", "08:00/08:05"), at("C", "08:20")]
    assert netex(path(points)).find("//n:ServiceJourney/n:DepartureTime/text()") == ["08:05:00"]


def test_parts_stand_only_where_facilities_differ(netex):
    counts = [
        len(netex(path(parameters=[note(22, "A", end)])).find("//n:JourneyPart")) for end in "BC"
    ]
    assert counts == [2, 0]


def test_a_note_at_the_end_of_a_journey_names_its_stops(netex):
    (assignment,) = netex(path(parameters=[note(22, "B", "C")])).find("//n:NoticeAssignment")
    assert [ref.get("ref")[-2:] for ref in assignment] == ["22", "-2", "-3"]


def test_linked_paths_have_an_interchange_for_each_way_on(netex):
    feed = netex(
        path("A 08:00, B 08:10", "2026-06-01..2026-06-02", "1"),
        path("B 08:10, C 08:20", "2026-06-01", "2"),
        path("B 08:12, X 08:25", "2026-06-02", "3"),
    )
    links = feed.find("//n:ServiceJourneyInterchange")
    assert [(key_of(link), leaves(link)["ToJourneyRef"]) for link in links] == [
        ("0054_1_00_2026_1", "0054_2_00_2026_1"),
        ("0054_1_00_2026_1-2", "0054_3_00_2026_1"),
    ]


@pytest.mark.parametrize(
    ("lat", "of_point"), [("50.000440", "50.000440"), ("50.000460", "50.000000")]
)
def test_a_stop_point_lies_at_its_quay_up_to_fifty_metres(netex, tmp_path, lat, of_point):
    (stations := tmp_path / "twin.csv").write_text(f"{STATIONS_CSV}CZ91000,B,{lat},15.21\n")
    twin = path([at("B", "09:00", code="CZ91000"), at("C", "09:10")], core="TWIN", number=3)
    found = "//n:ScheduledStopPoint[contains(@id, '91000')]//n:Latitude/text()"
    assert set(netex(path(), twin, stations=[stations]).find(found)) == {of_point}


def test_a_journey_names_the_calls_in_a_tariff_zone_and_counts_them_from_one(netex):
    feed = netex(path("A 08:00, B 08:10, C 08:20, D 08:30", parameters=[system(11, "B", "C")]))
    (zone,) = feed.find("//n:TariffZone")
    assert feed.find("//n:KeyValue[n:Key='TariffZones']/n:Value/text()") == [f"{key_of(zone)}:2-3"]
