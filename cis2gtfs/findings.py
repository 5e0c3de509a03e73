"""Every coded finding: the one source for the terminal, the report and the docs."""

from collections import Counter
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from cis2gtfs.base.checks import Severity
from cis2gtfs.base.days import Days
from cis2gtfs.base.text import clean

EXAMPLES_KEPT = 1000
_DETAIL_LENGTH = 500


@dataclass(frozen=True)
class _Definition:
    severity: Severity
    meaning: str
    remedy: str
    # Whether `--strict` refuses to publish because of it.
    strict: bool = False


class Code(_Definition, Enum):
    CONVERSION_FAILED = (
        Severity.ERROR,
        "The conversion stopped and published nothing.",
        "Follow the advice in the detail. Any earlier feeds are untouched.",
    )
    MESSAGE_SKIPPED = (
        Severity.WARNING,
        "A message or an archive could not be read. A train may be missing, or a cancelled one "
        "may still be shown.",
        "Run `cis2gtfs fetch`, which gets a damaged file again. If it is broken at the source, "
        "tell Správa železnic, and use `--allow message_skipped=N` meanwhile.",
        True,
    )
    ARCHIVE_UNREADABLE = (
        Severity.WARNING,
        "An archive of many messages is damaged, so most trains may be missing. "
        "`--allow message_skipped` does not cover it.",
        "Run `cis2gtfs fetch`, which replaces a damaged archive, or get the file again.",
        True,
    )
    PATH_REJECTED = (
        Severity.WARNING,
        "A path's times cannot be right, so its train is left out.",
        "Tell Správa železnic, or add a corrected copy of the message as a later input.",
        True,
    )
    CALL_WITHOUT_TIME = (
        Severity.WARNING,
        "A call abroad has no time, so it is left out. The rest of the train is published.",
        "None: times abroad are not always known to the source.",
    )
    SECTION_NOT_FOUND = (
        Severity.WARNING,
        "A partial cancellation names a section that is not on its path, so it is not applied.",
        "Check the train with `cis2gtfs explain`, and tell Správa železnic.",
        True,
    )
    UNKNOWN_TRAFFIC_TYPE = (
        Severity.WARNING,
        "A traffic type is not known to carry passengers, so its sections are left out.",
        "Add the code to traffic_types.csv in a folder given to `--mappings`.",
        True,
    )
    STOP_UNPLACED = (
        Severity.WARNING,
        "Nothing gives the position of a stop, so its calls are left out.",
        "Run `cis2gtfs fetch` for a current register, or fill in unplaced-stops.csv and pass it "
        "to `--stations`.",
        True,
    )
    STOP_ESTIMATED = (
        Severity.WARNING,
        "A stop's position is estimated from running times and may be kilometres off.",
        "Run `cis2gtfs fetch` for a current register, or add the stop to a file given to "
        "`--stations`.",
        True,
    )
    DOWNLOAD_INCOMPLETE = (
        Severity.WARNING,
        "The last download of a timetable year did not finish. A missing cancellation shows a "
        "train that does not run.",
        "Run `cis2gtfs fetch` again. `--from today-1` leaves out a year that is over.",
        True,
    )
    DOWNLOAD_STALE = (
        Severity.WARNING,
        "The newest message of a download folder is weeks old, though changes come daily. "
        "Cancelled trains may be shown.",
        "Run `cis2gtfs fetch`, and check that it still reaches the portal. Or raise "
        "`--max-age-days`.",
        True,
    )
    INPUT_STALE = (
        Severity.WARNING,
        "The newest message is weeks old, and changes come daily. Cancelled trains may be shown.",
        "Add the changes made since: `cis2gtfs fetch` gets them.",
    )
    CHANGES_WITHOUT_PATHS = (
        Severity.WARNING,
        "A large share of a year's changes name paths that are not in the input, so most trains "
        "are missing.",
        "Add that year's annual archive and earlier months: `cis2gtfs fetch` gets them.",
        True,
    )
    FEED_ENDED = (
        Severity.WARNING,
        "The last day of full service is in the past, or before the feed's first day.",
        "Add the current timetable year: `cis2gtfs fetch` gets it.",
        True,
    )
    FEED_ENDS_SOON = (
        Severity.WARNING,
        "The feed ends within a few days.",
        "Add the next timetable year, or lower `--min-days-ahead`.",
        True,
    )
    FEWER_TRIPS = (
        Severity.WARNING,
        "The feed has far fewer trips than the one that it replaces, on the same days.",
        "Check that the annual archive is in the input. If the drop is meant, run once with "
        "`--allow fewer_trips`.",
        True,
    )
    POSITION_IMPOSSIBLE = (
        Severity.WARNING,
        "Trains could not reach a location's position in their running time. A stop keeps the "
        "position; a passed point is left out of shapes.",
        "Correct the position in a file given to `--stations`.",
    )
    AXES_SWAPPED = (
        Severity.WARNING,
        "Latitude and longitude were the wrong way round, and were put right.",
        "Swap them in the file.",
    )
    STATION_ROW_SKIPPED = (
        Severity.WARNING,
        "A row of a station file was not used.",
        "Correct the row.",
    )
    TABLE_IGNORED = (
        Severity.WARNING,
        "A file or a column among the mappings or code lists is not known, and was not used.",
        "Correct its name.",
    )
    FILTER_UNMATCHED = (
        Severity.WARNING,
        "One value of a filter matches nothing in the input.",
        "Check its spelling against the operators and systems in the report of an unfiltered run.",
    )
    NOTE_DROPPED = (
        Severity.WARNING,
        "A note or an integrated-system entry could not be read or placed on its path.",
        "Tell Správa železnic. The train is published without it.",
    )
    VALUE_GUESSED = (
        Severity.WARNING,
        "A message lacks a value, and the nearest evidence was used.",
        "Check the train with `cis2gtfs explain`.",
    )
    REROUTE_CYCLE = (
        Severity.WARNING,
        "Reroutes replace one another in a circle. The older ones were not let replace the newer.",
        "Check the train with `cis2gtfs explain`, and tell Správa železnic.",
    )
    UNKNOWN_OPERATOR = (
        Severity.WARNING,
        "An operator has no known name, so passengers see its code.",
        "Pass `--codelists`, or add the code to operators.csv in a folder given to `--mappings`.",
    )
    NETWORK_UNREADABLE = (
        Severity.WARNING,
        "The rail network in `reference/` cannot be used, so all shapes are straight lines.",
        "Run `cis2gtfs fetch`, which replaces its own copy, or remove the file.",
    )
    NETWORK_UNCREDITED = (
        Severity.INFO,
        "The source of the rail network is not known, so the feeds do not credit it.",
        "Set `rail-network-credit` in the configuration.",
    )
    FEATURE_PASSED_OVER = (
        Severity.INFO,
        "A feature of the rail network is not a railway line.",
        "None.",
    )
    SECTION_STRAIGHT = (
        Severity.INFO,
        "A section could not be put on the track, so it is drawn as a straight line.",
        "Give a newer or wider `--rail-network`, or correct its ends in `--stations`.",
    )
    UNKNOWN_LINE = (
        Severity.INFO,
        "A line has no known label, so its route is named by category and ends.",
        "Pass `--codelists` (`cis2gtfs fetch` gets them), or add the code to lines.csv.",
    )
    UNKNOWN_CODE = (
        Severity.INFO,
        "A code, element or parameter is not known. An activity, element or parameter is "
        "ignored, a category gives way to the traffic type, and a note or an integrated system "
        "keeps its code.",
        "If it matters to passengers, add it to the table in a folder given to `--mappings`.",
    )
    FILE_PASSED_OVER = (
        Severity.INFO,
        "A file is not a CZPTT message.",
        "None.",
    )
    ENCODING_GUESSED = (
        Severity.INFO,
        "A file is not UTF-8 and declares no other encoding, so its code page was guessed.",
        "If names look wrong, save the file as UTF-8.",
    )
    COPY_SUPERSEDED = (
        Severity.INFO,
        "A path came more than once, and the newest copy is used.",
        "None.",
    )
    CANCELLED_PATH_ABSENT = (
        Severity.INFO,
        "A cancellation names a path that is not in the input.",
        "A few are normal. If there are many, add the annual archive and the earlier months.",
    )
    REPLACED_PATH_ABSENT = (
        Severity.INFO,
        "A reroute replaces a path that is not in the input. Its public number is inferred.",
        "A few are normal. If there are many, add the annual archive and the earlier months.",
    )
    SYSTEM_GUESSED = (
        Severity.INFO,
        "A trip states no integrated system. `--ids` kept it by its line or its stations.",
        "Add the annual archive if it is missing. A line's system can be changed in lines.csv.",
    )
    NO_PASSENGER_SERVICE = (
        Severity.INFO,
        "A path has no day, or no two calls between which passengers may ride.",
        "None.",
    )
    TIME_LOWERED = (
        Severity.INFO,
        "A path's clock steps back, as its message declares. Earlier times were lowered, so no "
        "departure is shown later than in the source.",
        "None.",
    )
    CALL_ADDED = (
        Severity.INFO,
        "A train and its replacement bus meet at a point that is no call. Passengers change there, "
        "so it is published as one.",
        "None.",
    )
    HOP_PARTLY_BUS = (
        Severity.INFO,
        "The mode changes at a point that cannot be a call, so the whole hop is shown as a bus.",
        "None.",
    )
    JOURNEY_MERGED = (
        Severity.INFO,
        "Passengers cannot tell two journeys apart, so they are published as one.",
        "None.",
    )
    PATHS_OVERLAP = (
        Severity.INFO,
        "Two paths of one train, by its TR or by its number and hops, run on the same day. Both "
        "are published.",
        "Check the train with `cis2gtfs explain`: a cancellation may be missing.",
    )
    STOP_PLACED_BY_NAME = (
        Severity.INFO,
        "A stop was placed by its name in the bundled list, and fits its neighbours.",
        "For exact positions, give the SR70 register: `cis2gtfs fetch` gets it.",
    )
    STATIONS_MERGED = (
        Severity.INFO,
        "Locations with one name within 500 m are published as one station.",
        "None.",
    )
    CLOCK_CHANGE_COPY = (
        Severity.INFO,
        "A journey runs while the clocks change, so GTFS has a copy of it for that night.",
        "None.",
    )
    PREVIOUS_FEED_IGNORED = (
        Severity.INFO,
        "A feed in the output folder could not be compared with the new one, or is of a format "
        "that this run did not write.",
        "Delete it if it is out of date.",
    )

    @property
    def slug(self) -> str:
        return self.name.lower()


# A path's id and the days concerned, as far as either is known.
About = tuple[str, Days | None]


class Example(NamedTuple):
    detail: str
    file: str
    train: str


class Case(NamedTuple):
    """A finding of a strict code, with what it is about, so that a filter can excuse it."""

    code: Code
    # Equal for those that count as one.
    key: object
    file: str
    path_id: str
    # None if they are not known.
    days: Days | None


class Findings:
    """Counts every finding, and keeps the first examples of each code."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.examples: dict[str, list[Example]] = {}
        self.cases: list[Case] = []
        self._seen: set[tuple[str, str]] = set()

    def add(
        self, code: Code, detail: str, file: str = "", train: str = "", about: About = ("", None)
    ) -> None:
        if code.strict:
            self.cases.append(Case(code, (file, detail), file, *about))
        self._count(code, detail, file, train)

    def _count(self, code: Code, detail: str, file: str, train: str) -> None:
        self.counts[code.name] += 1
        examples = self.examples.setdefault(code.name, [])
        if len(examples) < EXAMPLES_KEPT:
            examples.append(Example(clean(detail[:_DETAIL_LENGTH]), clean(file), clean(train)))

    def add_once(
        self, code: Code, detail: str, file: str = "", train: str = "", about: About = ("", None)
    ) -> None:
        """Add a finding unless one with this detail is there already."""
        if code.strict:
            self.cases.append(Case(code, detail, file, *about))
        if (code.name, detail) not in self._seen:
            self._seen.add((code.name, detail))
            self._count(code, detail, file, train)

    def __add__(self, other: "Findings") -> "Findings":
        both = Findings()
        both.counts = self.counts + other.counts
        both.cases = self.cases + other.cases
        for name in both.counts:
            examples = self.examples.get(name, []) + other.examples.get(name, [])
            both.examples[name] = examples[:EXAMPLES_KEPT]
        return both

    def count(self, code: Code) -> int:
        return self.counts[code.name]

    def codes(self) -> list[Code]:
        """The codes that occurred, the gravest first."""
        return [code for code in Code if self.count(code)]
