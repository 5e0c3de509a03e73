import csv
from itertools import combinations

import pytest
from pyproj import Geod

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, STATIONS_CSV, at, calls, path, with_traits
from tests.support.running import Output


@pytest.fixture
def listed(tmp_path):
    """The made-up stations with more rows, or without some."""

    def listed(*rows, without=""):
        kept = [row for row in STATIONS_CSV.splitlines() if row.split(",")[1] not in set(without)]
        file = tmp_path / "listed.csv"
        file.write_text("\n".join([*kept, *rows]), encoding="utf-8")
        return [file]

    return listed


def position(result, code):
    stop = result.gtfs.stops[code]
    return float(stop["stop_lat"]), float(stop["stop_lon"])


def test_trips_call_at_children_of_a_station(convert):
    result = convert(path(), path(core="BUS", bus=1))
    children = [
        s["stop_id"] for s in result.gtfs.stops.values() if s["parent_station"] == "CZ90001"
    ]
    assert children == ["CZ90001_bus", "CZ90001_train"]
    assert list(result.gtfs.stations) == ["CZ90001", "CZ90002", "CZ90003"]


@pytest.mark.parametrize(
    ("in_message", "in_register", "published"),
    [
        ("Světlá n.S.", "Světlá nad Sázavou", "Světlá nad Sázavou"),
        ("Pocheň z", "Pocheň", "Pocheň"),
        ("Ostrava hlavní nádraží", "Ostrava uhelné nádraží", "Ostrava hlavní nádraží"),
        ("Ostrava hl.n.", "Ostrava uhelné nádraží", "Ostrava hl.n."),
    ],
)
def test_the_register_only_spells_out_a_name(convert, listed, in_message, in_register, published):
    points = [at("A", "08:00"), at(in_message, "08:10", code="CZ91000")]
    result = convert(path(points), stations=listed(f"91000,{in_register},50,15.2"))
    assert result.gtfs.stations["CZ91000"]["stop_name"] == published


def test_twins_are_one_station_and_neighbours_get_a_walk(convert, listed):
    rows = "91000,B,50.002,15.21", "91001,B zastávka,50.0,15.214", "91002,B,50.01,15.21"
    twin = path([at("B", "09:00", code="CZ91000"), at("C", "09:10")], core="TWIN")
    near = path([at("B zastávka", "09:00", code="CZ91001"), at("C", "09:10")], core="NEAR")
    far = path([at("B", "09:00", code="CZ91002"), at("C", "09:10")], core="FAR")
    result = convert(path(), twin, near, far, stations=listed(*rows))
    assert list(result.gtfs.stations) == ["CZ90001", "CZ90002", "CZ90003", "CZ91001", "CZ91002"]
    assert result.gtfs.stops["CZ91000_train"]["parent_station"] == "CZ90002"
    walks = {(t["from_stop_id"][:7], t["to_stop_id"][:7]) for t in result.gtfs.tables["transfers"]}
    pairs = {("CZ90002", "CZ91001"), ("CZ91000", "CZ91001")}
    assert walks == pairs | {(b, a) for a, b in pairs}
    assert len(set(result.netex.find("//n:SiteConnection/@id"))) == 2


def test_tracks_are_published_only_when_asked_for(convert):
    message = path([at("A", "08:00", track="104"), at("B", "08:10", track="2a")])
    assert set(convert(message).gtfs.column("stops", "platform_code")) == {""}
    result = convert(message, tracks=True)
    assert result.gtfs.column("stops", "platform_code") == ["", "104", "", "2a"]
    assert result.netex.find("//n:Quay/n:PublicCode/text()") == ["104", "2a"]


def test_equal_shapes_are_shared_and_measured(convert):
    result = convert(path(), path("A 09:00, B 09:10, C 09:20", core="LATER"))
    assert len({trip["shape_id"] for trip in result.trips}) == 1
    # A degree of longitude at 50° N is 71,696 m.
    metres = [int(m) for m in result.gtfs.column("shapes", "shape_dist_traveled")]
    assert metres == pytest.approx([0, 0.07 * 71_696, 0.14 * 71_696], abs=2)
    assert metres[0] == 0


def test_a_later_station_file_wins(convert, stations, tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("code,lat,lon\n90002,50.001,15.211\n")
    assert position(convert(path(), stations=[stations, own]), "CZ90002") == (50.001, 15.211)


def test_a_stop_between_placed_ones_is_estimated_and_marked(convert, listed):
    result = convert(path("A 08:00, B 08:05/08:09, C 08:24"), stations=listed(without="B"))
    assert position(result, "CZ90002") == pytest.approx((50, 15.14 + 0.14 / 4))
    assert "estimated" in result.gtfs.stops["CZ90002"]["stop_desc"]
    assert result.details("stop_estimated") == ["CZ90002 B"]
    assert [s["id"] for s in result.report["stations"] if s["estimated"]] == ["CZ90002"]


def test_a_stop_that_nothing_places_is_left_out(convert, listed):
    result = convert(path(), stations=listed(without="C"), max_unplaced_percent=40)
    assert result.on(MONDAY) == ["A 08:00, B 08:10"]
    assert result.trips[0]["trip_headsign"] == "C"
    assert result.details("stop_unplaced") == ["CZ90003 C"]


def test_too_many_unplaced_calls_are_refused_with_a_file_to_fill_in(convert, listed, tmp_path):
    output, known = tmp_path / "out", listed(without="C")
    with pytest.raises(ConversionError, match=r"1 of 3 calls \(33.3%\).*cis2gtfs fetch"):
        convert(path(), stations=known, output=output)
    assert Output(output).feeds == {}
    form = output / "unplaced-stops.csv"
    with form.open(encoding="utf-8-sig", newline="") as file:
        assert [(r["code"], r["name"]) for r in csv.DictReader(file)] == [("CZ90003", "C")]
    form.write_bytes(form.read_bytes().replace(b"C,,", b"C,50.0,15.28"))
    result = convert(path(), stations=[*known, form], output=output)
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert b"15.28" in form.read_bytes()


def test_a_position_that_running_times_rule_out_is_reported(convert, listed):
    stations = listed("90003,C,49.0,17.9", without="C")
    result = convert(path("A 08:00, B 08:10, C 08:20, D 08:30, E 08:40"), stations=stations)
    assert result.details("position_impossible") == ["CZ90003 C at 49.0, 17.9"]


def test_a_main_line_train_converts_with_no_register(convert):
    points = [
        at("Praha hl.n.", "08:00", code="CZ57076"),
        at("Kolín", "08:40", code="CZ53414"),
        at("Olomouc hl.n.", "10:15", code="CZ34362"),
    ]
    result = convert(path(points), stations=[], strict=True)
    assert position(result, "CZ57076") == pytest.approx((50.083, 14.436), abs=0.003)
    assert position(result, "CZ34362") == pytest.approx((49.592, 17.278), abs=0.003)
    assert result.report["station_sources"]["wikidata"] == 3
    assert result.gtfs.stops["CZ57076"]["stop_name"] == "Praha hlavní nádraží"
    credits = " ".join(result.gtfs.column("attributions", "organization_name"))
    assert "Wikidata" in credits
    assert "OpenStreetMap" not in credits


def test_a_feed_credits_only_what_it_uses(convert):
    credits = convert(path()).gtfs.column("attributions", "organization_name")
    assert credits == ["Správa železnic, státní organizace"]


@pytest.mark.parametrize("name", ["Kolíny", "Cheb"])
def test_a_similar_name_or_a_namesake_far_away_places_nothing(convert, name):
    points = [at("A", "08:00"), at("B", "08:10"), at(name, "08:15", code="CZ91000")]
    result = convert(path(points), max_unplaced_percent=50)
    assert result.details("stop_unplaced") == [f"CZ91000 {name}"]


def test_no_two_stops_stand_within_two_metres(convert, listed):
    tight = [at("A", "08:00"), at("B", "08:10", bus=1), at("C", "08:30")]
    twin = [at("B", "09:00", code="CZ91000"), at("C", "09:10")]
    others = (
        path(core="ALL", number=3),
        path(twin, core="TWIN", number=5),
        path(core="BOAT", traffic="33"),
    )
    stations = listed("91000,B,50.0,15.21")
    stops = convert(path(tight), *others, stations=stations).gtfs.stops
    at_b = [stop for stop in stops.values() if stop["parent_station"] == "CZ90002"]
    assert len(at_b) == 5
    for one, other in combinations(at_b, 2):
        ends = (float(stop[f"stop_{axis}"]) for stop in (one, other) for axis in ("lon", "lat"))
        assert 2.5 < Geod(ellps="WGS84").inv(*ends)[2] < 10
    assert stops["CZ90002_train"]["stop_lon"] == stops["CZ90002"]["stop_lon"]
    assert convert(path(bus=1)).gtfs.stops["CZ90002_bus"] == stops["CZ90002_bus"]


def test_a_walk_takes_a_minute_for_55_metres(convert, write):
    # X stands 400 m north of A.
    own = write(files={"own.csv": STATIONS_CSV.replace("X,50.03,15.39", "X,50.0036,15.14")})
    messages = path(), path("X 09:00, D 09:30", core="OTHER", number=2)
    transfers = convert(*messages, stations=[own / "own.csv"]).gtfs.tables["transfers"]
    assert {row["min_transfer_time"] for row in transfers} == {"480"}


def test_a_point_without_times_does_not_stop_an_estimate(convert):
    unknown = at("Nowhere", "08:10", code="CZ99999")
    result = convert(path([at("A", "08:00"), at("B", "", ""), unknown, at("C", "08:20")]))
    assert result.on(MONDAY) == ["A 08:00, Nowhere 08:10, C 08:20"]


def test_netex_keeps_a_bus_on_the_very_point_of_its_train(convert):
    feed = convert(path([at("A", "08:00"), at("B", "08:10", bus=1), at("C", "08:30")])).netex
    assert set(feed.find("//n:Quay[contains(@id, 'CZ90002')]//n:Longitude/text()")) == {"15.210000"}


def test_exactly_the_allowed_share_of_calls_may_be_unplaced(convert, listed):
    message = path("A 08:00, B 08:10, C 08:20, D 08:30")
    result = convert(message, stations=listed(without="D"), max_unplaced_percent=25)
    assert result.on(MONDAY) == ["A 08:00, B 08:10, C 08:20"]


@pytest.mark.parametrize(
    ("bus_from", "shown"),
    [
        ("B", ["A 08:00, B 08:10", "B 08:10, D 08:30, E 08:40"]),
        ("C", ["A 08:00, B 08:10", "D 08:30, E 08:40"]),
    ],
)
def test_an_unplaced_call_breaks_a_journey_only_if_the_vehicle_changes_there(
    convert, listed, bus_from, shown
):
    """No running time lies between C and D, so C gets no estimate."""
    points = calls("A 08:00, B 08:10, C 08:30, D 08:30, E 08:40")
    train = "ABCDE".index(bus_from)
    message = path([*points[:train], *with_traits(points[train:], bus=1)])
    result = convert(message, stations=listed(without="C"), max_unplaced_percent=50)
    assert result.on(MONDAY) == shown


def test_a_station_abroad_is_placed_by_its_name(convert, listed):
    points = [at("Z", "08:00", code="CZ91000"), at("Aalfang", "08:10", code="AT99999")]
    result = convert(path(points), stations=listed("91000,Z,48.9,15.0"))
    assert position(result, "AT99999") == pytest.approx((48.843, 15.069), abs=0.001)
    assert result.details("stop_placed_by_name") == ["AT99999 Aalfang"]


def test_a_name_does_not_move_a_station_that_a_file_places(convert, listed):
    points = [at("Z", "08:00", code="CZ91000"), at("Aalfang", "08:10", code="AT99999")]
    result = convert(path(points), stations=listed("91000,Z,48.9,15.0", "AT99999,Aalfang,48.85,15"))
    assert position(result, "AT99999") == (48.85, 15)


def test_an_estimate_near_a_station_of_its_name_is_part_of_that_station(convert):
    points = [at("A", "09:00"), at("B", "09:08", code="CZ91000"), at("C", "09:20")]
    result = convert(path(), path(points, core="OTHER", number=7))
    assert result.gtfs.stops["CZ91000_train"]["parent_station"] == "CZ90002"
    assert result.details("stop_placed_by_name") == ["CZ91000 B"]


def test_the_quickest_train_gives_the_estimate(convert, listed):
    slow = path("A 09:00, B 09:30, C 09:40", core="SLOW", number=7)
    result = convert(path("A 08:00, B 08:05, C 08:20"), slow, stations=listed(without="B"))
    assert position(result, "CZ90002") == pytest.approx((50, 15.14 + 0.14 / 4))


def test_a_position_is_possible_if_the_slowest_train_can_reach_it(convert):
    quick, slow = path("A 08:00, H 08:01"), path("A 09:00, H 09:30", core="SLOW", number=7)
    assert "position_impossible" in convert(quick).counts
    assert "position_impossible" not in convert(quick, slow).counts


@pytest.mark.parametrize(("metres", "stations"), [(499.5, 3), (500.5, 4)])
def test_twins_are_500_metres_apart_at_most(convert, listed, metres, stations):
    lon, lat, _ = Geod(ellps="WGS84").fwd(15.21, 50, 0, metres)
    twin = path([at("B", "09:00", code="CZ91000"), at("C", "09:10")], core="TWIN")
    result = convert(path(), twin, stations=listed(f"91000,B,{lat:.6f},{lon:.6f}"))
    assert len(result.gtfs.stations) == stations


def test_a_bus_stands_on_no_track(convert):
    message = path([at("A", "08:00", track="1"), at("B", "08:10", track="2")], bus=1)
    stops = convert(message, tracks=True).gtfs.column("stop_times", "stop_id")
    assert stops == ["CZ90001_bus", "CZ90002_bus"]


def test_a_name_places_nothing_where_no_train_could_reach_it_in_time(convert):
    """Aalfang lies 130 km south of B."""
    points = [*calls("A 08:00, B 08:10"), at("Aalfang", "08:20", code="AT99999")]
    assert convert(path(points)).details("stop_abroad_unplaced") == ["AT99999 Aalfang"]
