"""One station for one place, and the other feed's transfers on our trains."""

import pytest

from tests.merge.conftest import ROUTES, WEEK, region
from tests.support.messages import at, cancellation, path

TRAIN = path("A 08:00, B 08:10, C 08:20", WEEK)
STOPS = """stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,zone_id
U,"Béčko, nádraží",50.0005,15.21,1,,
b1,"Béčko, nádraží",50.0004,15.21,0,U,007
b2,"Béčko, nádraží",50.0006,15.21,0,U,008
a,Áčko,50.0004,15.14,0,,006
x,Ves,50.03,15.39,0,,009"""
TRIPS = ("1", "a 08:00, b1 08:10"), ("bus", "b2 08:15, x 08:40")
HEADER = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time"
OUR_STOP = "CZ90002_train"


def places(feed):
    return {key: (row["parent_station"], row["zone_id"]) for key, row in feed.stops.items()}


def test_our_stops_join_their_station_and_take_their_zone(merge):
    feed = merge([TRAIN], region(*TRIPS, stops=STOPS))
    assert places(feed) == {
        "U": ("", ""),
        "b2": ("U", "008"),
        OUR_STOP: ("U", "007"),
        "CZ90001": ("", ""),
        "CZ90001_train": ("CZ90001", "006"),
        "CZ90003": ("", ""),
        "CZ90003_train": ("CZ90003", ""),
        "x": ("", "009"),
    }
    assert feed.stops["U"]["stop_name"] == "Béčko, nádraží"
    assert [(s["id"], s["kept"]) for s in feed.account["stations_joined"]] == [
        ("a", "ours"),
        ("U", "theirs"),
    ]


def test_their_plain_stop_joins_our_station_if_it_stays(merge):
    feed = merge([TRAIN], region(("1", "a 12:00, x 12:30"), ("bus", "c 08:25, x 08:40")))
    assert (feed.stops["a"]["parent_station"], feed.stops["c"]["parent_station"]) == ("CZ90001", "")


def test_a_station_that_has_our_stations_id_keeps_it(merge, write):
    details = write(files={"station_details.csv": "code,stop_id\nCZ90002,U"})
    feed = merge([TRAIN], region(TRIPS[1], stops=STOPS), mappings=details)
    assert feed.stops["U_train"]["parent_station"] == feed.stops["b2"]["parent_station"] == "U"
    assert (feed.stops["U"]["stop_name"], feed.account["ids_changed"]) == ("Béčko, nádraží", [])


@pytest.mark.parametrize(("name", "parent"), [("B", "U"), ("B, škola", "CZ90002")])
def test_a_station_without_trains_is_ours_only_under_the_same_name(merge, name, parent):
    feed = merge([TRAIN], region(TRIPS[1], stops=STOPS.replace("Béčko, nádraží", name)))
    assert feed.stops[OUR_STOP]["parent_station"] == parent


def test_our_stop_is_reached_by_the_pathways_of_their_station(merge):
    pathways = (
        "pathway_id,from_stop_id,to_stop_id,pathway_mode,is_bidirectional\np,E,b1,1,1\nq,E,b2,1,1"
    )
    feed = merge(
        [TRAIN], region(*TRIPS, stops=f"{STOPS}\nE,Vchod,50.0,15.21,2,U,", pathways=pathways)
    )
    assert list(feed.tables["pathways"][-1].values())[1:] == ["b1", OUR_STOP, "1", "1"]


def test_a_second_feed_keeps_its_station_where_ours_has_joined_the_first(merge):
    feed = merge([TRAIN], *[region(*TRIPS, stops=STOPS)] * 2)
    assert (feed.stops[OUR_STOP]["parent_station"], feed.stops["b2_3"]["parent_station"]) == (
        "U",
        "U_3",
    )
    assert feed.answer["feeds"][1]["stations_joined"][-1]["kept"] == "both"


def test_a_bus_waits_for_each_of_our_trips_that_stands_for_its_train(merge):
    by_bus = [at("A", "08:20", bus=1), at("B", "08:40", bus=1), at("C", "08:55")]
    changes = [
        cancellation("2026-06-02", section="BC"),
        cancellation("2026-06-03", section="AB"),
        path(by_bus, "2026-06-04", "BUS", replaces="PATH1"),
    ]
    transfers = f"{HEADER},max_waiting_time\nb1,b2,1,bus,1,,300"
    feed = merge([TRAIN, *changes], region(*TRIPS, stops=STOPS, transfers=transfers))
    assert feed.transfers("from_stop_id", "from_trip_id", "to_trip_id", "max_waiting_time") == {
        (OUR_STOP, "PATH1_1", "bus", "300"),
        (OUR_STOP, "PATH1_1_x1-2", "bus", "300"),
        ("CZ90002_bus", "BUS_1", "bus", "300"),
    }
    assert (feed.account["transfers_carried"], feed.account["transfers_lost"]) == (1, [])


def test_a_walk_from_their_platform_is_one_from_our_stop_and_the_longest_wins(merge):
    trips = *TRIPS, ("2", "a 09:00, b3 09:10")
    later = path("A 09:00, B 09:10", WEEK, "LATER", number=3)
    walks = f"{HEADER}\nb1,b2,,,2,180\nb3,b2,,,2,240\nb2,b1,,,2,200\nb1,b3,,,3,"
    stops = f"{STOPS}\nb3,Béčko,50.0003,15.21,0,U,007"
    feed = merge([TRAIN, later], region(*trips, stops=stops, transfers=walks))
    assert feed.transfers("from_stop_id", "to_stop_id", "min_transfer_time") == {
        (OUR_STOP, "b2", "240"),
        ("b2", OUR_STOP, "200"),
    }


def test_a_rule_for_their_route_at_their_station_holds_for_our_route(merge):
    rules = "from_stop_id,to_stop_id,from_route_id,to_route_id,transfer_type,min_transfer_time"
    rules += "\nU,U,T,B,2,300"
    feed = merge([path(days=WEEK, line=1)], region(*TRIPS, stops=STOPS, transfers=rules))
    assert feed.transfers("from_stop_id", "to_stop_id", "from_route_id", "to_route_id") == {
        (OUR_STOP, "U", "L1_1154_rail", "B")
    }


def test_a_transfer_stays_with_the_part_and_with_the_days_that_stay(merge):
    trips = (
        ("1", "a 08:00, c 08:20, d 08:30", "", "2026-06-07..2026-06-08"),
        ("bus", "d 08:35, x 08:50"),
    )
    feed = merge([TRAIN], region(*trips, transfers=f"{HEADER}\nd,d,1,bus,1,"))
    assert {("1", "bus"), ("1_after", "bus")} < feed.transfers("from_trip_id", "to_trip_id")


def test_a_transfer_at_a_stop_that_our_train_passes_is_lost_and_listed(merge):
    trips = ("1", "a 08:00, b 08:10, c 08:20"), ("bus", "b 08:15, x 08:40")
    theirs = region(*trips, transfers=f"{HEADER}\nb,b,1,bus,1,", routes=ROUTES)
    feed = merge([path("A 08:00, C 08:20", WEEK)], theirs)
    assert feed.account["transfers_lost"] == [
        {"from_stop_id": "b", "from_trip_id": "1", "to_stop_id": "b", "to_trip_id": "bus"}
    ]


def test_their_link_between_two_halves_of_one_of_our_trips_is_not_needed(merge):
    trips = ("1", "a 08:00, b 08:10"), ("2", "b 08:10, c 08:20")
    feed = merge([TRAIN], region(*trips, transfers=f"{HEADER}\nb,b,1,2,4,"))
    assert (feed.tables["transfers"], feed.account["transfers_lost"]) == ([], [])
