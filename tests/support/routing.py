"""Journey planning with pynigiri, the routing core of MOTIS."""

from datetime import datetime

import pytest

from tests.support.feeds import PRAGUE


class Planner:
    def __init__(self, feed, first_day, last_day, link_metres=100):
        self._nigiri = nigiri = pytest.importorskip(
            "pynigiri", reason="pynigiri has wheels for CPython 3.11 on x86-64 Linux only"
        )
        self._prefix = "CZ:cis2gtfs:StopPlace:" if feed.name == "netex.zip" else ""
        config = nigiri.LoaderConfig()
        config.link_stop_distance = link_metres
        source = nigiri.TimetableSource("cz", str(feed), config)
        self._timetable = nigiri.load_timetable([source], first_day, last_day)
        self._updated = ()

    def update(self, message, day):
        """Applies GTFS Realtime, and returns how many of its entities were used."""
        nigiri = self._nigiri
        self._updated = (nigiri.create_rt_timetable(self._timetable, datetime.fromisoformat(day)),)
        stats = nigiri.gtfsrt_update_from_bytes(
            self._timetable, *self._updated, nigiri.SourceIdx(0), "cz", message
        )
        assert not stats.total_entities_fail
        return stats.total_entities_success

    def earliest(self, start, end, moment):
        """The first arrival on the station clock with its number of transfers, or None."""
        return min(self.journeys(start, end, moment), default=None)

    def arrival(self, start, end, moment):
        return (self.earliest(start, end, str(moment)) or [None])[0]

    def changes_at(self, start, end, moment, calls):
        """Whether the quickest journey leaves a vehicle at one of those stops and times."""
        found = self._route(start, end, str(moment))
        legs = min(found, key=lambda journey: journey.legs[-1].arr_time).legs if found else []
        wanted = [
            (
                self._timetable.find_location(stop),
                int(time.replace(tzinfo=PRAGUE).timestamp()) // 60,
            )
            for stop, time in calls
        ]
        return any((leg.to, leg.arr_time) in wanted for leg in legs)

    def journeys(self, start, end, moment):
        return [
            (
                f"{datetime.fromtimestamp(j.legs[-1].arr_time * 60, PRAGUE):%Y-%m-%d %H:%M}",
                j.transfers,
            )
            for j in self._route(start, end, moment)
        ]

    def _route(self, start, end, moment):
        nigiri, query = self._nigiri, self._nigiri.Query()
        origin, goal = (self._timetable.find_location(self._prefix + key) for key in (start, end))
        query.start_time = (
            int(datetime.fromisoformat(moment).replace(tzinfo=PRAGUE).timestamp()) // 60
        )
        query.start, query.destination = [nigiri.Offset(origin, 0, 0)], [nigiri.Offset(goal, 0, 0)]
        query.start_match_mode = query.dest_match_mode = nigiri.LocationMatchMode.ONLY_CHILDREN
        query.max_transfers, query.max_travel_time = 6, 1200
        route = nigiri.route_with_rt if self._updated else nigiri.route
        return route(self._timetable, *self._updated, query)
