"""Merged feeds in OpenTripPlanner."""

from collections import Counter
from datetime import datetime

from tests.consumers import otp
from tests.merge.conftest import WEEK, region
from tests.support import shared as data
from tests.support.messages import at, cancellation, path
from tests.support.running import command
from tests.support.shared import shared

DAY = "2026-10-07"
# In IDZK's feed: the station Otrokovice, and the city bus's stop Štěrkoviště in that town.
THEIR_STATION, BUS_STOP = "58131", "8984"


def merged(ours, theirs, folder):
    run = command("merge", ours.folder, theirs, "-o", folder / "gtfs.zip")
    assert run.exit_code == 0, run.output
    return folder / "gtfs.zip"


def test_trains_are_listed_once_and_lead_on_to_a_city_bus(converted, tmp_path):
    days = {"from_date": "2026-10-06", "to_date": DAY}
    national = converted(shared(data.ANNUAL), format="gtfs", shapes="none", **days)
    (station,) = (
        key for key, row in national.gtfs.stations.items() if row["stop_name"] == "Otrokovice"
    )
    feed = merged(national, shared(data.REGIONAL), tmp_path)
    with otp.running(feed, tmp_path / "otp", DAY, DAY) as planner:
        trains = [departure for departure in planner.boards(DAY) if departure.mode == "rail"]
        here = Counter(d.time for d in trains if d.location in (station, THEIR_STATION))
        planned = national.gtfs.hops.on(DAY)
        assert here.total() == sum(hop.start == station for hop in planned) > 50
        journeys = [
            journey
            for minute in (22, 52)
            for journey in planner.journeys("CZ57076", BUS_STOP, f"{DAY} 07:{minute}")
        ]
        assert ("RAIL", "BUS") in {(j.legs[0]["mode"], j.legs[-1]["mode"]) for j in journeys}


def test_a_train_goes_on_abroad_and_a_bus_waits_for_it(convert, write, tmp_path):
    points = [at("C", "08:00"), at("B", "08:10"), at("A", "08:20/08:25"), at("Q", "08:30", "")]
    train = path(points, WEEK, destination=("Dresden", "DE99999"))
    ours = convert(train, cancellation("2026-06-03"), format="gtfs", validate=False)
    theirs = region(
        ("1", "b 08:10, a 08:21/08:25, p 09:00", "94261"),
        ("bus", "b 08:11, x 08:30"),
        transfers="from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type\nb,b,1,bus,1",
    )
    feed = merged(ours, write(files=theirs), tmp_path)
    with otp.running(feed, tmp_path / "otp", "2026-06-01", "2026-06-07") as planner:
        abroad, by_bus = (planner.journeys("CZ90003", end, "2026-06-02 07:55")[0] for end in "px")
        assert abroad[:2] == (datetime(2026, 6, 2, 9, 0), 0)
        assert by_bus[:2] == (datetime(2026, 6, 2, 8, 30), 1)
        at_b = [
            d for d in planner.boards("2026-06-03") if d.mode == "rail" and d.location != "CZ90001"
        ]
        assert at_b == []
