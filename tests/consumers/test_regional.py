"""The national feed beside a region's, by the recipe of docs/regions.md."""

from collections import Counter

from tests.consumers import otp
from tests.support import shared as data
from tests.support.regional import script
from tests.support.shared import shared

DAY = "2026-10-07"
# In IDZK's feed: the station Otrokovice, and the city bus's stop Štěrkoviště in that town.
THEIR_STATION, BUS_STOP = "58131", "8984"


def test_trains_are_listed_once_and_lead_on_to_a_city_bus(converted, tmp_path):
    options = {"format": "gtfs", "from_date": DAY, "to_date": DAY, "shapes": "none"}
    national = converted(shared(data.ANNUAL), **options)
    script("without_trains.py", shared(data.REGIONAL), region := tmp_path / "buses.zip")
    (station,) = (
        key for key, row in national.gtfs.stations.items() if row["stop_name"] == "Otrokovice"
    )
    with otp.running(national.gtfs.path, tmp_path / "otp", DAY, DAY, region=region) as planner:
        trains = [own for own in planner.boards(DAY) if own.mode == "rail"]
        here = Counter(
            (own.time, own.train) for own in trains if own.location in (station, THEIR_STATION)
        )
        assert len(here) > 50 and set(here.values()) == {1}
        assert all(own.location[:2].isalpha() for own in trains)
        journeys = [
            journey
            for minute in (22, 52)
            for journey in planner.journeys("CZ57076", f"REGION:{BUS_STOP}", f"{DAY} 07:{minute}")
        ]
        ends = {
            (own.legs[0]["mode"], own.legs[-1]["trip"]["gtfsId"].split(":")[0]) for own in journeys
        }
        assert ("RAIL", "REGION") in ends
