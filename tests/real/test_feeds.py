"""The national timetable of 2026, and the changes of December 2021, as feeds.

The hop counts come from an independent calculation on the source messages.
"""

import random
import re
from datetime import date

import pytest

import cis2gtfs
from cis2gtfs.reference.bundled import MAPPINGS
from tests.support import shared as data
from tests.support.feeds import Gtfs, seconds, station_clock
from tests.support.packing import unzipped, zipped
from tests.support.routing import Planner
from tests.support.running import command
from tests.support.shared import shared

# One worker takes them all, so that each conversion is made once.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("real feeds")]


def test_national_hops(national):
    hops = national.gtfs.hops
    counts = [len(hops.on(day)) for day in ("2026-10-06", "2026-03-29", "2026-10-25")]
    assert counts == [91_218, 70_249, 70_444]
    assert hops.total == 30_807_913


def test_december_hops(december):
    hops = december.gtfs.hops.on("2021-12-15")
    assert (len(hops), sum(hop.mode == "bus" for hop in hops)) == (2_187, 313)
    # Two buses of IC 571 end in Brno with no activity there. They run on six days and on one.
    assert december.gtfs.hops.total == 414_821 + 6 + 1


def test_both_feeds_have_the_same_hops_on_the_same_days(either):
    assert either.netex.hops.without_the_missing_hour().days == either.gtfs.hops.days


def test_every_check_ran_and_nothing_was_lost(either):
    assert [(check["ran"], check["errors"]) for check in either.report["checks"]] == [(True, 0)] * 4
    partial = {"changes_without_paths"} if either.report["messages"]["cancellations"] else set()
    assert either.warnings == {"feed_ended", *partial}


def test_the_feed_ends_with_the_timetable_year(national):
    assert national.gtfs.column("feed_info", "feed_end_date") == ["20261212"]


def test_every_location_is_placed(national):
    assert len({stop_id[:7] for stop_id in national.gtfs.stops}) == 2_667
    assert not any(station["estimated"] for station in national.report["stations"])
    assert national.report["messages"]["total"] == national.report["paths"]["total"] == 13_252


def test_ostrava_is_one_station_under_its_right_name(national):
    stops = national.gtfs.stops
    assert stops["CZ38034_train"]["parent_station"] == stops["CZ34364_train"]["parent_station"]
    assert stops["CZ38034_train"]["stop_name"] == "Ostrava hlavní nádraží"
    assert "CZ38034" not in stops


def test_trains_to_budapest_say_so(national):
    to_budapest = [t for t in national.trips if t["trip_headsign"].startswith("Budapest")]
    assert any("Metropolitan" in trip["trip_short_name"] for trip in to_budapest)


def test_no_headsign_is_a_depot(either):
    headsigns = set(either.gtfs.column("trips", "trip_headsign"))
    depots = "Groch[oó]w|Langenfelde|Postojowa|Grunewald|Rummelsburg|odst|depo|Gbf|Bbf"
    assert not [headsign for headsign in headsigns if re.search(depots, headsign)]


def departures(feed, prefix, day):
    """The station-clock times at which the trips of a path or a train leave on a day."""
    return [
        f"{moment:%H:%M}"
        for key, trip in feed.trips.items()
        if key.startswith(prefix) or trip["trip_short_name"] == prefix
        for service_day in feed.services[trip["service_id"]]
        for moment in [station_clock(service_day, seconds(feed.calls[key][0]["departure_time"]))]
        if moment.date() == date.fromisoformat(day)
    ]


def test_a_negative_offset_and_the_nights_when_the_clocks_change(national):
    assert "23:50" in departures(national.gtfs, "0054_KT----57832A", "2025-12-14")
    for day in "2026-03-29", "2026-10-25":
        assert departures(national.gtfs, "Os 25546", day) == ["00:25"]


def test_the_report_is_small(national):
    assert (national.folder / "report.html").stat().st_size < 3_000_000


def test_a_sample_passes_the_strict_schema(either, tmp_path):
    files = {n: xml for n, xml in unzipped(either.folder / "netex.zip").items() if len(xml) < 3e5}
    sample = dict(random.Random(1).sample(sorted(files.items()), 100))
    (tmp_path / "sample.zip").write_bytes(zipped(sample))
    strict = shared(data.SCHEMA) / "NeTEx_publication_EPIP.xsd"
    said = command("validate", tmp_path / "sample.zip", "--netex-schema", strict).output
    assert "EPIP schema: 0 errors" in said


def test_a_planner_gives_the_same_arrivals_from_both_feeds(tmp_path):
    """MOTIS reads no walk from NeTEx. It makes its own when set as in examples/motis.yml.

    Nor does it read a station's time to transfer there, so the bundled ones are cleared.
    """
    codes = re.findall(r"CZ\d+", (MAPPINGS / "station_details.csv").read_text("utf-8"))
    (table := tmp_path / "station_details.csv").write_text(
        "code,transfer_minutes\n" + "".join(f"{code},-\n" for code in codes)
    )
    days = {"from_date": "2026-10-04", "to_date": "2026-10-09"}
    result = cis2gtfs.convert(
        shared(data.ANNUAL),
        tmp_path / "feed",
        stations=[shared(data.SR70_2026)],
        mappings=table,
        validate=False,
        **days,
    )
    feeds = result.gtfs, result.netex
    planners = [Planner(feed, "2026-10-05", "2026-10-09", link_metres=500) for feed in feeds]
    chance, stations = random.Random(1), sorted(Gtfs(result.gtfs).stations)
    queries = [(*chance.sample(stations, 2), "2026-10-06 07:00") for _ in range(1000)]
    by_gtfs, by_netex = ([(p.earliest(*q) or [None])[0] for q in queries] for p in planners)
    assert by_gtfs == by_netex
    assert sum(map(bool, by_gtfs)) > 800


def test_every_line_of_2026_has_a_label(national):
    assert "unknown_line" not in national.counts
    assert national.gtfs.routes["L1001_1154_rail"]["route_color"] == "251E62"


def test_os_2703_goes_on_at_veseli(national):
    feed = national.gtfs
    assert any(
        (link["from_stop_id"], link["transfer_type"]) == ("CZ36795_train", "4")
        and feed.trips[link["to_trip_id"]]["trip_short_name"] == "Os 2703"
        and link["from_trip_id"][:-2] != link["to_trip_id"][:-2]
        for link in feed.tables["transfers"]
    )


def test_a_route_names_no_czech_place_that_its_trips_miss(national):
    feed, served = national.gtfs, {}
    for key, trip in feed.trips.items():
        names = served.setdefault(trip["route_id"].split("_")[0], set())
        names.update(feed.stops[call["stop_id"]]["stop_name"] for call in feed.calls[key])
    everywhere = {station["stop_name"] for key, station in feed.stations.items() if key[:2] == "CZ"}
    for key, route in feed.routes.items():
        places = {place.strip(" ()") for place in re.split("[–/]", route["route_long_name"])}
        for place in places & everywhere:
            assert any(name.startswith(place) for name in served[key.split("_")[0]]), route
    assert "Týnec" not in feed.routes["L1010_1154_rail"]["route_long_name"]


def test_no_headsign_or_route_names_the_car_terminal(national):
    feed = national.gtfs
    names = feed.column("trips", "trip_headsign") + feed.column("routes", "route_long_name")
    assert not [name for name in names if "autovlak" in name]


def test_the_archive_alone_gives_the_stations_and_trips_that_the_register_gives(national, convert):
    bare = convert(
        inputs=shared(data.ANNUAL),
        stations=[],
        strict=True,
        today="2025-11-20",
        format="gtfs",
        jobs=None,
    )

    def seen(feed):
        calls = {
            key: [(c["stop_id"][:7], c["departure_time"]) for c in own]
            for key, own in feed.calls.items()
        }
        return {key: station["stop_name"] for key, station in feed.stations.items()}, calls

    assert seen(bare.gtfs) == seen(national.gtfs)
    assert not bare.warnings
