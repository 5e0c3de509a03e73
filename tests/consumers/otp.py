"""OpenTripPlanner on loopback, started from the files in examples/otp-*, and questions to it."""

import json
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from typing import NamedTuple

import httpx

from tests.consumers.java import JARS, find_java
from tests.support.feeds import PRAGUE
from tests.support.shared import EXAMPLES

_START_SECONDS = 300
_BOARDS = """query($from: Long!, $seconds: Int!) { stops { gtfsId
  stoptimesWithoutPatterns(startTime: $from, timeRange: $seconds, numberOfDepartures: 100000,
                           omitNonPickups: true, omitCanceled: true) {
    serviceDay realtimeDeparture pickupType headsign stopPositionInPattern trip { gtfsId } } } }"""
_TRIPS = "{ trips { gtfsId tripShortName route { mode } stops { gtfsId } } }"
_PLAN = """query($from: String!, $to: String!, $at: OffsetDateTime!, $only: [TransitFilterInput!]) {
  planConnection(origin: {location: {stopLocation: {stopLocationId: $from}}},
                 destination: {location: {stopLocation: {stopLocationId: $to}}},
                 dateTime: {earliestDeparture: $at}, searchWindow: "PT1M", first: 20,
                 modes: {transitOnly: true}, preferences: {transit: {filters: $only}},
                 itineraryFilter: {itineraryFilterDebugProfile: LIST_ALL}
  ) { edges { node { start end numberOfTransfers legs { mode transitLeg headsign
        start { scheduledTime } end { scheduledTime }
        trip { gtfsId tripShortName } alerts { alertHeaderText(language: "en") } } } } } }"""


class Departure(NamedTuple):
    location: str
    time: datetime
    mode: str
    pickup: str
    train: str
    headsign: str


class Journey(NamedTuple):
    arrival: datetime
    transfers: int
    departure: datetime
    # The legs on a vehicle, as the planner describes them.
    legs: list


def clock(instant):
    return datetime.fromtimestamp(instant, PRAGUE).replace(tzinfo=None)


def _instant(moment):
    return datetime.fromisoformat(str(moment)).replace(tzinfo=PRAGUE)


class Otp:
    def __init__(self, folder, format, port):
        self.folder, self.format = folder, format
        self._http = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=300, trust_env=False)

    @property
    def log(self):
        return (self.folder / "log").read_text(encoding="utf-8", errors="replace")

    @property
    def issues(self):
        """The counts by kind in the summary of the import, less those of the missing street map."""
        found = dict(re.findall(r"DataImportIssueSummary.*- (\w+) +([\d,]+)\n", self.log))
        del found["IsolatedStop"]
        found.pop("StopNotLinkedForTransfers", None)
        return found

    def id(self, kind, key):
        return f"CZ:{key}" if self.format == "gtfs" else f"CZ:CZ:cis2gtfs:{kind}:{key}"

    def ask(self, query, **variables):
        body = {"query": query, "variables": variables}
        reply = self._http.post("/otp/gtfs/v1", json=body, headers={"OTPTimeout": "300000"}).json()
        assert not reply.get("errors"), reply["errors"][:3]
        return reply["data"]

    def boards(self, day, days=1):
        """Every departure at every stop on those days of the station clock.

        The planner also lists a trip's last call, where nobody can board, so that is left out here.
        """
        first = date.fromisoformat(str(day))
        start, end = (int(_instant(first + timedelta(n)).timestamp()) for n in (0, days))
        trips = {trip["gtfsId"]: trip for trip in self.ask(_TRIPS)["trips"]}
        return [
            Departure(
                stop["gtfsId"].rpartition(":")[2][:7],
                clock(instant),
                trip["route"]["mode"].lower(),
                call["pickupType"],
                trip["tripShortName"],
                call["headsign"],
            )
            for stop in self.ask(_BOARDS, seconds=end - start, **{"from": start})["stops"]
            for call in stop["stoptimesWithoutPatterns"]
            if start <= (instant := call["serviceDay"] + call["realtimeDeparture"]) < end
            and call["stopPositionInPattern"] + 1
            < len((trip := trips[call["trip"]["gtfsId"]])["stops"])
        ]

    def journeys(self, start, end, moment, routes=()):
        """The journeys between two stations from that moment on, the earliest arrival first."""
        asked = {
            "from": self.id("StopPlace", start),
            "to": end if ":" in end else self.id("StopPlace", end),
            "at": _instant(moment).isoformat(),
            "only": [{"include": [{"routes": [self.id("Line", key) for key in routes]}]}]
            if routes
            else None,
        }
        found = [
            Journey(
                clock(datetime.fromisoformat(node["end"]).timestamp()),
                node["numberOfTransfers"],
                clock(datetime.fromisoformat(node["start"]).timestamp()),
                [leg for leg in node["legs"] if leg["transitLeg"]],
            )
            for node in (
                edge["node"] for edge in self.ask(_PLAN, **asked)["planConnection"]["edges"]
            )
        ]
        return sorted(found, key=lambda journey: journey[:2])

    def wait_for(self, pattern, since=0):
        """The first match in the log after that many characters."""
        deadline = time.monotonic() + _START_SECONDS
        while not (match := re.search(pattern, self.log[since:])):
            assert time.monotonic() < deadline, self.log[-3000:]
            assert "An uncaught error" not in self.log, self.log[-3000:]
            time.sleep(0.2)
        return match


def _configure(folder, format, first_day, last_day, message):
    """Copy the example's files. Only the days and the addresses are changed."""
    shutil.copytree(EXAMPLES / f"otp-{format}", folder)
    build, router = folder / "build-config.json", folder / "router-config.json"
    days = {"transitServiceStart": str(first_day), "transitServiceEnd": str(last_day)}
    build.write_text(json.dumps(json.loads(build.read_bytes()) | days))
    if not router.exists():
        return
    config = json.loads(router.read_bytes())
    config["timetableUpdates"] = {"purgeExpiredData": False}
    for updater in config["updaters"]:
        updater["url"] = (message or folder / "no-changes.pb").as_uri()
    (folder / "no-changes.pb").write_bytes(b"\n\x05\n\x032.0")  # A header and no entity.
    router.write_text(json.dumps(config))


@contextmanager
def running(feed, folder, first_day, last_day, message=None):
    """Start the planner with those days of a feed, and perhaps a GTFS Realtime file."""
    _configure(folder, feed.stem, first_day, last_day, message)
    shutil.copyfile(feed, folder / feed.name)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # The simple collector and compiler start far sooner on a machine with few cores.
    java = find_java(), "-Xmx4G", "-XX:+UseParallelGC", "-XX:TieredStopAtLevel=1"
    options = "--build", "--serve", "--bindAddress", "127.0.0.1", "--port", str(port)
    with (
        (folder / "log").open("wb") as log,
        subprocess.Popen(
            [*java, "-jar", JARS / "otp.jar", *options, folder],
            stdout=log,
            stderr=subprocess.STDOUT,
            env=os.environ | {"LC_ALL": "C.UTF-8"},
        ) as process,
    ):
        try:
            planner = Otp(folder, feed.stem, port)
            planner.wait_for("Grizzly server running")
            yield planner
        finally:
            process.kill()
