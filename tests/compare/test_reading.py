"""How another producer's feed is read, by the GTFS reference. A board shows what was read."""

import json
import zipfile

import pytest

from cis2gtfs.base import limits
from tests.compare.conftest import CALENDAR
from tests.support.messages import dates
from tests.support.packing import zipped
from tests.support.running import command

TRIP = "1", "7", "A 08:00, B 08:10, C 08:20"
CALLS = "trip_id,stop_sequence,stop_id,arrival_time,departure_time"
EXCEPTIONS = "service_id,date,exception_type"


def asked(feed, station="A", day="2026-06-01"):
    return command("departures", feed, "--station", station, "--date", day, "--json")


def leaving(*question):
    """The time of day of each departure."""
    run = asked(*question)
    assert run.exit_code == 0, run.output
    return [entry["departure"][11:19] for entry in json.loads(run.stdout)["departures"]]


def refusal(feed):
    run = asked(feed)
    assert run.exit_code == 1
    return run.stderr


def running(feed, days):
    return " ".join(f"{day:%d}" for day in dates(days) if leaving(feed, "A", day))


def compared(*feeds):
    answer = json.loads(command("diff", *feeds, "--json").stdout)
    return answer["first_day"], answer["last_day"]


def files_of(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize(
    ("time", "day", "shown"),
    [
        ("8:01:59", "2026-01-01", "08:01:59"),
        ("00:00:00", "2026-01-01", "00:00:00"),
        ("56:00:00", "2026-01-03", "08:00:00"),
        ("359:59:59", "2026-01-15", "23:59:59"),
    ],
)
def test_a_time_counts_from_its_service_day(foreign, time, day, shown):
    once = f"{EXCEPTIONS}\nall,20260101,1"
    feed = foreign(("1", "7", f"A {time}, B {time}"), calendar=None, calendar_dates=once)
    assert leaving(feed, "A", day) == [shown]


@pytest.mark.parametrize("time", ["360:00:00", "08:60:00", "08:00:60", "-8:00:00"])
def test_an_impossible_time_is_refused(foreign, time):
    feed = foreign(("1", "7", f"A 00:00, B {time}"))
    assert f"stop_times.txt has the impossible arrival_time '{time}'" in refusal(feed)


def test_the_day_when_spring_skips_an_hour_starts_on_the_evening_before(foreign):
    once = f"{EXCEPTIONS}\nall,20260329,1"
    feed = foreign(("1", "7", "A 00:30, B 05:00"), calendar=None, calendar_dates=once)
    assert leaving(feed, "A", "2026-03-28") == ["23:30:00"]


def test_a_call_without_times_lies_evenly_between_its_neighbours(foreign):
    feed = foreign(("1", "7", "A 00:00, B , C , D 00:30"))
    assert [leaving(feed, stop) for stop in "ABC"] == [["00:00:00"], ["00:10:00"], ["00:20:00"]]


def test_one_time_of_a_call_stands_for_both(foreign):
    rows = "1-7,1,A,,08:00:00", "1-7,2,B,08:12:00,", "1-7,3,C,08:20:00,"
    feed = foreign(TRIP, stop_times="\n".join([CALLS, *rows]))
    assert [leaving(feed, stop) for stop in "AB"] == [["08:00:00"], ["08:12:00"]]


@pytest.mark.parametrize(("count", "ending"), [(20, "1-20. Add"), (21, "1-20, …. Add")])
def test_twenty_trips_without_times_are_named_and_none_is_shown(foreign, count, ending):
    feed = foreign(*(("1", str(n), "A 08:00, B ") for n in range(1, count + 1)))
    assert leaving(feed) == []
    assert ending in asked(feed).stderr


@pytest.mark.parametrize(
    ("signs", "departures"), [(",,Wien", 1), ("Wien,Wien,Wien", 0), (",Wien,", 0), (",X,Wien", 0)]
)
def test_only_a_headsign_at_the_last_call_alone_makes_it_a_departure(foreign, signs, departures):
    rows = (
        f"1-7,{n},{stop},08:0{n}:00,08:0{n}:00,{sign}"
        for n, (stop, sign) in enumerate(zip("ABC", signs.split(","), strict=True))
    )
    feed = foreign(TRIP, stop_times="\n".join([f"{CALLS},stop_headsign", *rows]))
    assert len(leaving(feed, "C")) == departures


@pytest.mark.parametrize(
    ("week", "exceptions", "days"),
    [
        ("1,0,1,0,0,0,1,20260603,20260615", "", "03 07 08 10 14 15"),
        ("1,1,1,1,1,1,1,20260607,20260609", "", "07 08 09"),
        ("1,1,1,1,1,1,1,20260603,20260602", "all,20260605,1", "05"),
        ("1,0,0,0,0,0,0,20260601,20260615", "all,20260608,2\nall,20260609,1", "01 09 15"),
        ("1,0,0,0,0,0,0,20260601,20260608", "all,20260602,2\nall,20260602,1", "01 08"),
        ("0,0,0,0,0,1,0,19700101,99991231", "", "06 13"),
    ],
    ids=["weekly", "from a Sunday", "no period", "exceptions", "added and removed", "for ever"],
)
def test_the_days_of_a_service(foreign, week, exceptions, days):
    tables = {
        "calendar": f"{CALENDAR}\nall,{week}",
        "calendar_dates": f"{EXCEPTIONS}\n{exceptions}",
    }
    assert running(foreign(TRIP, **tables), "2026-06-01..2026-06-16") == days


def test_for_ever_is_this_century(foreign):
    feed = foreign(TRIP, calendar=f"{CALENDAR}\nall,1,1,1,1,1,1,1,19700101,99991231")
    assert compared(feed, feed) == ("2000-01-01", "2099-12-31")


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"routes": "route_id,route_type\n2,3"}, "trips.txt names the unknown route_id '1'"),
        ({"stop_times": f"{CALLS}\nX,1,A,,"}, "stop_times.txt names the unknown trip_id 'X'"),
        ({"stop_times": f"{CALLS}\n1-7,first,A,,"}, "impossible stop_sequence 'first'"),
        ({"frequencies": "trip_id,headway_secs\n1-7,600"}, "frequencies.txt is not read"),
        ({"agency": None}, "it has no agency.txt"),
    ],
)
def test_a_feed_that_would_be_misread_is_refused(foreign, tables, cause):
    assert cause in refusal(foreign(TRIP, **tables))


@pytest.mark.parametrize(
    "tables",
    [
        {"agency": f"agency_timezone\n{'y' * 81}"},
        {"routes": f"route_id,route_type\n1,{'y' * 81}"},
        {"trips": f"trip_id,route_id,service_id\n1-7,{'y' * 81},all"},
    ],
)
def test_an_error_quotes_eighty_characters_of_a_value(foreign, tables):
    assert f"'{'y' * 80}'" in refusal(foreign(TRIP, **tables))


@pytest.mark.parametrize(
    "tables",
    [
        {"frequencies": "trip_id,headway_secs\n"},
        {"transfers": "", "feed_info": " \n"},
        {"stops": "stop_id,stop_name,stop_lat,stop_lon\nA,A,north,\nB,B,,\nC,C,,"},
        {"stops": "stop_id,stop_name,parent_station\nA,A,gone\nB,B,\nC,,"},
        {"stops": "stop_id,stop_name\nA,A,more,cells\nB,B\nC"},
        {"trips": "Trip_Id, route_id, service_id\n1-7 , 1, all"},
        {"trips": "trip_id,route_id,service_id\n1-7,1,all\n1-7,1,none"},
        {"feed_info": "feed_start_date\n20260101\nnever"},
        {"._stops": "\0", ".trips.csv": "\0"},
    ],
)
def test_what_does_no_harm_is_passed_over_in_silence(foreign, tables):
    feed = foreign(TRIP, **tables)
    assert (leaving(feed), asked(feed).stderr) == (["08:00:00"], "")


def test_of_two_tables_of_one_name_the_outer_one_counts(foreign, tmp_path):
    earlier = files_of(foreign(("1", "7", "A 06:00, B 06:10")))
    files = {f"old/{name}": data for name, data in earlier.items()} | files_of(foreign(TRIP))
    (feed := tmp_path / "feed.zip").write_bytes(zipped(files))
    assert leaving(feed) == ["08:00:00"]


def test_a_damaged_table_is_named(foreign, tmp_path):
    whole = zipped(files_of(foreign(TRIP)), zipfile.ZIP_STORED)
    (feed := tmp_path / "feed.zip").write_bytes(whole.replace(b"08:10:00", b"08:11:00"))
    assert "stop_times.txt is damaged" in refusal(feed)


def test_a_table_may_be_as_large_as_the_limit_and_no_larger(foreign, monkeypatch):
    feed = foreign(TRIP)
    largest = max(feed.iterdir(), key=lambda file: file.stat().st_size)
    monkeypatch.setattr(limits, "GTFS_TABLE_BYTES", largest.stat().st_size)
    assert leaving(feed) == ["08:00:00"]
    largest.write_bytes(largest.read_bytes() + b"\n")
    assert f"{largest.name} is over the limit" in refusal(feed)


@pytest.mark.parametrize(("buses", "first"), [(10, "2026-06-01"), (11, "2026-06-02")])
def test_a_day_with_under_a_tenth_of_the_usual_trips_is_not_covered(foreign, buses, first):
    usual = [("1", str(n), "A 08:00, B 08:10") for n in range(buses)]
    trips = ["trip_id,route_id,service_id", *(f"1-{n},1,usual" for n in range(buses)), "2-1,2,eve"]
    feed = foreign(
        *usual,
        ("2", "1", "A 23:00, B 23:10"),
        trips="\n".join(trips),
        calendar=f"{CALENDAR}\nusual,1,1,1,1,1,1,1,20260602,20260609",
        calendar_dates=f"{EXCEPTIONS}\neve,20260601,1",
    )
    whole_year = foreign(TRIP)
    assert compared(feed, whole_year) == compared(whole_year, feed) == (first, "2026-06-09")
    assert compared(feed, feed) == ("2026-06-01", "2026-06-09")
