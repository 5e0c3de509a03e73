"""The two kinds of CZPTT message, as plain values.

A field is declared here and nowhere else: `store/` packs and caches it by its type annotation.
"""

from array import array
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from cis2gtfs.base.days import DAY, Days, union
from cis2gtfs.base.language import Text
from cis2gtfs.base.years import is_dated_ahead, year_of

HOME = "CZ"

if TYPE_CHECKING:
    Numbers = array[int]
else:  # Python 3.11 cannot subscript an array when it runs.
    Numbers = array


class BadMessage(ValueError):
    """A message cannot be used. The text gives the cause."""


class Location(NamedTuple):
    code: str  # Country and primary code: CZ57076.
    name: str
    track: str = ""
    departure_track: str = ""

    @property
    def abroad(self) -> bool:
        return not self.code.startswith(HOME)


class Attributes(NamedTuple):
    """What a point says of the departure from it. An absent value is empty."""

    activities: tuple[str, ...]
    train_type: str
    traffic_type: str
    category: str
    operator: str
    line: str
    replacement_bus: bool
    steps_back: bool
    unknown: tuple[Text, ...]
    # Whether it has a dwell, though no activity. Noted only where the vehicle may change.
    stands: bool = False


@dataclass(eq=False)
class Itinerary:
    """The points of a path, without its times, days and numbers.

    The reader gives equal itineraries one object, so later stages do their work once for each.
    """

    locations: tuple[Location, ...]
    attributes: tuple[Attributes, ...]
    # The indexes of points that have no time of their own.
    untimed: tuple[int, ...]

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return tuple([location.code for location in self.locations])


class Annotation(NamedTuple):
    """A note, or an integrated system, on a section of a path (§5.3, §5.6)."""

    is_system: bool
    code: str  # Empty for a free-text note.
    text: str
    start: str
    start_occurrence: int
    end: str
    end_occurrence: int
    on_arrival: bool
    days: Days | None  # None: whenever the path runs.


class Reroute(NamedTuple):
    replaces: tuple[str, ...]
    original_days: Days | None
    # An operational diversion takes over on the way; a planned one replaces the whole path.
    operational: bool


class Header(NamedTuple):
    """Where a train starts and ends abroad, beyond its path."""

    origin: Location | None
    destination: Location | None


@dataclass(slots=True, eq=False)
class TrainPath:
    """A timetable message: the way of one train, with its times and its days."""

    id: str  # The whole PA identifier: 0054_KT----57832A_00_2026.
    train_id: str
    created: datetime
    days: Days
    itinerary: Itinerary
    # The arrival and the departure of each point in turn, in station-clock seconds from the
    # midnight that begins a calendar day. An untimed point repeats its neighbour's time.
    times: Numbers
    numbers: Numbers  # For each point; 0 if it has none.
    name: str
    header: Header
    annotations: tuple[Annotation, ...]
    reroute: Reroute | None
    unknown: tuple[Text, ...]
    unreadable_annotations: tuple[Text, ...]
    file: str = ""

    @property
    def year(self) -> int:
        """The timetable year that its PA names."""
        return year_of(self.id) or self.created.year

    @property
    def believed_time(self) -> datetime:
        """When it was made. A date that cannot be right counts as older than any other."""
        return datetime.min if is_dated_ahead(self.created, self.id) else self.created

    @property
    def number(self) -> str:
        """An operational number, to name the train where its public one is not yet known."""
        return str(next(filter(None, self.numbers), ""))

    @property
    def states_systems(self) -> bool:
        """Whether it names any integrated system."""
        return any(annotation.is_system for annotation in self.annotations)

    def departures(self, days: Days) -> Days:
        """The days on which a part of it may start, if it runs on those calendar days."""
        shifts = range(min(self.times) // DAY, max(self.times) // DAY + 1)
        return days.shifted(shifts[0]) if len(shifts) == 1 else union(map(days.shifted, shifts))


@dataclass(slots=True)
class Cancellation:
    path_id: str
    created: datetime | None
    days: Days
    section: tuple[str, str] | None  # Location codes; None for the whole path.
    file: str


class Messages(NamedTuple):
    """The messages in the order of the inputs. Of two equally old copies, the later one wins."""

    paths: list[TrainPath]
    cancellations: list[Cancellation]
