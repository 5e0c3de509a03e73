"""What becomes of each old trip, for a consumer that takes no trip that it was not given."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.runs import ChangedRun, DatedTrip
from cis2gtfs.compare.reading.feed import FeedCall
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor, updates_of_vehicle
from cis2gtfs.compare.realtime.matching import matched, rides
from cis2gtfs.model import Mode


class OldTrip(NamedTuple):
    """A trip of an old feed on one day, with its update. That is None if it runs as planned."""

    dated: DatedTrip
    update: Fields | None

    @property
    def key(self) -> tuple[str, date]:
        return self.dated.trip.id, self.dated.service_day

    @property
    def cancelled(self) -> bool:
        return self.update is not None and "stop_time_update" not in self.update

    def calls(self) -> Iterator[tuple[FeedCall, Fields]]:
        """Each of its calls, with that call's update if it has one."""
        updates = (self.update or {}).get("stop_time_update", ())
        by_sequence = {update["stop_sequence"]: update for update in updates}
        return ((call, by_sequence.get(call.sequence, {})) for call in self.dated.content.calls)

    @property
    def stops_served(self) -> set[str]:
        made = (call for call, update in self.calls() if not is_skipped(update))
        return set() if self.cancelled else {call.stop for call in made}


def is_skipped(update: Fields) -> bool:
    return update.get("schedule_relationship") == "SKIPPED"


def old_trips(change: ChangedRun) -> tuple[list[OldTrip], list[RunCall]]:
    """Each trip of the old run, and the train's calls that none of them can show."""
    calls, trips, shown = change.new.calls() if change.new else [], [], set[int]()
    for vehicle, kept in matched(change.old, calls, whole_blocks=False).items():
        shown.update(kept.values())
        if kept:
            updates = updates_of_vehicle(vehicle, {index: calls[at] for index, at in kept.items()})
            by_id = {update["trip"]["trip_id"]: update for update in updates}
            trips += [OldTrip(dated, by_id.get(dated.trip.id)) for dated in vehicle.trips]
        else:
            trips += [OldTrip(d, {"trip": descriptor(d, "CANCELED")}) for d in vehicle.trips]
    by_train = {hop for hop, call in enumerate(calls) if call.leaves_by is not Mode.BUS}
    indexes = (index for ride in rides(calls, by_train) for index in range(ride[0], ride[-1] + 2))
    return trips, [calls[index] for index in indexes if index not in shown]
