"""`explain` names the same trips and links as the feed of `convert`."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import seeded
from tests.support.messages import STATIONS_CSV, WEEK, at, cancellation, path
from tests.support.running import command

DAY = "2026-06-03"


def test_a_bus_that_goes_on_from_where_the_train_is_cut_short(write, stations):
    folder = write(
        path("A 08:00, B 08:10, C 08:20", WEEK, line=1),
        cancellation(DAY, section="BC"),
        path("B 08:15, C 08:35", DAY, "BUS", number=777, line=1, bus=1),
        path("B 09:00, C 09:10", WEEK, "NEWER", number=5003, created="2026-03-01T10:00:00"),
    )
    text = command("explain", folder, "--stations", stations, "--train", 5001, "--date", DAY).stdout
    assert "It goes on as Os 777" in text
    assert "  Runs      2026-06-01 to 2026-06-07; only in part on 2026-06-03\n" in text


def lines_with_buses(chance):
    """Trains and buses that meet end to end, with sections cancelled. H has no position."""
    messages = []
    for number in range(1, 9):
        first = chance.randrange(7)
        names = "ABCDEFGH"[first : chance.randint(first + 2, 8)]
        late = chance.choice([0, 1, 5])
        points = [
            at(name, "{:02}:{:02}".format(*divmod(480 + 10 * index + late, 60)))
            for index, name in enumerate(names, first)
        ]
        vehicle = chance.choice([{}, {}, {"bus": 1}, {"traffic": "99"}])
        written = chance.choice([number] * 3 + [300_000 + chance.randint(1, 8)])
        messages.append(path(points, WEEK, f"P{number}", number=written, line=1, **vehicle))
        if chance.random() < 0.5:
            messages.append(cancellation(DAY, f"P{number}", sorted(chance.sample(names, 2))))
    return [*messages, path("A 20:00, B 20:10", WEEK, "STEADY", number=99)]


@pytest.mark.slow
@seeded(12)
@given(st.randoms(use_true_random=True))
def test_any_train_has_the_trips_and_links_of_the_feed(convert, write, tmp_path, chance):
    (stations := tmp_path / "but-h.csv").write_text(re.sub(".*,H,.*\n", "", STATIONS_CSV))
    tables = write(files={"traffic_types.csv": "code,mode,category\n99,bus,Os"})
    folder, quick = write(*lines_with_buses(chance)), {"format": "gtfs", "validate": False}
    options = {"stations": [stations], "mappings": tables, "max_unplaced_percent": 100}
    feed = convert(inputs=folder, **quick, **options).gtfs
    numbers = {
        key: int(trip["trip_short_name"].split()[1]) % 100_000
        for key, trip in feed.trips.items()
        if DAY in feed.days(trip)
    }
    # A row of transfers.txt names no day, so the links are taken from a feed of this day alone.
    one_day = convert(inputs=folder, from_date=DAY, to_date=DAY, **quick, **options).gtfs
    pairs = [(row["from_trip_id"], row["to_trip_id"]) for row in one_day.tables["transfers"]]
    for number in set(numbers.values()):
        asked = "--stations", stations, "--mappings", tables, "--train", number, "--date", DAY
        answer = json.loads(command("explain", folder, *asked, "--jobs", 1, "--json").stdout)
        trips = {key for key in numbers if numbers[key] == number}
        assert set(answer["trip_ids"]) == trips
        for trip in (trip for entry in answer["paths"] for trip in entry["trips"]):
            assert trip["headsign"] == feed.trips[trip["id"]]["trip_headsign"]
            stops = [call["stop_id"][:7] for call in feed.calls[trip["id"]]]
            assert [call["station_id"] for call in trip["calls"]] == stops
        named = set(re.findall(r"It goes on [^,]*, (\S+):", "\n".join(answer["reasons"])))
        assert named == {b for pair in pairs for a, b in (pair, pair[::-1]) if a in trips} - trips


def test_a_train_whose_stops_have_no_position_is_in_no_feed_and_the_answer_says_why(write):
    text = command("explain", write(path(days=DAY)), "--train", 5001, "--date", DAY).stdout
    assert "does not run" in text and "Its stops have no position" in text
