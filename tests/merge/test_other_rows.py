"""Whatever does not concern our trains comes through as it was."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.merge.conftest import AGENCY, WEEK, region
from tests.support.feeds import Gtfs
from tests.support.generated import seeded
from tests.support.messages import cancellation, dates, path
from tests.support.packing import unzipped, zipped

TRAIN = path("A 08:00, B 08:10, C 08:20", WEEK)
TRIPS = ("1", "a 08:00, b 08:10"), ("bus", "d 8:15, x 08:40")
FARES = "fare_id,price,currency_type,payment_method,transfers\nRAIL,40.00,CZK,1,\nALL,050,CZK,1,"


def test_cells_columns_and_files_keep_their_text(merge):
    routes = (
        "route_id,agency_id,route_short_name,route_type,Můj sloupec"
        + '\nT,K,S1,2,\nB,K,05,3,"1,50 ""x"""'
    )
    extra = {"api.txt": b"19/801 = 1\r\n\xe8", "logo.svg": b"<svg/>"}
    feed = merge(
        [TRAIN],
        region(*TRIPS, routes=routes) | extra,
    )
    assert (feed.routes["B"]["route_short_name"], feed.routes["B"]["Můj sloupec"]) == (
        "05",
        '1,50 "x"',
    )
    assert feed.calls["bus"][0]["arrival_time"] == "8:15:00"
    assert extra.items() <= unzipped(feed.path).items()


def test_rows_that_only_served_a_removed_trip_go_with_it(merge):
    files = region(
        *TRIPS,
        trips="route_id,service_id,trip_id,shape_id\nT,S1,1,way\nB,Sbus,bus,",
        shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nway,50,15.14,1\nway,50,15.21,2",
        fare_attributes=FARES,
        fare_rules="fare_id,route_id\nRAIL,T\nALL,T\nALL,B",
        translations="table_name,field_name,language,translation,record_id\n"
        "stops,stop_name,en,Gone,a\nstops,stop_name,en,Village,x",
    )
    files["stops.txt"] += "unused,Never served,50.1,15.0\n"
    feed = merge([TRAIN], files)
    assert feed.account["removed"] == {
        "route_id": ["T"],
        "stop_id": ["a", "b"],
        "agency_id": [],
        "fare_id": ["RAIL"],
    }
    assert "unused" in feed.stops and "S1" not in feed.services
    assert "way" not in feed.column("shapes", "shape_id")
    assert feed.tables["fare_rules"] == [{"fare_id": "ALL", "route_id": "B"}]
    assert feed.column("translations", "translation") == ["Village"]


def test_an_id_changes_only_where_two_feeds_share_it(merge):
    first = region(("bus", "d 08:15, x 08:40"))
    second = region(
        ("bus", "d 09:15, e 09:40"),
        agency=AGENCY.replace("K,", "1154,"),
        routes="route_id,agency_id,route_short_name,route_type\nB,1154,6,3",
        translations="table_name,field_name,language,translation,record_id\nstops,stop_name,en,Dee,d",
    )
    feed = merge(
        [TRAIN], first | {"a.txt": "x", "b.txt": "y"}, second | {"a.txt": "x", "b.txt": "z"}
    )
    assert feed.account["ids_changed"] == []
    changed = {entry["old"]: entry["new"] for entry in feed.answer["feeds"][1]["ids_changed"]}
    assert changed == {key: f"{key}_3" for key in ("1154", "d", "B", "bus", "Sbus")}
    assert [call["stop_id"] for call in feed.calls["bus_3"]] == ["d_3", "e"]
    assert feed.column("translations", "record_id") == ["d_3"]
    assert {n: v for n, v in unzipped(feed.path).items() if len(v) == 1} == {
        "a.txt": b"x",
        "b.txt": b"y",
        "b_2.txt": b"z",
    }


def test_a_lone_agency_gets_an_id_and_our_time_zone(merge):
    files = region(
        *TRIPS,
        agency="agency_name,agency_url,agency_timezone\nSused,https://example.org,Europe/Bratislava",
        routes="route_id,route_short_name,route_type\nT,S1,2\nB,5,3",
        fare_attributes=FARES,
    )
    feed = merge([TRAIN], files)
    assert set(feed.column("agency", "agency_timezone")) == {"Europe/Prague"}
    named = {feed.routes["B"]["agency_id"], *feed.column("fare_attributes", "agency_id")}
    assert named == {feed.tables["agency"][-1]["agency_id"]} != {""}


@pytest.mark.parametrize("theirs", ["CC-BY-4.0", "ODbL-1.0"])
def test_a_licence_never_covers_another_feeds_data(merge, theirs):
    files = region(
        *TRIPS,
        licenses=f"licensed_table_name,license_spdx_id,custom_license_url\n,{theirs},",
        feed_info="feed_publisher_name,feed_publisher_url,feed_lang\nKraj,https://example.org,cs",
        attributions="organization_name,is_operator\nDopravce,1",
    )
    feed = merge([TRAIN], files, licence="CC-BY-4.0", publisher_name="My")
    assert feed.column("feed_info", "feed_publisher_name") == ["My"]
    credits = {(row["agency_id"], row["organization_name"]) for row in feed.tables["attributions"]}
    assert {("K", "Kraj"), ("", "Dopravce")} <= credits
    licences = {credit for credit in credits if credit[1].startswith("Licence")}
    if theirs == "CC-BY-4.0":
        assert (feed.column("licenses", "license_spdx_id"), licences) == ([theirs], set())
    else:
        assert feed.tables["licenses"] == []
        assert licences == {("1154", "Licence: CC-BY-4.0"), ("K", "Licence: ODbL-1.0")}


def test_a_cell_that_no_column_names_is_reported(merge):
    files = region(*TRIPS)
    feed = merge([TRAIN], files | {"routes.txt": files["routes.txt"].replace("5,3", "5,3,extra")})
    assert "routes.txt has cells in a column with no name" in feed.account["warnings"][0]


def clock(minutes):
    return "{:02}:{:02}".format(*divmod(minutes, 60))


def hops_by_day(feed, mode):
    """Each hop as the letters of its stations and the hour, which tells its train."""
    return Counter(
        (
            day,
            *(feed.stops[call["stop_id"]]["stop_name"][-1].upper() for call in hop),
            hop[0]["departure_time"][:2],
        )
        for key, trip in feed.trips.items()
        if feed.mode(trip) == mode
        for day in feed.days(trip)
        for hop in pairwise(feed.calls[key])
    )


@pytest.mark.slow
@seeded(25)
@given(st.integers(0, 10**6))
def test_no_row_is_lost_no_reference_dangles_and_each_train_runs_once(merge, ours, tmp_path, seed):
    """Each train has an hour of its own. Either feed has a stretch of it, or does not have it."""
    chance, week = random.Random(seed), dates(WEEK)
    messages = [path("G 04:00, H 04:05", WEEK, "STEADY", number=99)]
    trips, replaced = [("bus", "b 23:00, x 23:30")], {}
    for hour in range(5, 13):
        stretches = [sorted(chance.sample(range(8), 2)) for _ in range(2)]
        (first, last), (start, end) = stretches
        late = chance.choice([0, 0, 1, 3])
        our_days = set(chance.sample(week, chance.randint(2, 7)))
        their_days = set(chance.sample(dates("2026-05-30..2026-06-09"), chance.randint(1, 9)))
        if we_have := chance.random() < 0.85:
            way = ", ".join(
                f"{'ABCDEFGH'[n]} {clock(60 * hour + 7 * n)}" for n in range(first, last + 1)
            )
            messages.append(path(way, our_days, f"P{hour}", number=hour))
            our_days -= {cancelled := chance.choice(sorted(our_days))}
            messages.append(cancellation([cancelled], f"P{hour}"))
        way = ", ".join(
            f"{'abcdefgh'[n]} {clock(60 * hour + 7 * n + late)}" for n in range(start, end + 1)
        )
        trips.append((f"t{hour}", way, chance.choice(["", 900 + hour]), their_days))
        if we_have and our_days & their_days and max(first, start) < min(last, end):
            replaced[f"{hour:02}"] = "ABCDEFGH"[first:last]
    waits = [f"{way.split()[-2]},b,{key},bus,1" for key, way, *_ in trips[1:]]
    header = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type"
    files = region(*trips, transfers="\n".join([header, "b,x,,,0", *waits]))
    (tmp_path / "theirs.zip").write_bytes(zipped(files))
    theirs, national = Gtfs(tmp_path / "theirs.zip"), Gtfs(ours(*messages) / "gtfs.zip")
    feed = merge(messages, files)

    staying = Counter(
        (day, start, end, hour)
        for day, start, end, hour in hops_by_day(theirs, "rail")
        if not (start in replaced.get(hour, "") and "2026-06-01" <= day <= "2026-06-07")
    )
    assert hops_by_day(feed, "rail") == hops_by_day(national, "rail") + staying
    assert feed.trips.keys() >= national.trips.keys()
    touched = {f"t{int(hour)}" for hour in replaced}
    assert {*feed.ids("replaced"), *feed.ids("continued")} == touched
    for table, column in (
        ("trips", "trip_id"),
        ("stop_times", "trip_id"),
        ("transfers", "from_trip_id"),
    ):
        columns = list(theirs.tables[table][0])
        kept = {tuple(row[name] for name in columns) for row in feed.tables[table]}
        assert {tuple(r.values()) for r in theirs.tables[table] if r[column] not in touched} <= kept
    for row in feed.tables["transfers"]:
        assert {row["from_stop_id"], row["to_stop_id"]} <= feed.stops.keys()
        assert {row["from_trip_id"], row["to_trip_id"]} <= {"", *feed.trips}
    assert set(feed.column("stop_times", "stop_id")) <= feed.stops.keys()
    assert set(feed.column("stops", "parent_station")) <= {"", *feed.stops}
    assert all(feed.days(trip) and feed.route(trip) for trip in feed.trips.values())
    assert feed.calls.keys() == feed.trips.keys()
