"""What the codes of one point mean to passengers. They describe the departure from it."""

from typing import NamedTuple

from cis2gtfs.base.language import Text
from cis2gtfs.czptt.messages import Attributes
from cis2gtfs.findings import Code
from cis2gtfs.model import Access, Mode
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.calls.deferred import ItineraryFinding

_CALLING = {"call", "pickup_only", "dropoff_only", "request"}
_NOT_CALLING = {"no_call", "operational"}
# The values of `TrainType` with which a train carries passengers.
_FOR_PASSENGERS = ("1", "")


class PointRule(NamedTuple):
    calls: bool
    # Whether it must never be published as a call.
    hidden: bool
    # Whether passengers can change vehicles here, even if it is no call.
    may_change: bool
    pickup: Access
    dropoff: Access
    leaves_early: bool
    # The mode of the departure, or None if it carries no passengers.
    mode: Mode | None
    deferred: tuple[ItineraryFinding, ...]


def point_rule(attributes: Attributes, mappings: Mappings) -> PointRule:
    deferred = [
        (Code.UNKNOWN_CODE, Text("activity {code}", code=code))
        for code in attributes.activities
        if code not in mappings.activities
    ]
    deferred += [(Code.UNKNOWN_CODE, name) for name in attributes.unknown]
    mode = _mode(attributes, mappings, deferred)
    effects = {mappings.activities.get(code) for code in attributes.activities}
    allowed = Access.ON_REQUEST if "request" in effects else Access.REGULAR
    only = effects & {"pickup_only", "dropoff_only"}
    return PointRule(
        calls=bool(effects & _CALLING) and not effects & _NOT_CALLING,
        hidden="no_call" in effects,
        may_change=(bool(effects) or attributes.stands) and "no_call" not in effects,
        pickup=Access.NONE if only == {"dropoff_only"} else allowed,
        dropoff=Access.NONE if only == {"pickup_only"} else allowed,
        leaves_early="leave_early" in effects,
        mode=mode,
        deferred=tuple(deferred),
    )


def _mode(
    attributes: Attributes, mappings: Mappings, deferred: list[ItineraryFinding]
) -> Mode | None:
    if attributes.train_type not in _FOR_PASSENGERS:
        return None
    traffic = mappings.traffic_types.get(attributes.traffic_type)
    if traffic is None:
        detail = Text("traffic type {traffic_type}", traffic_type=attributes.traffic_type)
        deferred.append((Code.UNKNOWN_TRAFFIC_TYPE, detail))
        return None
    return Mode.BUS if traffic.mode and attributes.replacement_bus else traffic.mode
