import json
from itertools import count

import pytest

from tests.support.feeds import Gtfs
from tests.support.messages import POSITIONS, dates
from tests.support.running import command

WEEK = "2026-06-01..2026-06-07"
AGENCY = (
    "agency_id,agency_name,agency_url,agency_timezone\nK,Kraj,https://example.org,Europe/Prague"
)
ROUTES = "route_id,agency_id,route_short_name,route_type\nT,K,S1,2\nB,K,5,3"


def region(*trips, **tables):
    """The files of another feed, whose stops `a`, `b` and so on lie 50 m from our stations.

    A trip is its id, its calls, and perhaps its number and its days. An id that starts with `bus`
    makes it a bus. The other arguments are tables, which replace those made from the trips.
    """
    rows = {"trips": [], "stop_times": [], "calendar_dates": [], "stops": {}}
    for key, calls, *rest in trips:
        number, days = [*rest, *["", WEEK][len(rest) :]]
        rows["trips"].append(f"{'B' if key.startswith('bus') else 'T'},S{key},{key},{number}")
        rows["calendar_dates"] += [f"S{key},{day:%Y%m%d},1" for day in dates(days)]
        for sequence, call in enumerate(calls.split(", "), 1):
            stop, times = call.split()
            arrival, _, departure = times.partition("/")
            rows["stop_times"].append(
                f"{key},{arrival}:00,{departure or arrival}:00,{stop},{sequence}"
            )
            lat, lon = POSITIONS[stop[0].upper()]
            rows["stops"][f"{stop},Stop {stop},{lat + 0.00045:.5f},{lon}"] = None
    headers = {
        "trips": "route_id,service_id,trip_id,trip_short_name",
        "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
        "calendar_dates": "service_id,date,exception_type",
        "stops": "stop_id,stop_name,stop_lat,stop_lon",
    }
    made = {name: "\n".join([header, *rows[name]]) for name, header in headers.items()}
    texts = {"agency": AGENCY, "routes": ROUTES} | made | tables
    return {f"{name}.txt": text + "\n" for name, text in texts.items()}


class Merged(Gtfs):
    def __init__(self, path, answer):
        super().__init__(path)
        self.answer, self.account = answer, answer["feeds"][0]

    def ids(self, kind):
        return [entry["trip_id"] for entry in self.account[kind]]

    def transfers(self, *columns):
        """The rows as tuples of those columns, with our trips' ids cut to their core and leg."""
        return {
            tuple(row.get(c, "").removeprefix("0054_").replace("_00_2026", "") for c in columns)
            for row in self.tables["transfers"]
        }

    @property
    def links(self):
        rows = self.transfers("from_trip_id", "to_trip_id", "transfer_type")
        return {row[:2] for row in rows if row[2] == "4"}


@pytest.fixture
def ours(convert):
    def ours(*messages, **options):
        return convert(*messages, format="gtfs", validate=False, **options).folder

    return ours


@pytest.fixture
def merge(ours, write, tmp_path, monkeypatch):
    """Merges our messages with other feeds, each given as its files.

    gtfs-guru checks every result. gtfs-kit is slow to load, so only one test has it read one.
    """
    from cis2gtfs.base.checks import Check
    from cis2gtfs.merge import publishing

    monkeypatch.setattr(publishing, "usable_cores", lambda: 0)
    monkeypatch.setattr(publishing, "check_read_back", lambda *_, **__: Check("gtfs", "read-back"))
    numbers = count(1)

    def merge(messages, *others, **options):
        output, folders = tmp_path / f"merged-{next(numbers)}.zip", [write(files=f) for f in others]
        run = command("merge", ours(*messages, **options), *folders, "-o", output, "--json")
        assert run.exit_code == 0, run.output
        return Merged(output, json.loads(run.stdout))

    return merge
