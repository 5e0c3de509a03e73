"""Made-up CZPTT messages, laid out as the real ones are."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from xml.sax.saxutils import escape

# A straight line of made-up stations, about 5 km apart, with P and Q abroad before A.
CODES = {name: f"CZ9000{n}" for n, name in enumerate("ABCDEFGHX", 1)}
CODES |= {"P": "DE90001", "Q": "DE90002"}
POSITIONS = {name: (50.0, round(15 + 0.07 * n, 2)) for n, name in enumerate("PQABCDEFGH")}
POSITIONS["X"] = (50.03, 15.39)
STATIONS_CSV = "code,name,lat,lon\n" + "".join(
    f"{CODES[name]},{name},{lat},{lon}\n" for name, (lat, lon) in POSITIONS.items()
)
MONDAY = "2026-06-01"
WEEK = "2026-06-01..2026-06-07"
_NAMESPACES = (
    'xmlns:xsd="http://www.w3.org/2001/XMLSchema" '
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
)


@dataclass(frozen=True)
class Point:
    """`times` is 08:00, or an arrival and a departure as 08:00/08:02. 00:10+1 has an offset."""

    name: str
    times: str = ""
    activities: str = "0001"
    code: str = ""
    track: str = ""
    # What is not given here comes from the path's defaults.
    traits: dict = field(default_factory=dict)


def at(name, times="", activities="0001", code="", track="", **traits):
    return Point(name, times, activities, code, track, traits)


def calls(text):
    """'A 08:00, B 08:10' as points."""
    return [at(*item.split()) for item in text.split(", ")]


def dates(days):
    """'2026-06-01..2026-06-03 2026-06-05', or a collection of dates, as sorted dates."""
    if not isinstance(days, str):
        return sorted(days)
    found = []
    for part in days.split():
        first, _, last = part.partition("..")
        first, last = date.fromisoformat(first), date.fromisoformat(last or first)
        found += [first + timedelta(n) for n in range((last - first).days + 1)]
    return sorted(found)


def bitmap(days):
    days = dates(days)
    span = range((days[-1] - days[0]).days + 1)
    return days[0], days[-1], "".join("01"[days[0] + timedelta(n) in days] for n in span)


def _element(tag, content, attributes=""):
    if isinstance(content, list):
        inner = "".join(f"  {line}\n" for child in content for line in child.splitlines())
        return f"<{tag}{attributes}>\n{inner}</{tag}>"
    return "" if content is None else f"<{tag}{attributes}>{escape(str(content))}</{tag}>"


def _document(root, children):
    return f'<?xml version="1.0"?>\n{_element(root, children, f" {_NAMESPACES}")}'


def _identifier(kind, core, tag="PlannedTransportIdentifiers", company="0054", year=2026):
    parts = {"ObjectType": kind, "Company": company, "Core": core, "Variant": "00"}
    return _element(tag, [_element(*part) for part in (*parts.items(), ("TimetableYear", year))])


def _parameter(name, value):
    if value is None:
        return ""
    return _element("NetworkSpecificParameter", [_element("Name", name), _element("Value", value)])


def _calendar(days):
    first, last, bits = bitmap(days)
    period = [
        _element("StartDateTime", f"{first}T00:00:00"),
        _element("EndDateTime", f"{last}T00:00:00"),
    ]
    return _element(
        "PlannedCalendar", [_element("BitmapDays", bits), _element("ValidityPeriod", period)]
    )


def _place(name, code=""):
    code = code or CODES[name]
    return [
        _element("CountryCodeISO", code[:2]),
        _element("LocationPrimaryCode", code[2:]),
        _element("PrimaryLocationName", name),
    ]


def _timing(qualifier, written):
    for sign in "+-":
        clock, found, offset = written.partition(sign)
        if found:
            break
    clock = clock if clock.count(":") == 2 else f"{clock}:00"
    fields = [
        _element("Time", f"{clock}.0000000+01:00"),
        _element("Offset", int(found + offset or 0)),
    ]
    return _element("Timing", fields, f' TimingQualifierCode="{qualifier}"')


def _location(point, defaults, first, last):
    place = _place(point.name, point.code)
    if point.track:
        track = _element("LocationSubsidiaryCode", point.track, ' LocationSubsidiaryTypeCode="1"')
        place.append(_element("LocationSubsidiaryIdentification", [track]))
    if not point.times and not point.activities:
        return _element("CZPTTLocation", [_element("Location", place)])
    arrival, both, departure = point.times.partition("/")
    timings = [
        _timing("ALA", arrival) if arrival and (both or not first) else "",
        _timing("ALD", departure or arrival) if arrival and (both or not last) else "",
    ]
    traits = defaults | point.traits
    activities = point.activities.split()
    return _element(
        "CZPTTLocation",
        [
            _element("Location", place),
            _element("TimingAtLocation", timings),
            _element("ResponsibleRU", traits["operator"]),
            _element("ResponsibleIM", 54),
            _element("TrainType", traits["train_type"]),
            _element("TrafficType", traits["traffic"]),
            _element("CommercialTrafficType", traits["category"]),
            *(_element("TrainActivity", [_element("TrainActivityType", a)]) for a in activities),
            _element("OperationalTrainNumber", traits["number"]),
            _parameter("CZPassengerServiceNumber", traits["line"]),
            _parameter("CZAlternativeTransport", traits["bus"]),
            _parameter("CZInconsistentTime", traits["steps_back"]),
        ],
    )


_DEFAULTS = {
    "operator": "1154",
    "train_type": 1,
    "traffic": "11",
    "category": 84,
    "number": 5001,
    "line": None,
    "bus": None,
    "steps_back": None,
}


def path(
    points="A 08:00, B 08:10/08:11, C 08:20",
    days=MONDAY,
    core="PATH1",
    *,
    train=None,
    created="2026-01-01T10:00:00",
    replaces=None,
    original_days=None,
    reroute=1,
    name=None,
    origin=None,
    destination=None,
    parameters=(),
    company="0054",
    year=2026,
    **traits,
):
    points = calls(points) if isinstance(points, str) else points
    assert traits.keys() <= _DEFAULTS.keys()
    identifiers = [
        _identifier("PA", core, company=company, year=year),
        _identifier("TR", train or core, company="1154", year=year),
    ]
    parameters = [("CZTrainName", name), *parameters]
    if replaces:
        identifiers.append(
            _identifier("PA", replaces, "RelatedPlannedTransportIdentifiers", year=year)
        )
        first, last, bits = bitmap(original_days or days)
        parameters += [
            ("CZReroute", reroute),
            ("CZOriginalCalendarBitmap", bits),
            ("CZOriginalCalendarStartDate", f"{first}T00:00:00"),
            ("CZOriginalCalendarEndDate", f"{last}T00:00:00"),
        ]
    ends = {"Origin": origin, "Destination": destination}
    header = [_element(f"CZForeign{end}Location", _place(*at)) for end, at in ends.items() if at]
    locations = [
        _location(point, _DEFAULTS | traits, index == 0, index == len(points) - 1)
        for index, point in enumerate(points)
    ]
    return _document(
        "CZPTTCISMessage",
        [
            _element("Identifiers", identifiers),
            _element("CZPTTCreation", created),
            _element("CZPTTHeader", header),
            _element("CZPTTInformation", [*locations, _calendar(days)]),
            *(_parameter(*pair) for pair in parameters),
        ],
    )


def cancellation(days=MONDAY, core="PATH1", section=None, created="2026-02-01T10:00:00", year=2026):
    """One with a section has only a start date, as §3.2.5 describes."""
    children = [
        _identifier("PA", core, year=year),
        _identifier("TR", core, company="1154", year=year),
        _element("CZPTTCancelation", created),
    ]
    if section:
        period = _element("ValidityPeriod", [_element("StartDateTime", f"{days}T00:00:00")])
        ends = zip(("StartLocation", "EndLocation"), section, strict=True)
        children += [
            _element("PlannedCalendar", [period]),
            _element("CZDeactivatedSection", [_element(tag, _place(end)) for tag, end in ends]),
        ]
    else:
        children.append(_calendar(days))
    return _document("CZCanceledPTTMessage", children)


def note(code, start="A", end="C", calendar="", occurrences=("", "")):
    first, last = CODES.get(start, start), CODES.get(end, end)
    value = f"{code}|{first}|{occurrences[0]}|{last}|{occurrences[1]}|0|{calendar}"
    return "CZCentralPTTNote", value


def text_note(text, start="A", end="C"):
    return "CZNonCentralPTTNote", f"{CODES[start]}||{CODES[end]}||{text}|1|3|0|0|"


def system(code, start="A", end="C", calendar=""):
    return "CZIPTS", f"{code}|{CODES.get(start, start)}||{CODES.get(end, end)}||{calendar}"


def note_calendar(key, days, name="CZCalendarPTTNote"):
    """The parameters of a calendar, chained every 227 days."""
    first, last, bits = bitmap(days)
    parts = [bits[n : n + 227] for n in range(0, len(bits), 227)]
    links = [*range(key + 1, key + len(parts)), ""]
    return [
        (
            name,
            f"{key + n}|{first:%Y%m%d}|{last:%Y%m%d}|{part}|{links[n]}",
        )
        for n, part in enumerate(parts)
    ]


def with_traits(points, **traits):
    return [replace(point, traits=point.traits | traits) for point in points]
