"""A month of nights by the recipe of docs/publishing.md, as Google would see it."""

import os
import random
from collections import Counter
from datetime import date, timedelta

import pytest

from tests.download.test_server_recipe import commands, renew_loaded_feed
from tests.support import realtime as rt
from tests.support.feeds import Gtfs
from tests.support.messages import at, cancellation, path
from tests.support.running import command
from tests.support.shared import EXAMPLES

pytestmark = pytest.mark.slow

FIRST = date(2026, 6, 1)
STATIONS = "ABCDEF"


def train(number, days, core, names=STATIONS, later=0, bus="", **options):
    """Its number is its hour. A train with an odd number changes its line at D."""
    points = [
        at(
            name,
            f"{number}:{5 * STATIONS.index(name) + later:02}",
            line=2 if number % 2 and name >= "D" else 1,
            bus=name in bus or None,
        )
        for name in names
    ]
    return path(points, days, core, number=number, **options)


def news(chance, today, reroutes):
    """One message: a reroute, the same one issued again or cancelled, or a train's cancellation."""
    created = f"{today}T01:{chance.randrange(60):02}:00"
    number, day = chance.randrange(10, 16), today + timedelta(chance.randrange(10))
    coming = [key for key in reroutes if key[1] >= today]
    kind = chance.choice(["reroute", "reroute", "again", "again", "withdrawn", "cancel", "section"])
    if kind == "cancel":
        return cancellation([day], f"T{number}", created=created)
    if kind == "section":
        return cancellation(str(day), f"T{number}", sorted(chance.sample(STATIONS, 2)), created)
    if kind != "reroute" and coming:
        number, day = chance.choice(coming)
    core = f"R{number}-{day:%m%d}"
    if kind == "withdrawn" and coming:
        return cancellation([day], core, created=created)
    reroutes.append((number, day))
    names = sorted(chance.sample(STATIONS, chance.randint(3, 6)))
    way = names, chance.choice([0, 0, 7]), chance.choice(["", "", "A", "BC", "DE"])
    return train(number, [day], core, *way, replaces=f"T{number}", created=created)


def left_by_updates(trips, message):
    standing = {key: [call.stop for call in calls] for key, (_, calls) in trips.items()}
    for update in rt.trip_updates(message):
        if (key := rt.trip_and_day(update.trip)) in trips:
            gone = update.trip.schedule_relationship == update.trip.CANCELED
            skipped = {
                stop.stop_sequence
                for stop in update.stop_time_update
                if stop.schedule_relationship == stop.SKIPPED
            }
            for stop in update.stop_time_update:
                assert stop.stop_id in ("", standing[key][stop.stop_sequence - 1])
            standing[key] = [
                stop for n, stop in enumerate(standing[key], 1) if not gone and n not in skipped
            ]
    return standing


def left_by_alerts(trips, message):
    standing = {key: [call.stop for call in calls] for key, (_, calls) in trips.items()}
    for alert in (alert for alert in rt.alerts(message) if alert.effect == alert.NO_SERVICE):
        for entity in alert.informed_entity:
            if (key := rt.trip_and_day(entity.trip)) in trips:
                standing[key] = [stop for stop in standing[key] if entity.stop_id not in ("", stop)]
    return standing


def check(feed, new, today, updates, alerts):
    """Hold the two files against a feed that Google may have. Returns the calls that they take."""
    week = [today + timedelta(n) for n in range(7)]
    trips, truth = rt.scheduled(feed, week), rt.scheduled(new, week)
    made = {
        (new.trips[key]["trip_short_name"], day, new.stops[call.stop]["stop_name"])
        for (key, day), (_, calls) in truth.items()
        for call in calls
    }
    unchanged = list(truth.values())
    standing, by_updates = left_by_alerts(trips, alerts), left_by_updates(trips, updates)
    updated = {rt.trip_and_day(update.trip) for update in rt.trip_updates(updates)}
    assert all(standing[key] == by_updates[key] for key in updated & trips.keys())
    for (key, day), stops in standing.items():
        name = feed.trips[key]["trip_short_name"]
        assert {(name, day, feed.stops[stop]["stop_name"]) for stop in stops} <= made, (
            today,
            key,
            day,
        )
        if trips[key, day] in unchanged:
            assert len(stops) == len(trips[key, day][1]), (today, key, day)
    return sum(len(trips[key][1]) - len(stops) for key, stops in standing.items())


def test_googles_files_are_right_for_either_feed_on_every_day(tmp_path, stations, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "data", "loaded":
        (tmp_path / name).mkdir()
    config = tmp_path / "cis2gtfs.toml"
    config.write_text('format = "gtfs"\n' + (EXAMPLES / "cis2gtfs.toml").read_text("utf-8"))
    nightly, realtime = (
        commands((EXAMPLES / "systemd" / name).read_text().replace("/etc/cis2gtfs", str(tmp_path)))
        for name in ("cis2gtfs.service", "cis2gtfs-realtime.service")
    )
    convert = nightly[1]
    diff = " ".join(realtime[0][1:]).replace("--watch 30", "").split()
    summer = [FIRST + timedelta(n) for n in range(-5, 120)]
    messages = [train(number, summer, f"T{number}") for number in range(10, 16)]
    chance, reroutes, handed_over, taken = random.Random(1), [], [], Counter()
    for today in (FIRST + timedelta(n) for n in range(30)):
        messages += [news(chance, today, reroutes) for _ in range(4)]
        for number, message in enumerate(messages):
            (tmp_path / f"data/{number}.xml").write_text(message, encoding="utf-8")
        # In the middle of the month, the publisher gives the stations its own ids.
        ids = "".join(f"9000{n},U{n}\n" for n in range(1, 7) if today.day > 12)
        (table := tmp_path / "station_details.csv").write_text(f"code,stop_id\n{ids}")
        options = "--stations", stations, "--mappings", table, "--jobs", 1
        result = command(*convert[1:], "--today", today, *options)
        assert result.exit_code == 0, result.output
        renew_loaded_feed(tmp_path, today)
        assert command(*diff, "--today", today).exit_code == 0
        new, loaded = Gtfs(tmp_path / "feed/gtfs.zip"), sorted((tmp_path / "loaded").iterdir())
        if loaded[0].read_bytes() == new.path.read_bytes():
            handed_over.append(today.day)
        files = [rt.read_message(tmp_path / f"realtime/{n}.pb") for n in ("trip-updates", "alerts")]
        for feed in loaded:
            taken[feed.name] += check(Gtfs(feed), new, today, *files)
            os.utime(feed, (feed.stat().st_mtime - 86_400,) * 2)
        given = {key for feed in loaded for key in Gtfs(feed).trips}
        named = [
            (*rt.trip_and_day(entity.trip), entity.stop_id)
            for alert in rt.alerts(files[1])
            for entity in alert.informed_entity
        ]
        assert len(named) == len(set(named))
        assert {key for key, *_ in named} | {
            u.trip.trip_id for u in rt.trip_updates(files[0])
        } <= given
    assert handed_over == [1, 8, 15, 22, 29]
    assert min(taken["gtfs.zip"], taken["gtfs.zip.previous"]) > 100
