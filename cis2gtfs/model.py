"""The timetable as passengers see it. Readers end here and writers begin here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import IntEnum, StrEnum
from typing import NamedTuple

from cis2gtfs.base import slots
from cis2gtfs.base.days import Days
from cis2gtfs.base.geo import Position

LANGUAGE = "cs"
PORTAL = "https://portal.cisjr.cz/"
# What journey planners allow for a change within a station.
TRANSFER_SECONDS = 120
# The digits of a train number from this one up mark a diversion or a replacement bus.
NUMBER_MODULUS = 100_000
# A day with less than this share of the usual trains is not full service.
THIN_DAY = 0.1
# What passengers read at a station whose position is estimated.
ESTIMATED = "Poloha je odhadnutá (position estimated)"


# The lists of facilities that a note can add to, under their NeTEx names and in NeTEx order.
FACILITY_LISTS = (
    "AccessibilityInfoFacilityList",
    "AssistanceFacilityList",
    "CateringFacilityList",
    "FamilyFacilityList",
    "FareClasses",
    "MealFacilityList",
    "MobilityFacilityList",
    "NuisanceFacilityList",
    "PassengerCommsFacilityList",
    "PassengerInformationFacilityList",
    "SanitaryFacilityList",
    "TicketingFacilityList",
    "VehicleAccessFacilityList",
    "AccommodationFacilityList",
    "CouchetteFacilityList",
    "LuggageCarriageFacilityList",
    "ServiceReservationFacilityList",
)


# For two locations that follow one another, the longest running time seen, in seconds.
RunningTimes = dict[tuple[str, str], int]


class Mode(StrEnum):
    RAIL = "rail"
    BUS = "bus"
    BOAT = "boat"


class Kind(StrEnum):
    """The kind of train service."""

    LONG_DISTANCE = "long_distance"
    INTERREGIONAL = "interregional"
    NIGHT = "night"
    REGIONAL = "regional"
    SUBURBAN = "suburban"


class Access(IntEnum):
    """Whether passengers may board, or alight."""

    REGULAR = 0
    NONE = 1
    RESERVED = 2
    ON_REQUEST = 3


class Geometry(StrEnum):
    """How the feeds draw the trips."""

    NONE = "none"
    STRAIGHT = "straight"
    TRACK = "track"


class Operator(NamedTuple):
    id: str
    name: str
    url: str
    phone: str = ""
    email: str = ""
    fare_url: str = ""


class TariffArea(NamedTuple):
    """Where a tariff holds: a whole integrated system (IDS), or one of its fare zones."""

    id: str
    systems: tuple[str, ...]
    label: str
    name: str
    # For a fare zone, its place among the system's rings, with 1 the innermost. Otherwise it is 0.
    ring: int = 0
    # The label without the system's name, such as P or 6.
    short_name: str = ""


class Stop(NamedTuple):
    """Where the trains, or the buses, of one location call."""

    id: str
    # The code of its location, and the id and the name of the station that this belongs to.
    location: str
    station_id: str
    name: str
    position: Position
    mode: Mode
    track: str
    # Used only by trains that meet their replacement bus with no time to spare.
    for_handover: bool = False
    # Where to find a bus.
    directions: str = ""
    # How many metres north and east GTFS sets it, so that it stands on no other stop.
    aside: tuple[int, int] = (0, 0)

    @property
    def description(self) -> str:
        if self.mode is not Mode.BUS:
            return ""
        return ": ".join(filter(None, ("Náhradní autobusová doprava", self.directions)))


class Station(NamedTuple):
    id: str
    # The railway's code for it. That is its id too, unless the publisher gave it another.
    code: str
    # A code by which passengers know it. It is empty unless the publisher gave one.
    public_code: str
    name: str
    position: Position
    estimated: bool
    stops: tuple[Stop, ...]
    # These include its fare zone.
    areas: tuple[TariffArea, ...]
    fare_zone: TariffArea | None
    # None means unknown.
    wheelchair: bool | None


class Walk(NamedTuple):
    """A transfer on foot to another station, or within one."""

    from_station: str
    to_station: str
    metres: int
    seconds: int


class Route(NamedTuple):
    id: str
    operator: Operator
    mode: Mode
    kind: Kind
    short_name: str
    long_name: str
    colour: str
    text_colour: str


def spare_bus_route_id(operator_id: str) -> str:
    """NAD is the Czech abbreviation for a replacement bus."""
    return f"NAD_{operator_id}_bus"


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """Legs through the same points share the object."""

    id: str
    # The codes of the leg's placed points. On the track, there are more `points` between them.
    locations: tuple[str, ...]
    points: tuple[Position, ...]
    metres: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Pattern:
    """The calls of a trip without their times. Trips with equal patterns share the object."""

    stops: tuple[Stop, ...]
    pickups: tuple[Access, ...]
    dropoffs: tuple[Access, ...]
    metres: tuple[int, ...]
    shape: Shape
    # Whether passengers board at the last call, as the train runs on abroad beyond the feed.
    runs_on: bool = False


class Note(NamedTuple):
    """A note from one call of a trip to another, by index. A free-text note has no code."""

    code: str
    text: str
    facilities: tuple[tuple[str, str], ...]
    first: int
    last: int


class AreaSection(NamedTuple):
    area: TariffArea
    first: int
    last: int


class Features(NamedTuple):
    """What a trip offers. None means unknown."""

    wheelchair: bool | None
    bicycles: bool | None
    cars: bool | None
    notes: tuple[Note, ...]
    areas: tuple[AreaSection, ...]


class Trip(NamedTuple):
    id: str
    route: Route
    pattern: Pattern
    # The arrival and the departure of each call in turn: station-clock seconds from the
    # midnight that begins the journey's day.
    times: tuple[int, ...]
    # The code of its line; empty if it has none.
    line: str
    category: str
    number: str
    name: str
    kind: Kind
    headsign: str
    direction: int
    features: Features
    # Each holds for the departures from its first call to its last.
    marks: tuple[Note, ...]
    # Only for a trip through both rounds of the hour that repeats in autumn: its times as the
    # seconds that have really passed since that midnight.
    real_times: tuple[int, ...] = ()

    @property
    def arrival(self) -> int:
        """When it reaches its last call."""
        return self.times[slots.arrival(-1)]

    @property
    def short_name(self) -> str:
        return " ".join(filter(None, (self.category, self.number, self.name)))


class Journey(NamedTuple):
    """Trips that run one after the other, each from the stop where the last one ended."""

    days: Days
    trips: tuple[Trip, ...]
    path_ids: tuple[str, ...] = ()
    train_ids: tuple[str, ...] = ()


def stays_seated(before: Trip, after: Trip) -> bool:
    """Whether consecutive or linked trips are one vehicle. If not, the second one waits."""
    return before.route.mode is after.route.mode


class Link(NamedTuple):
    """The last trip of one journey goes on as the first of another. Trips are given by id."""

    before: str
    after: str
    # The days of the first journey, and how many days later the second one's are.
    days: Days
    offset: int


class Linked(NamedTuple):
    """Links, and at least the journeys that they join."""

    links: Sequence[Link]
    journeys: Sequence[Journey]


class Credit(NamedTuple):
    id: str
    name: str
    url: str


class Publisher(NamedTuple):
    name: str
    url: str
    contact_email: str
    contact_url: str
    licence: str
    licence_url: str
    codespace: str


@dataclass(frozen=True, slots=True)
class Timetable:
    journeys: tuple[Journey, ...]
    links: tuple[Link, ...]
    # Before the window and the filters, neither of which may change a block.
    linked_on_all_days: Linked
    routes: tuple[Route, ...]
    # A route without trips for each operator, which GTFS Realtime can give to a new bus.
    spare_bus_routes: tuple[Route, ...]
    stations: dict[str, Station]
    walks: tuple[Walk, ...]
    credits: tuple[Credit, ...]
    publisher: Publisher
    days: Days
    # The last day on which the input has full service. Later days hold stragglers at most.
    last_full_day: date
    # The days that the feed was made for. On those, a train that it lacks does not run.
    covered: Days
    # The time of the newest message. It stands in for "now", so equal input gives equal bytes.
    as_of: datetime
    # The day of --from, if that has left out earlier days, and so the trains of the night before.
    cut_at: date | None
    geometry: Geometry = Geometry.STRAIGHT

    @property
    def end(self) -> date:
        """The last day for which the feed is to be trusted."""
        return max(min(self.last_full_day, self.days.last), self.days.first)

    @property
    def operators(self) -> list[Operator]:
        return sorted({route.operator for route in self.routes})
