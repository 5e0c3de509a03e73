"""Each field of docs/gtfs.md, with the value that the page gives it."""

import re
import zipfile

import pytest
from pyproj import Geod

from tests.support.messages import MONDAY, WEEK, at, note, path, system

WITH_BUS = [at("A", "08:00", track="2"), at("B", "08:10/08:20", bus=1), at("C", "08:40")]


@pytest.fixture
def gtfs(convert):
    def gtfs(*messages, **options):
        return convert(*messages, format="gtfs", validate=False, **options).gtfs

    return gtfs


def metres(a, b):
    ends = [float(stop[f"stop_{axis}"]) for stop in (a, b) for axis in ("lon", "lat")]
    bearing, _, distance = Geod(ellps="WGS84").inv(*ends)
    return round(bearing), round(distance)


def test_the_agency_is_the_carrier_and_has_no_empty_contact_column(gtfs):
    assert gtfs(path(operator="9876")).tables["agency"] == [
        {
            "agency_id": "9876",
            "agency_name": "Dopravce 9876",
            "agency_url": "https://portal.cisjr.cz/",
            "agency_timezone": "Europe/Prague",
            "agency_lang": "cs",
        }
    ]


def test_a_table_without_rows_is_left_out(gtfs):
    names = zipfile.ZipFile(gtfs(path(), shapes="none").path).namelist()
    assert not {"shapes.txt", "transfers.txt", "licenses.txt", "calendar_dates.txt"} & set(names)


def test_a_station_and_its_stops(gtfs):
    stops = gtfs(path(WITH_BUS), tracks=True).stops
    place = {"stop_name": "A", "stop_desc": "", "stop_lat": "50.0", "stop_lon": "15.14"}
    station = {"location_type": "1", "parent_station": "", "platform_code": ""}
    child = {"location_type": "0", "parent_station": "CZ90001", "platform_code": "2"}
    assert stops["CZ90001"] == {"stop_id": "CZ90001"} | place | station
    assert stops["CZ90001_train_2"] == {"stop_id": "CZ90001_train_2"} | place | child
    assert stops["CZ90002_bus"]["stop_desc"] == "Náhradní autobusová doprava"
    assert metres(stops["CZ90002"], stops["CZ90002_bus"]) == (90, 3)


def test_what_only_the_publisher_knows_of_a_station(gtfs, write):
    table = "code,stop_code,zone_id,wheelchair\nCZ90001,AAA,101,yes\nCZ90002,,,no"
    stops = gtfs(path(), mappings=write(files={"station_details.csv": table})).stops
    assert {
        key: (stop["stop_code"], stop["zone_id"], stop["wheelchair_boarding"])
        for key, stop in stops.items()
    } == {
        "CZ90001": ("AAA", "", "1"),
        "CZ90001_train": ("AAA", "101", "1"),
        "CZ90002": ("", "", "2"),
        "CZ90002_train": ("", "", "2"),
        "CZ90003": ("", "", "0"),
        "CZ90003_train": ("", "", "0"),
    }


def test_an_estimated_position_is_told_at_the_station_and_at_its_stop(gtfs):
    stops = gtfs(path([at("A", "08:00"), at("Z", "08:10", code="CZ99999"), at("C", "08:20")])).stops
    told = [key for key, stop in stops.items() if "position estimated" in stop["stop_desc"]]
    assert told == ["CZ99999", "CZ99999_train"]


@pytest.mark.parametrize(
    ("kind", "extended"),
    [
        ("long_distance", "102"),
        ("interregional", "103"),
        ("night", "105"),
        ("regional", "106"),
        ("suburban", "109"),
    ],
)
def test_the_route_types_of_trains_and_their_buses(gtfs, write, kind, extended):
    tables = write(files={"categories.csv": f"code,kind\n84,{kind}"})
    for types, expected in ("basic", ["2", "3"]), ("extended", [extended, "714"]):
        feed = gtfs(path(WITH_BUS), mappings=tables, route_types=types)
        assert [feed.route(trip)["route_type"] for trip in feed.trips.values()] == expected


@pytest.mark.parametrize(("types", "expected"), [("basic", "4"), ("extended", "1000")])
def test_the_route_type_of_a_boat(gtfs, types, expected):
    feed = gtfs(path(traffic="33"), route_types=types)
    assert feed.column("routes", "route_type") == [expected]
    assert metres(feed.stops["CZ90001"], feed.stops["CZ90001_boat"]) == (-90, 3)


def test_a_route_and_the_spare_one_that_ends_the_table(gtfs, write):
    tables = write(files={"lines.csv": "code,label,name,colour\n9999,S99,Naše linka,FFFF00"})
    line, spare = gtfs(path(line=9999), mappings=tables).tables["routes"]
    assert ",".join(line.values()) == "L9999_1154_rail,1154,S99,Naše linka,2,FFFF00,000000"
    assert (spare["route_id"], spare["route_type"]) == ("NAD_1154_bus", "3")


def test_a_trip_and_its_calls(gtfs):
    points = [
        at("A", "23:50:30", "0028"),
        at("B", "23:59/00:01+1", "0030"),
        at("C", "00:10+1", "0029"),
    ]
    feed = gtfs(path(points, name='Šohaj, "expres"'))
    (trip,) = feed.trips.values()
    named = "trip_id", "trip_headsign", "trip_short_name", "direction_id", "block_id"
    expected = ["0054_PATH1_00_2026_1", "C", 'Os 5001 Šohaj, "expres"', "0", ""]
    assert [trip[column] for column in named] == expected
    # At this latitude, 0.07 degrees of longitude are 5,019 m.
    assert [",".join(list(call.values())[1:]) for call in feed.tables["stop_times"]] == [
        "23:50:30,23:50:30,CZ90001_train,1,0,1,0,",
        "23:59:00,24:01:00,CZ90002_train,2,3,3,5019,",
        "24:10:00,24:10:00,CZ90003_train,3,1,0,10038,",
    ]
    assert [",".join(point.values()) for point in feed.tables["shapes"]] == [
        f"{trip['shape_id']},{rest}"
        for rest in ("50.0,15.14,1,0", "50.0,15.21,2,5019", "50.0,15.28,3,10038")
    ]


def test_without_shapes_there_is_no_distance(gtfs):
    feed = gtfs(path(), shapes="none")
    assert {
        *feed.column("trips", "shape_id"),
        *feed.column("stop_times", "shape_dist_traveled"),
    } == {""}


@pytest.mark.parametrize(
    ("codes", "flags"),
    [((), "000"), ((17,), "100"), ((34, 16), "101"), ((36,), "020")]
    + [((code,), "010") for code in (21, 22, 26, 27, 28, 29)],
)
def test_wheelchairs_bicycles_and_cars(gtfs, codes, flags):
    (trip,) = gtfs(path(parameters=list(map(note, codes)))).trips.values()
    assert trip["wheelchair_accessible"] + trip["bikes_allowed"] + trip["cars_allowed"] == flags


@pytest.mark.parametrize(("asked", "pickups"), [(True, "02100"), (False, "00100")])
def test_a_reservation_holds_for_the_next_hop_and_opens_no_closed_door(gtfs, asked, pickups):
    points = [
        at(name, f"08:{n}0", "0029" if name == "C" else "0001") for n, name in enumerate("ABCDE")
    ]
    feed = gtfs(path(points, parameters=[note(20, "B", "D")]), reservations=asked)
    assert "".join(feed.column("stop_times", "pickup_type")) == pickups


def test_only_the_last_call_of_a_train_for_abroad_has_a_headsign(gtfs):
    points = [at("B", "08:10"), at("A", "08:20/08:25"), at("Q", "08:30", "")]
    feed = gtfs(path(points, destination=("Dresden", "DE99999")))
    assert feed.column("stop_times", "stop_headsign") == ["", "Dresden"]


def test_the_feed_describes_itself(gtfs):
    publisher = {
        "publisher_name": "Kraj",
        "publisher_url": "https://example.org",
        "contact_email": "data@example.org",
        "contact_url": "https://example.org/help",
        "licence": "CC BY 4.0",
    }
    feed = gtfs(path(days=WEEK, created="2026-01-01T10:20:30"), **publisher)
    assert re.fullmatch(
        "Kraj,https://example.org,cs,20260601,20260607,20260101T102030-[0-9a-f]{8},"
        "data@example.org,https://example.org/help",
        ",".join(feed.tables["feed_info"][0].values()),
    )
    assert [list(row.values()) for row in feed.tables["attributions"]] == [
        ["source", "Správa železnic, státní organizace", "1", "https://www.spravazeleznic.cz"],
        ["publisher", "Kraj (CC BY 4.0)", "1", "https://example.org"],
    ]


@pytest.mark.parametrize(
    ("settings", "credit"),
    [
        ({"licence": "CC0"}, ["Licence: CC0", "https://portal.cisjr.cz/"]),
        ({"licence_url": "https://a.cz"}, ["Licence: https://a.cz", "https://a.cz"]),
        ({"licence_url": "https://a.cz", "publisher_name": "K"}, ["K (licence)", "https://a.cz"]),
    ],
)
def test_a_licence_is_credited_even_without_a_name(gtfs, settings, credit):
    row = gtfs(path(), **settings).tables["attributions"][-1]
    assert [row["organization_name"], row["attribution_url"]] == credit


def test_the_version_changes_with_any_table(gtfs):
    trains = (
        path(),
        path(),
        path(parameters=[note(17), system(10)]),
        path(days=f"{MONDAY} 2026-06-02"),
    )
    versions = [gtfs(train).column("feed_info", "feed_version")[0] for train in trains]
    assert versions[0] == versions[1] and len(set(versions)) == 3
