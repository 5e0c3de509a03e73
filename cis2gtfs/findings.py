"""Every coded finding: the one source for the terminal, the report and the docs."""

from collections import Counter
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from cis2gtfs.base.checks import Severity
from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import clean

EXAMPLES_KEPT = 1000
_DETAIL_LENGTH = 500


@dataclass(frozen=True)
class _Definition:
    severity: Severity
    meaning: Text
    remedy: Text
    # Whether `--strict` refuses to publish because of it.
    strict: bool = False


class Code(_Definition, Enum):
    CONVERSION_FAILED = (
        Severity.ERROR,
        Text("The conversion stopped and published nothing."),
        Text("Follow the advice in the detail. Any earlier feeds are untouched."),
    )
    MESSAGE_SKIPPED = (
        Severity.WARNING,
        Text(
            "A message or an archive could not be read. A train may be missing, or a cancelled one "
            "may still be shown."
        ),
        Text(
            "Run `cis2gtfs fetch`, which gets a damaged file again. If it is broken at the source, "
            "tell Správa železnic, and use `--allow message_skipped=N` meanwhile."
        ),
        True,
    )
    ARCHIVE_UNREADABLE = (
        Severity.WARNING,
        Text(
            "An archive of many messages is damaged, so most trains may be missing. `--allow "
            "message_skipped` does not cover it."
        ),
        Text("Run `cis2gtfs fetch`, which replaces a damaged archive, or get the file again."),
        True,
    )
    PATH_REJECTED = (
        Severity.WARNING,
        Text(
            "A path's Czech times or its days cannot be right, so the path is not used. The detail "
            "says what "
            "passengers are shown instead."
        ),
        Text("Tell Správa železnic, or add a corrected copy of the message as a later input."),
        True,
    )
    TIME_REPAIRED = (
        Severity.WARNING,
        Text(
            "A path's clock steps back, either far or without its message saying so. A wrong day "
            "was put right, or else the earlier times were lowered."
        ),
        Text("The train is published with all its calls. Check it with `cis2gtfs explain`."),
    )
    CALL_WITHOUT_TIME = (
        Severity.WARNING,
        Text(
            "A call abroad, or the unmarked end of a bus, has no time or one that cannot be right. "
            "That call is left out, and the rest of the train is published."
        ),
        Text("None. Times abroad are only informative in the source."),
    )
    STOP_ABROAD_UNPLACED = (
        Severity.WARNING,
        Text("The position of a stop abroad is not known, so its calls are left out."),
        Text(
            "Fill in unplaced-stops.csv and pass it to `--stations`. The Czech register does not "
            "have stops abroad."
        ),
    )
    SECTION_ABROAD_IGNORED = (
        Severity.WARNING,
        Text(
            "A partial cancellation names a section abroad that is not on its path, so it is not "
            "applied."
        ),
        Text("None. The Czech part of the train is not concerned."),
    )
    MESSAGE_DATED_AHEAD = (
        Severity.WARNING,
        Text(
            "A message is dated long after its timetable year. It is used, but its date does not "
            "count for the feed's version or age, or against another copy of its path."
        ),
        Text("Tell Správa železnic."),
    )
    DAYS_OUTSIDE_YEAR = (
        Severity.WARNING,
        Text("A path has days that lie over a year from its timetable year. They are left out."),
        Text("Tell Správa železnic, or add a corrected copy of the message as a later input."),
    )
    MAPPING_ROW_UNMATCHED = (
        Severity.WARNING,
        Text(
            "A row in one of your tables has a code that matches no line, station or other such "
            "thing, so the row has no effect."
        ),
        Text("Put the code that the detail suggests into the row."),
    )
    CELL_NOT_USED = (
        Severity.WARNING,
        Text("A cell in one of your tables has no effect. The rest of its row is used."),
        Text("Correct the cell, or empty it."),
    )
    ROUTE_NOT_MOVED = (
        Severity.WARNING,
        Text(
            "The `same_as` of a row in routes.csv cannot be followed, so the route keeps its trips."
        ),
        Text("Name a route of the same operator and mode, by the id that the report shows."),
    )
    SECTION_NOT_FOUND = (
        Severity.WARNING,
        Text(
            "A partial cancellation names a section that is not on its path, so it is not applied."
        ),
        Text("Check the train with `cis2gtfs explain`, and tell Správa železnic."),
        True,
    )
    UNKNOWN_TRAFFIC_TYPE = (
        Severity.WARNING,
        Text("A traffic type is not known to carry passengers, so its sections are left out."),
        Text("Add the code to traffic_types.csv in a folder given to `--mappings`."),
        True,
    )
    STOP_UNPLACED = (
        Severity.WARNING,
        Text("The position of a stop is not known, so its calls are left out."),
        Text(
            "Run `cis2gtfs fetch` for a current register, or fill in unplaced-stops.csv and pass "
            "it to `--stations`."
        ),
        True,
    )
    STOP_ESTIMATED = (
        Severity.WARNING,
        Text("A stop's position is estimated from running times and may be kilometres off."),
        Text(
            "Run `cis2gtfs fetch` for a current register, or add the stop to a file given to "
            "`--stations`."
        ),
    )
    DOWNLOAD_INCOMPLETE = (
        Severity.WARNING,
        Text(
            "The last download of a timetable year did not finish. A missing cancellation shows a "
            "train that does not run."
        ),
        Text("Run `cis2gtfs fetch` again. `--from today-1` leaves out a year that is over."),
        True,
    )
    REFERENCE_DOWNLOAD_FAILED = (
        Severity.WARNING,
        Text("The last download of some reference data failed, so it may be out of date."),
        Text("Run `cis2gtfs fetch`. It names the cause, and says how to get the file by hand."),
    )
    DOWNLOAD_STALE = (
        Severity.WARNING,
        Text(
            "The newest message of a download folder is weeks old, though changes come daily. "
            "Cancelled trains may be shown."
        ),
        Text(
            "Run `cis2gtfs fetch`, and check that it still reaches the portal. Or raise "
            "`--max-age-days`."
        ),
        True,
    )
    INPUT_STALE = (
        Severity.WARNING,
        Text(
            "The newest message is weeks old, and changes come daily. Cancelled trains may be "
            "shown."
        ),
        Text("Add the changes made since: `cis2gtfs fetch` gets them."),
    )
    CHANGES_WITHOUT_PATHS = (
        Severity.WARNING,
        Text(
            "A large share of a year's changes name paths that are not in the input, so most "
            "trains are missing."
        ),
        Text("Add that year's annual archive and earlier months: `cis2gtfs fetch` gets them."),
        True,
    )
    FEED_ENDED = (
        Severity.WARNING,
        Text("The last day of full service is in the past, or before the feed's first day."),
        Text("Add the current timetable year: `cis2gtfs fetch` gets it."),
        True,
    )
    FEED_ENDS_SOON = (
        Severity.WARNING,
        Text("The feed ends within a few days."),
        Text("Add the next timetable year, or lower `--min-days-ahead`."),
        True,
    )
    FEWER_TRIPS = (
        Severity.WARNING,
        Text("The feed has far fewer trips than the one that it replaces, on the same days."),
        Text(
            "Check that the annual archive is in the input. If the drop is meant, run once with "
            "`--allow fewer_trips`."
        ),
        True,
    )
    DAY_LOST_TRAINS = (
        Severity.WARNING,
        Text("A coming day has far fewer trains than the annual plan gives it, buses included."),
        Text(
            "The source says so, and the feed follows it. If you know of no strike or closure, "
            "ask `cis2gtfs explain` about one of the trains."
        ),
    )
    POSITION_IMPOSSIBLE = (
        Severity.WARNING,
        Text(
            "Trains could not reach a location's position in their running time. A stop keeps the "
            "position; a passed point is left out of shapes."
        ),
        Text("Correct the position in a file given to `--stations`."),
    )
    AXES_SWAPPED = (
        Severity.WARNING,
        Text("Latitude and longitude were the wrong way round, and were put right."),
        Text("Swap them in the file."),
    )
    STATION_ROW_SKIPPED = (
        Severity.WARNING,
        Text("A row of a station file was not used."),
        Text("Correct the row."),
    )
    TABLE_IGNORED = (
        Severity.WARNING,
        Text("A file or a column among the mappings or code lists is not known, and was not used."),
        Text("Correct its name."),
    )
    FILTER_UNMATCHED = (
        Severity.WARNING,
        Text("One value of a filter matches nothing in the input."),
        Text(
            "Check its spelling against the operators and systems in the report of an unfiltered "
            "run."
        ),
    )
    NOTE_DROPPED = (
        Severity.WARNING,
        Text("A note or an integrated-system entry could not be read or placed on its path."),
        Text("Tell Správa železnic. The train is published without it."),
    )
    VALUE_GUESSED = (
        Severity.WARNING,
        Text("A message lacks a value, and the nearest evidence was used."),
        Text("Check the train with `cis2gtfs explain`."),
    )
    REROUTE_CYCLE = (
        Severity.WARNING,
        Text(
            "Reroutes replace one another in a circle. The circle was broken so that no older "
            "reroute replaces a newer one."
        ),
        Text("Check the train with `cis2gtfs explain`, and tell Správa železnic."),
    )
    UNKNOWN_OPERATOR = (
        Severity.WARNING,
        Text("An operator has no known name, so passengers see its code."),
        Text(
            "Pass `--codelists`, or add the code to operators.csv in a folder given to "
            "`--mappings`."
        ),
    )
    NETWORK_UNREADABLE = (
        Severity.WARNING,
        Text("The rail network in `reference/` cannot be used, so all shapes are straight lines."),
        Text("Run `cis2gtfs fetch`, which replaces its own copy, or remove the file."),
    )
    LICENCE_NEEDS_CREDIT = (
        Severity.WARNING,
        Text("The stated licence is CC0, but a source of this feed asks to be credited."),
        Text(
            "Read the terms of the sources in the report. Then state another licence, or replace "
            "that source's data with your own."
        ),
    )
    STATION_NOT_ACTIVE = (
        Severity.INFO,
        Text(
            "Trains call at a station that the SR70 register lists as not active. They are "
            "published."
        ),
        Text(
            "Check the trains with `cis2gtfs explain`. The register may be older or newer than "
            "they are."
        ),
    )
    BUNDLED_TABLES_OLD = (
        Severity.INFO,
        Text(
            "The timetable is newer than the bundled lines and stations, so a label may be out of "
            "date and a new station may be missing."
        ),
        Text(
            "Run `cis2gtfs fetch DIR --reference-only`. Then pass DIR/reference/codelists to "
            "`--codelists`, and DIR/reference/SR70.xlsx to `--stations`."
        ),
    )
    NETWORK_UNCREDITED = (
        Severity.INFO,
        Text("The source of the rail network is not known, so the feeds do not credit it."),
        Text("Set `rail-network-credit` in the configuration."),
    )
    FEATURE_PASSED_OVER = (
        Severity.INFO,
        Text("A feature of the rail network is not a railway line."),
        Text("None."),
    )
    SECTION_STRAIGHT = (
        Severity.INFO,
        Text("A section could not be put on the track, so it is drawn as a straight line."),
        Text("Give a newer or wider `--rail-network`, or correct its ends in `--stations`."),
    )
    UNKNOWN_LINE = (
        Severity.INFO,
        Text("A line has no known label, so its route is named by category and ends."),
        Text("Pass `--codelists` (`cis2gtfs fetch` gets them), or add the code to lines.csv."),
    )
    UNKNOWN_CODE = (
        Severity.INFO,
        Text(
            "A code, element or parameter is not known. An activity, element or parameter is "
            "ignored, a category gives way to the traffic type, and a note or an integrated system "
            "keeps its code."
        ),
        Text("If it matters to passengers, add it to the table in a folder given to `--mappings`."),
    )
    FILE_PASSED_OVER = (
        Severity.INFO,
        Text("A file is not a CZPTT message."),
        Text("None."),
    )
    ENCODING_GUESSED = (
        Severity.INFO,
        Text("A file is not UTF-8 and declares no other encoding, so its code page was guessed."),
        Text("If names look wrong, save the file as UTF-8."),
    )
    COPY_SUPERSEDED = (
        Severity.INFO,
        Text("A path came more than once, and the newest copy is used."),
        Text("None."),
    )
    CANCELLED_PATH_ABSENT = (
        Severity.INFO,
        Text("A cancellation names a path that is not in the input."),
        Text("A few are normal. If there are many, add the annual archive and the earlier months."),
    )
    REPLACED_PATH_ABSENT = (
        Severity.INFO,
        Text("A reroute replaces a path that is not in the input. Its public number is inferred."),
        Text("A few are normal. If there are many, add the annual archive and the earlier months."),
    )
    SYSTEM_GUESSED = (
        Severity.INFO,
        Text("A trip states no integrated system. `--ids` kept it by its line or its stations."),
        Text(
            "Add the annual archive if it is missing. A line's system can be changed in lines.csv."
        ),
    )
    SYSTEM_NOT_BELIEVED = (
        Severity.INFO,
        Text(
            "A path states an integrated system over 100 km from that system's other stations. The "
            "train is published without it."
        ),
        Text("Tell Správa železnic."),
    )
    NO_PASSENGER_SERVICE = (
        Severity.INFO,
        Text(
            "A path has no day, or no two calls between which passengers may ride, or it is "
            "only on offer to carriers."
        ),
        Text("None."),
    )
    TIME_LOWERED = (
        Severity.INFO,
        Text(
            "A path's clock steps back, as its message declares. Earlier times were lowered, so no "
            "departure is shown later than in the source."
        ),
        Text("None."),
    )
    CALL_ADDED = (
        Severity.INFO,
        Text(
            "A replacement bus starts or ends at a point that the message does not mark as a call. "
            "Passengers board or alight there, so the point is published as one."
        ),
        Text("None."),
    )
    HOP_PARTLY_BUS = (
        Severity.INFO,
        Text(
            "The mode changes at a point that cannot be a call, so the whole hop is shown as a bus."
        ),
        Text("None."),
    )
    JOURNEY_MERGED = (
        Severity.INFO,
        Text("Passengers cannot tell two journeys apart, so they are published as one."),
        Text("None."),
    )
    PATHS_OVERLAP = (
        Severity.INFO,
        Text(
            "Two paths of one train, by its TR or by its number and hops, run on the same day. "
            "Both are published."
        ),
        Text("Check the train with `cis2gtfs explain`: a cancellation may be missing."),
    )
    STOP_PLACED_BY_NAME = (
        Severity.INFO,
        Text("A stop was placed by its name, and that place fits the stops on either side."),
        Text("If the position is wrong, give the right one in a file for `--stations`."),
    )
    STATIONS_MERGED = (
        Severity.INFO,
        Text("Locations with one name within 500 m are published as one station."),
        Text("None."),
    )
    CLOCK_CHANGE_COPY = (
        Severity.INFO,
        Text("A journey runs while the clocks change, so GTFS has a copy of it for that night."),
        Text("None."),
    )
    PREVIOUS_FEED_IGNORED = (
        Severity.INFO,
        Text(
            "A feed in the output folder could not be compared with the new one, or is of a format "
            "that this run did not write."
        ),
        Text("Delete it if it is out of date."),
    )

    @property
    def slug(self) -> str:
        return self.name.lower()


# A path's id and the days concerned, as far as either is known.
About = tuple[str, Days | None]


class Example(NamedTuple):
    detail: Text
    file: str
    train: str


class StrictFinding(NamedTuple):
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
        self.strict: list[StrictFinding] = []
        self._seen: set[tuple[str, str]] = set()

    def add(
        self, code: Code, detail: Text, file: str = "", train: str = "", about: About = ("", None)
    ) -> None:
        if code.strict:
            self.strict.append(StrictFinding(code, (file, detail), file, *about))
        self._count(code, detail, file, train)

    def _count(self, code: Code, detail: Text, file: str, train: str) -> None:
        self.counts[code.name] += 1
        examples = self.examples.setdefault(code.name, [])
        if len(examples) < EXAMPLES_KEPT:
            examples.append(Example(detail.cleaned(_DETAIL_LENGTH), clean(file), clean(train)))

    def add_once(
        self, code: Code, detail: Text, file: str = "", train: str = "", about: About = ("", None)
    ) -> None:
        """Add a finding unless one with this detail is there already."""
        if code.strict:
            self.strict.append(StrictFinding(code, detail, file, *about))
        if (code.name, detail) not in self._seen:
            self._seen.add((code.name, detail))
            self._count(code, detail, file, train)

    def __add__(self, other: "Findings") -> "Findings":
        both = Findings()
        both.counts = self.counts + other.counts
        both.strict = self.strict + other.strict
        for name in both.counts:
            examples = self.examples.get(name, []) + other.examples.get(name, [])
            both.examples[name] = examples[:EXAMPLES_KEPT]
        return both

    def count(self, code: Code) -> int:
        return self.counts[code.name]

    def codes(self) -> list[Code]:
        """The codes that occurred, the gravest first."""
        return [code for code in Code if self.count(code)]
