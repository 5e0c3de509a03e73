"""What becomes of each old trip, for a consumer that takes no trip that it was not given."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.runs import ChangedRun, DatedTrip, Run
from cis2gtfs.compare.reading.feed import FeedCall
from cis2gtfs.compare.realtime.kept_trips import Fields, descriptor, updates_of_vehicle
from cis2gtfs.compare.realtime.matching import matched, rides
from cis2gtfs.model import Mode

# A trip's id and a service day.
TripDay = tuple[str, date]


class Verdict(NamedTuple):
    """What the files say of one trip on one day."""

    # Its descriptor, which also tells whether it is cancelled.
    trip: Fields
    update: Fields | None
    # The stops at which it no longer calls at all, although it still runs.
    lost_stops: list[str]

    @property
    def cancelled(self) -> bool:
        return bool(self.trip["schedule_relationship"] == "CANCELED")


class Fate(NamedTuple):
    dated: DatedTrip
    # None if it runs as planned.
    update: Fields | None

    @property
    def key(self) -> TripDay:
        return self.dated.trip.id, self.dated.service_day

    @property
    def cancelled(self) -> bool:
        return self.update is not None and "stop_time_update" not in self.update

    def calls_made(self) -> Iterator[tuple[FeedCall, Fields]]:
        """Each call that it still makes, with that call's own update if it has one."""
        told = {
            own["stop_sequence"]: own for own in (self.update or {}).get("stop_time_update", ())
        }
        for call in () if self.cancelled else self.dated.content.calls:
            if (own := told.get(call.sequence, {})).get("schedule_relationship") != "SKIPPED":
                yield call, own

    def verdict(self) -> Verdict:
        if self.cancelled:
            return Verdict(descriptor(self.dated, "CANCELED"), self.update, [])
        made = {call.stop for call, _ in self.calls_made()}
        lost = dict.fromkeys(
            call.stop for call in self.dated.content.calls if call.stop not in made
        )
        return Verdict(descriptor(self.dated, "SCHEDULED"), self.update, list(lost))


def fates(change: ChangedRun) -> list[Fate]:
    """The fate of each trip of the old run."""
    calls = change.new.calls() if change.new else []
    return [
        fate
        for vehicle, kept in matched(change.old, calls, whole_blocks=False).items()
        for fate in _of_vehicle(vehicle, {index: calls[at] for index, at in kept.items()})
    ]


def calls_not_shown(change: ChangedRun) -> list[RunCall]:
    """The train's calls that no old trip keeps. Those of its buses are not among them."""
    calls = change.new.calls() if change.new else []
    shown = {
        at
        for kept in matched(change.old, calls, whole_blocks=False).values()
        for at in kept.values()
    }
    by_train = {hop for hop, call in enumerate(calls) if call.leaves_by is not Mode.BUS}
    indexes = (index for ride in rides(calls, by_train) for index in range(ride[0], ride[-1] + 2))
    return [calls[index] for index in indexes if index not in shown]


def _of_vehicle(vehicle: Run, kept: dict[int, RunCall]) -> list[Fate]:
    if not kept:
        return [Fate(dated, {"trip": descriptor(dated, "CANCELED")}) for dated in vehicle.trips]
    updates = {own["trip"]["trip_id"]: own for own in updates_of_vehicle(vehicle, kept)}
    return [Fate(dated, updates.get(dated.trip.id)) for dated in vehicle.trips]
