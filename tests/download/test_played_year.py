"""The nightly line against the local portal, for a year and through its faults.

Each night must publish what the portal says, or refuse and leave the last feed.
"""

import re
from datetime import date, timedelta

import pytest

from tests.support import portal as server
from tests.support.feeds import Gtfs, seconds, station_clock
from tests.support.messages import at, calls, cancellation, dates, path
from tests.support.packing import gzipped, zipped
from tests.support.running import command

pytestmark = pytest.mark.slow

YEARS = {2026: dates("2025-12-14..2026-12-12"), 2027: dates("2026-12-13..2027-12-11")}
NUMBERS = range(1, 9)


class Railway:
    """Publishes on the portal, and knows which trains run."""

    def __init__(self, portal):
        self.portal = portal
        self.runs = set()
        self.newest = None

    def archive(self, year, numbers=NUMBERS):
        made = f"{year - 1}-11-20T10:00:00"
        paths = {
            f"PA_{n}.xml": path(days=YEARS[year], core=f"P{n}", number=n, year=year, created=made)
            for n in numbers
        }
        self.portal.publish({f"{year}/JR{year}.zip": zipped(paths)})
        if not self.runs & {(YEARS[year][-1], n) for n in NUMBERS}:
            self.runs |= {(day, n) for day in YEARS[year] for n in numbers}

    def cancel(self, today, ahead=3, name=None):
        day, number = today + timedelta(ahead), today.toordinal() % 8 + 1
        year = 2026 + (day >= YEARS[2027][0])
        message = cancellation([day], f"P{number}", created=f"{today}T00:30:00", year=year)
        self.newest = name or (
            f"{year}/{today:%Y-%m}/cancel_PA_0054_P{number}_00_{year}_{day:%Y%m%d}.xml.zip"
        )
        self.portal.publish({self.newest: gzipped(message)})
        self.runs.discard((day, number))

    def add(self, today, points, number, **traits):
        """Publishes a train for the day after tomorrow. With `replaces`, it is a reroute."""
        day, traits = today + timedelta(2), {"created": f"{today}T00:30:00"} | traits
        message = path(points, [day], f"ODD{number}", number=number, **traits)
        self.portal.publish(
            {f"2026/{today:%Y-%m}/PA_0054_ODD{number}_00_2026.xml.zip": gzipped(message)}
        )
        self.runs.add((day, number))

    def spoil_newest(self):
        """For good. Nobody can know what it said."""
        self.portal.files[server.YEARS + self.newest] = b"junk"


def span(first, last):
    return dict.fromkeys(map(str, dates(f"{first}..{last}")))


SILENT = span("2026-06-30", "2026-07-17")
# Why each of these nights publishes nothing.
REFUSED = {
    "2026-02-03": "is incomplete",
    "2026-02-17": "is incomplete",
    "2026-03-10": "message_skipped",
    "2026-05-05": "is incomplete",
    "2026-06-09": "fewer_trips",
    # The newest change is of 29 June.
    **dict.fromkeys(span("2026-07-14", "2026-07-18"), "download_stale"),
    # The next year's archive is late, and only an early change of it is there.
    **dict.fromkeys(span("2026-12-06", "2026-12-07"), "feed_ends_soon"),
    "2026-12-12": "is incomplete",
}


def play_fault(today, railway, data, feed):
    portal = railway.portal
    match str(today):
        case "2026-02-03" | "2026-12-12":
            portal.fail("2026/", server.status(503))
        case "2026-02-17":
            railway.cancel(today, ahead=9)
            portal.fail(railway.newest, server.cut)
        case "2026-03-10":
            railway.cancel(today, ahead=-30)
            railway.spoil_newest()
        case "2026-04-01":
            (data / "2026/JR2026.zip").write_bytes(b"PK\x03\x04 and no more")
        case "2026-04-08":
            (data / "2026/.download.json").write_text("{")
        case "2026-04-15":
            next((data / "2026/2026-04").glob("*.zip")).write_bytes(b"")
        case "2026-04-22":
            railway.cancel(today, ahead=-30)
        case "2026-04-23":
            railway.cancel(today, ahead=11, name=railway.newest)
        case "2026-05-05":
            portal.publish({"2026/JR2026.zip": b"<html>Maintenance</html>"})
        case "2026-06-09":
            (feed / "gtfs.zip").write_bytes(b"junk")
            railway.archive(2026, numbers=[1, 2])
        case "2026-05-06" | "2026-06-10":
            railway.archive(2026)
        case "2026-11-25":
            made = f"{today}T00:30:00"
            early = path(days=YEARS[2027], core="EARLY", number=9, year=2027, created=made)
            portal.publish({"2027/2026-11/PA_0054_EARLY_00_2027.xml.zip": gzipped(early)})
            railway.runs |= {(day, 9) for day in YEARS[2027]}
        case "2026-12-08":
            railway.archive(2027)


def play_odd_message(today, railway, *_):
    match str(today):
        case "2026-01-10":
            railway.add(today, "B 08:00, A 08:10, Q 07:30", 11)
        case "2026-02-10":
            railway.add(today, "B 08:00, A 08:10, Q 07:30", 12, steps_back=1)
        case "2026-03-10":
            railway.add(today, "A 09:00, B 09:11/09:10, C 09:20", 1, replaces="P1")
        case "2026-04-10":
            railway.add(today, [*calls("B 08:00, A 08:10"), at("Z", "08:20", code="SK99999")], 13)
        case "2026-05-10":
            railway.add(today, "A 08:00, B 08:10", 14, created="2031-01-01T00:00:00")
        case "2026-10-23":
            railway.add(today, "A 02:20, B 02:50, C 02:10", 15)
        case "2026-11-21":
            railway.archive(2027)


@pytest.mark.parametrize(
    ("play", "every", "silent", "expected"),
    # An odd train runs two days after its message, so every third night still meets each one.
    [(play_fault, 1, SILENT, REFUSED), (play_odd_message, 3, {}, {})],
    ids=["faults", "odd messages"],
)
def test_a_year_of_nights(portal, folder, stations, tmp_path, play, every, silent, expected):
    portal.files.clear()
    railway, feed, allowed, refused = Railway(portal), tmp_path / "feed", [], {}
    railway.archive(2026)

    def night(today):
        fetch = "fetch", folder, *portal.options, "--timetable-only", "--prune", "--retries=0"
        if (run := command(*fetch, "--today", today)).exit_code:
            return run
        return command(
            *("convert", folder, "-o", feed, "--strict", "--from", "today-1", "--today", today),
            *("--stations", stations, "--format=gtfs", "--no-validate", "--jobs=1", *allowed),
        )

    for today in dates("2025-12-21..2026-12-21"):
        play(today, railway, folder, feed)
        if (today - date(2026, 6, 29)).days % 5 == 0 and str(today) not in silent:
            railway.cancel(today)
        if today.toordinal() % every:
            continue
        last = (feed / "gtfs.zip").read_bytes() if feed.exists() else None
        if (run := night(today)).exit_code:
            refused[str(today)] = error = run.stderr.splitlines()[-1]
            assert (feed / "gtfs.zip").read_bytes() == last
            if "message_skipped" not in error:
                continue
            allowed = re.search("--allow .*", error)[0].split()
            assert night(today).exit_code == 0
        gtfs = Gtfs(feed / "gtfs.zip")
        found = [
            (
                station_clock(
                    day, seconds(gtfs.calls[trip["trip_id"]][0]["departure_time"])
                ).date(),
                int(trip["trip_short_name"].split()[1]),
            )
            for trip in gtfs.trips.values()
            for day in gtfs.services[trip["service_id"]]
        ]
        assert sorted(found) == sorted(r for r in railway.runs if r[0] >= today - timedelta(1)), (
            today
        )
    assert refused.keys() == expected.keys()
    assert [day for day, cause in expected.items() if cause not in refused[day]] == []
    assert not (folder / "2026").exists()
