import zipfile
from itertools import count

import pytest

from tests.support.messages import at, path

JUNE = "2026-06-01..2026-06-30"
TRAIN = path("A 08:00, B 08:10/08:11, C 08:20/08:21, D 08:30/08:31, E 08:40", JUNE)
# It keeps the feeds' span, and every station, whatever becomes of the other.
STEADY = path([at(n, f"12:0{i}") for i, n in enumerate("ABCDEFGH")], JUNE, "STEADY", number=9)
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"


def reroute(points, days="2026-06-03", core="DETOUR", **options):
    return path(points, days, core, replaces="PATH1", number=95001, **options)


@pytest.fixture
def feeds(convert):
    """An old feed, and the same with changes."""

    def feeds(*changes, base=(TRAIN, STEADY), **options):
        quick = {"format": "gtfs", "validate": False}
        return convert(*base, **quick), convert(*base, *changes, **quick | options)

    return feeds


@pytest.fixture
def edited(tmp_path):
    """A copy of a feed, with a function applied to the name and text of each table."""
    numbers = count(1)

    def edited(output, edit):
        target = tmp_path / f"edited-{next(numbers)}.zip"
        with zipfile.ZipFile(output.gtfs.path) as old, zipfile.ZipFile(target, "w") as new:
            for name in old.namelist():
                if (text := edit(name, old.read(name).decode())) is not None:
                    new.writestr(name, text)
        return target

    return edited


@pytest.fixture
def foreign(write):
    """Another producer's bus feed for 2026, as a folder. A trip is a route, a number and its calls.

    The other arguments are tables, which replace those made from the trips. None leaves one out.
    """

    def foreign(*trips, **given):
        ids = [f"{route}-{number or index}" for index, (route, number, _) in enumerate(trips)]
        calls = [
            (key, sequence, *call.split(" "))
            for key, (_, _, way) in zip(ids, trips, strict=True)
            for sequence, call in enumerate(way.split(", "))
        ]
        tables = {
            "agency": [
                "agency_name,agency_url,agency_timezone",
                "Bus,https://example.org,Europe/Prague",
            ],
            "calendar": [CALENDAR, "all,1,1,1,1,1,1,1,20260101,20261231"],
            "routes": [
                "route_id,route_short_name,route_type",
                *{f"{r},{r},3" for r, _, _ in trips},
            ],
            "stops": [
                "stop_id,stop_name,stop_lat,stop_lon",
                *{f"{c[2]},{c[2]},49.2,{17 + sum(c[2].encode()) / 1000}" for c in calls},
            ],
            "trips": [
                "trip_id,route_id,service_id,trip_short_name",
                *(
                    f"{key},{route},all,{number}"
                    for key, (route, number, _) in zip(ids, trips, strict=True)
                ),
            ],
            "stop_times": [
                "trip_id,stop_sequence,stop_id,arrival_time,departure_time",
                *(
                    f"{key},{n},{stop},{_with_seconds(at)},{_with_seconds(at)}"
                    for key, n, stop, at in calls
                ),
            ],
        }
        texts = {name: "\n".join(rows) for name, rows in tables.items()} | given
        return write(files={f"{name}.txt": t for name, t in texts.items() if t is not None})

    return foreign


def _with_seconds(time):
    return f"{time}:00" if time.count(":") == 1 else time
