"""An ordinary message in another form gives the same feeds, byte for byte."""

import codecs
import re

import pytest

from tests.support.messages import WEEK, at, cancellation, note, note_calendar, path, system

TOWN = "Žďár nad Sázavou"
POINTS = [at("A", "08:00"), at(TOWN, "08:10/08:11", "0030", code="CZ90002"), at("C", "08:20")]
PARAMETERS = [
    note(17),
    system(10, calendar="1"),
    *note_calendar(1, WEEK, "CZCalendarIPTS"),
]
MESSAGES = [
    path(POINTS, WEEK, name="Šohaj", destination=("Q",), parameters=PARAMETERS),
    path("A 09:00, C 09:20", "2026-06-04", "DETOUR", replaces="PATH1", original_days="2026-06-03"),
    cancellation("2026-06-02"),
]
DECLARATION = '<?xml version="1.0"?>'


def declared(encoding, text):
    return text.replace(DECLARATION, f'<?xml version="1.0" encoding="{encoding}"?>')


def renamed(text, **names):
    for old, new in names.items():
        text = re.sub(rf"(?<=[</> ]){old}(?=[<>=])", new, text)
    return text


def values(change):
    return lambda text: re.sub(r">([^<>\n]+)</", lambda m: f">{change(m[1])}</", text)


def prefixed(text):
    text = re.sub(r"<(/?)(?=[A-Z])", r"<\1cz:", text)
    return text.replace(" xmlns:xsd", ' xmlns:cz="urn:czptt" xmlns:xsd')


def before_version_1_08(text):
    text = re.sub("</?Location>", "", text)
    return re.sub(r"(<StartDateTime>(.*)</StartDateTime>)\s*<EndDateTime>\2<.*", r"\1", text)


def as_specified(text):
    text = renamed(
        text,
        Timing="Timming",
        BitmapDays="Bitmapdays",
        StartDateTime="StartDayTime",
        CZForeignDestinationLocation="ForeignDestinationLocation",
        NetworkSpecificParameter="NetworkSpecificParameters",
        CZIPTS="CZIPS",
        CZCalendarIPTS="CZCalendarIPS",
        CZOriginalCalendarBitmap="CZOriginalCalendarBitmaps",
    )
    return text.replace("<Timing ", "<Timming ").replace("<TrainType>1<", "<TrainType>01<")


FORMS = {
    "byte-order mark": lambda t: codecs.BOM_UTF8 + t.encode(),
    "UTF-16": lambda t: declared("UTF-16", t).encode("utf-16"),
    "UTF-16 declared as UTF-8": lambda t: declared("utf-8", t).encode("utf-16"),
    "UTF-16 big-endian without a mark": lambda t: t.encode("utf-16-be"),
    "UTF-8 declared as UTF-16": lambda t: declared("utf-16", t),
    "Windows-1250 declared": lambda t: declared("windows-1250", t).encode("cp1250"),
    "Windows-1250 undeclared": lambda t: t.encode("cp1250"),
    "ISO-8859-2": lambda t: declared("ISO-8859-2", t).encode("iso8859-2"),
    "character references": lambda t: t.encode("ascii", "xmlcharrefreplace"),
    "no declaration": lambda t: t.replace(DECLARATION, ""),
    "blank lines first": lambda t: f"\n\n{t}",
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "no indentation": lambda t: re.sub(r">\s+<", "><", t),
    "comments": lambda t: t.replace(">\n", "><!-- <CZPTTLocation> -->\n"),
    "comments inside values": values(lambda v: f"{v[:1]}<!-- x -->{v[1:]}"),
    "CDATA": values(lambda v: f"<![CDATA[{v}]]>"),
    "padded values": values(lambda v: f"\n  {v}\t "),
    "default namespace": lambda t: t.replace(" xmlns:xsd", ' xmlns="urn:czptt" xmlns:xsd'),
    "prefixed namespace": prefixed,
    "summer zone": lambda t: t.replace("+01:00", "+02:00"),
    "UTC zone": lambda t: t.replace("+01:00", "Z"),
    "no zone": lambda t: t.replace(".0000000+01:00", ""),
    "zones on dates": lambda t: t.replace("T00:00:00", "T00:00:00+02:00"),
    "company without zeros": lambda t: t.replace("<Company>0054", "<Company>54"),
    "the specification's spellings": as_specified,
    "the layout before 1.08": before_version_1_08,
}


@pytest.fixture
def clean(convert):
    result = convert(*MESSAGES, validate=False)
    assert result.on("2026-06-01") == [f"A 08:00, {TOWN} 08:11, C 08:20"]
    assert result.on("2026-06-02") == result.on("2026-06-03") == []
    return result


@pytest.mark.parametrize("form", FORMS)
def test_form(convert, clean, form):
    changed = [FORMS[form](message) for message in MESSAGES]
    assert changed[0] not in (MESSAGES[0], MESSAGES[0].encode())
    result = convert(*changed, validate=False)
    assert result.feeds == clean.feeds
    assert not result.warnings


def test_a_guessed_encoding_is_reported(convert):
    result = convert(files={"old.xml": MESSAGES[0].encode("cp1250")})
    assert result.examples("encoding_guessed")[0]["file"].endswith("old.xml")


def test_unknown_elements_and_parameters_are_reported_once(convert):
    messages = [
        path(core=core, number=number, parameters=[("CZNovelty", "1")]).replace(
            "<ResponsibleIM>", "<Surprise/><ResponsibleIM>"
        )
        for core, number in (("ONE", 1), ("TWO", 2))
    ]
    result = convert(*messages)
    assert sorted(result.details("unknown_code")) == ["element Surprise", "parameter CZNovelty"]
    assert result.outcomes == {"published": 2}
