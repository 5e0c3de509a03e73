"""Each of the product's own checks catches its planted fault."""

import re
import zipfile

import pytest

from cis2gtfs import ConversionError
from cis2gtfs.base import limits
from cis2gtfs.base.progress import silent
from cis2gtfs.netex import validate
from cis2gtfs.netex import write as writer
from tests.support.messages import WEEK, at, note, path
from tests.support.packing import unzipped, zipped
from tests.support.running import command
from tests.support.shared import SCHEMA, shared

# Two lines, so two files, joined by an interchange at C.
TRAIN = path(
    [at("A", "08:00"), at("B", "08:10/08:11"), at("C", "08:20/08:21", line=2), at("D", "08:30")],
    WEEK,
    line=1,
)
# Each is a pattern and its replacement, made once in the first file.
FAULTS = [
    ("duplicate_id", r"(<Operator .*?</Operator>)", r"\1\1"),
    ("dangling_reference", r'(<StopPointInJourneyPatternRef ref="[^"]*)', r"\g<1>0"),
    ("dangling_reference", r'(<ToJourneyRef ref="[^"]*)', r"\g<1>0"),
    ("reference_to_wrong_type", r"(<OperatorRef ref=\S*)Operator", r"\1Authority"),
    ("reference_to_wrong_type", r'(<ToJourneyRef ref=")[^"]*', r"\1CZ:cis2gtfs:StopPlace:CZ90004"),
    ("bad_period", r"06-07(T00:00:00</ToDate><ValidDayBits>)", r"05-07\1"),
    ("bad_period", r"06-07(T00:00:00</ToDate><ValidDayBits>)", r"06-31\1"),
    ("bad_day_bits", r">1111111<", r">111111<"),
    ("bad_day_bits", r">1111111<", r">1111112<"),
    ("missing_coordinates", r"<Centroid>.*?</Centroid>", r""),
    ("bad_coordinates", r"<Latitude>50", r"<Latitude>150"),
    (
        "bad_coordinates",
        r"<Longitude>.*?</Latitude>",
        r"<Longitude>0</Longitude><Latitude>0</Latitude>",
    ),
    ("stop_point_without_quay", r"<QuayRef [^>]*>", r""),
    ("journey_without_days", r"<dayTypes><DayTypeRef [^>]*></dayTypes>", r""),
    ("bad_time", r"<ArrivalTime>08", r"<ArrivalTime>25"),
    ("missing_time", r"<ArrivalTime>.*?</ArrivalTime>", r""),
    ("time_goes_back", r"<ArrivalTime>08", r"<ArrivalTime>07"),
    ("times_do_not_match_pattern", r"\n<TimetabledPassingTime .*?</TimetabledPassingTime>", r""),
    ("missing_time_zone", r"<TimeZone>.*?</TimeZone>", r""),
    ("missing_stay_seated", r"<StaySeated>.*?</StaySeated>", r""),
    ("conflicting_definition", r">1111111<", r">1101111<"),
    ("unreadable_file", r"</PublicationDelivery>", r""),
]


@pytest.fixture
def files(convert):
    feed = convert(TRAIN, format="netex").folder / "netex.zip"
    return {name: content.decode() for name, content in unzipped(feed).items()}


@pytest.fixture
def errors(tmp_path):
    def errors(files, *options):
        (tmp_path / "feed.zip").write_bytes(zipped(files))
        result = command("validate", tmp_path / "feed.zip", *options)
        found = set(re.findall(r"^ +error (\w+)", result.output, re.MULTILINE))
        assert result.exit_code == bool(found)
        return found

    return errors


def planted(files, pattern, replacement):
    name = min(files)
    changed, count = re.subn(pattern, replacement, files[name], count=1)
    assert count
    return files | {name: changed}


def test_a_sound_feed_passes(files, errors):
    assert len(files) == 2
    assert errors(files) == set()


@pytest.mark.parametrize("name", ["README.txt", "__MACOSX/._line.xml"])
def test_a_file_that_is_no_document_is_not_checked(files, errors, name):
    assert errors(files | {name: "This is not XML."}) == set()


@pytest.mark.parametrize(("code", "pattern", "replacement"), FAULTS)
def test_planted_fault(files, errors, code, pattern, replacement):
    assert code in errors(planted(files, pattern, replacement))


def test_a_journey_in_two_files(files, errors):
    assert errors(files | {"copy.xml": files[min(files)]}) == {"duplicate_id"}


def test_a_day_type_that_no_file_assigns(files, errors):
    pattern = re.compile("<dayTypeAssignments>.*</dayTypeAssignments>", re.DOTALL)
    bare = {name: pattern.sub("", text) for name, text in files.items()}
    assert errors(bare) == {"day_type_without_days"}


def test_a_feed_without_journeys(errors):
    empty = '<PublicationDelivery xmlns="http://www.netex.org.uk/netex"/>'
    assert errors({"line.xml": empty}) == {"no_journeys"}


def test_the_schema_catches_what_the_profile_forbids(files, errors):
    option = "--netex-schema", shared(SCHEMA)
    assert errors(files, *option) == set()
    forbidden = planted(files, "</StaySeated>", "</StaySeated><Guaranteed>true</Guaranteed>")
    assert errors(forbidden, *option) == {"schema_violation"}


def test_an_invalid_netex_feed_holds_back_both(convert, monkeypatch):
    first = convert(path())
    before = first.feeds
    monkeypatch.setattr(writer, "TIME_ZONE", "")
    with pytest.raises(ConversionError, match=r"netex\.zip is invalid.*missing_time_zone"):
        convert(TRAIN, output=first.folder)
    assert first.feeds == before


# Faults that Greenlight reports, and that planners read all the same.
WARNINGS = [
    ("missing_id", r'(<TimetabledPassingTime) id="[^"]*"', r"\1"),
    ("missing_name", r"(<StopPlace [^>]*>)<Name>A</Name>", r"\1"),
    ("missing_name", r"(<ScheduledStopPoint [^>]*>)<Name>A</Name>", r"\1"),
    ("bad_stop_place_type", r"<StopPlaceType>.*?</StopPlaceType>", r""),
    ("line_not_referenced", r"<RouteView>.*?</RouteView>", r""),
    ("stop_place_not_referenced assignment_outside_file", r"<StopPlaceRef [^>]*>", r""),
    ("stop_point_far_from_place", r"(<ScheduledStopPoint .*?<Latitude>50.00)0", r"\g<1>1"),
    ("", r"(<ScheduledStopPoint .*?<Longitude>15.14)00", r"\g<1>13"),
    ("quay_far_from_place", r"(<Quay .*?<Latitude>50.00)0", r"\g<1>5"),
    ("", r"(<Quay .*?<Latitude>50.00)0", r"\g<1>4"),
    ("location_system_not_wgs84", r">WGS84<", r">EPSG:5514<"),
    ("bad_locale", r"Europe/Prague", r"Europe/Brno"),
    ("bad_locale", r">cs<", r">czech<"),
    ("bad_locale", r"<TimeZone>", r"<TimeZoneOffset>one</TimeZoneOffset><TimeZone>"),
    ("main_part_is_no_couple", r"(<MainPartRef [^>]*)versionRef", r"\1version"),
]


@pytest.mark.parametrize(("codes", "pattern", "replacement"), WARNINGS)
def test_a_rule_of_greenlight_gives_a_warning(convert, tmp_path, codes, pattern, replacement):
    feed = convert(path(parameters=[note(17, "A", "B")]), format="netex").folder / "netex.zip"
    ((name, content),) = unzipped(feed).items()
    planted, count = re.subn(pattern, replacement, content.decode(), count=1)
    (tmp_path / "feed.zip").write_bytes(zipped({name: planted}))
    run = command("validate", tmp_path / "feed.zip")
    assert (count, run.exit_code) == (1, 0)
    assert set(re.findall(r"warning (\w+)", run.stdout)) == set(codes.split())


def test_a_file_without_frame_defaults_gets_a_warning(tmp_path, files):
    shared_file = '<PublicationDelivery xmlns="http://www.netex.org.uk/netex"/>'
    (tmp_path / "feed.zip").write_bytes(zipped(files | {"common.xml": shared_file}))
    run = command("validate", tmp_path / "feed.zip")
    assert (run.exit_code, re.findall(r"warning (\w+)", run.stdout)) == (
        0,
        ["missing_frame_defaults"],
    )


@pytest.mark.parametrize(
    ("time", "fault"),
    [("08:11:00", None), ("08:11:01", "time_goes_back"), ("08:12:00", "time_goes_back")],
)
def test_times_are_compared_to_the_second(files, errors, time, fault):
    changed = {
        n: text.replace("<ArrivalTime>08:10:00", f"<ArrivalTime>{time}")
        for n, text in files.items()
    }
    assert errors(changed) == ({fault} if fault else set())


@pytest.mark.parametrize(("tag", "limit"), [("Latitude", 90), ("Longitude", 180)])
def test_the_edge_of_the_globe(files, errors, tag, limit):
    found = [
        "bad_coordinates" in errors(planted(files, f"<{tag}>[^<]*", f"<{tag}>{value}"))
        for value in (-limit, limit + 0.1)
    ]
    assert found == [False, True]


def test_a_fault_names_its_file_its_line_and_its_element(files, tmp_path):
    spoilt = planted(files, "<Centroid>.*?</Centroid>", "")
    (tmp_path / "feed.zip").write_bytes(zipped(spoilt))
    said = command("validate", tmp_path / "feed.zip").output
    line, key = re.search(rf"{re.escape(min(files))}, line (\d+): (\S+)", said).groups()
    assert f'id="{key}"' in spoilt[min(files)].splitlines()[int(line) - 1]


GML = '<gml:pos xmlns:gml="http://www.opengis.net/gml/3.2">1 2</gml:pos>'


@pytest.mark.parametrize(
    ("pattern", "replacement", "found"),
    [
        ("<Longitude>.*?</Latitude>", GML, ""),
        ("<Longitude>.*?</Longitude>", GML, "missing_coordinates"),
        ("<Latitude>.*?</Latitude>", "", "missing_coordinates"),
        ("<Longitude>[^<]*", "<Longitude>east", "bad_coordinates"),
        ("<Longitude>[^<]*", "<Longitude>0", ""),
        ("(?s)<passingTimes>.*?</passingTimes>", "<calls/>", ""),
        ("(?s)<passingTimes>.*?</passingTimes>", "", "missing_time times_do_not_match_pattern"),
        ("<dayTypes><DayTypeRef [^>]*></dayTypes>", "<validityConditions/>", ""),
        ("<DefaultLocale>(.*?)</DefaultLocale>", r"\1", "missing_time_zone"),
        ("<ArrivalTime>08:10:00", "<ArrivalTime>08:10:00.5+02:00", ""),
        ("<ArrivalTime>08:10:00", "<ArrivalTime>07:59:59", "time_goes_back"),
        (r"(<LineRef ref=\S*) version=", r"\1 versionRef=", ""),
        (
            r'(<LineRef ref=")\S* version=',
            r'\1CZ:cis2gtfs:Operator:1154" x=',
            "reference_to_wrong_type",
        ),
        (r'(<DirectionRef ref=")', r"\1no", "dangling_reference"),
        (r'(<DirectionRef ref=")(\S*) version=', r"\1no\2 versionRef=", "dangling_reference"),
    ],
)
def test_what_other_profiles_write_and_exactly_what_is_wrong(
    files, errors, pattern, replacement, found
):
    assert errors(planted(files, pattern, replacement)) == set(found.split())


def checked(tmp_path, files, progress=silent, jobs=0):
    (tmp_path / "feed.zip").write_bytes(files if isinstance(files, bytes) else zipped(files))
    check, _ = validate.validate_netex(tmp_path / "feed.zip", None, jobs, progress)
    return {notice.code: notice for notice in check.errors}


def test_an_id_is_reported_once_however_often_it_repeats(files, tmp_path):
    thrice = planted(files, r"(<Operator .*?</Operator>)", r"\1\1\1")
    (example,) = checked(tmp_path, thrice)["duplicate_id"].examples
    assert "CZ:cis2gtfs:Operator:1154" in example


def test_a_file_that_cannot_be_read_says_why(files, tmp_path, monkeypatch):
    def causes(feed):
        notice = checked(tmp_path, feed).get("unreadable_file")
        return [example.partition(": ")[2] for example in notice.examples] if notice else []

    assert causes(files | {"x.xml": "<html/>"}) == [
        "its root is <html>, not a NeTEx PublicationDelivery"
    ]
    stored = zipped(files, zipfile.ZIP_STORED)
    assert causes(stored) == []
    (cause,) = causes(stored.replace(b"08:10:00", b"08:11:00", 1))
    assert cause.startswith("it is damaged")
    monkeypatch.setattr(limits, "NETEX_FILE_BYTES", 1 << 20)
    for size, expected in (0, []), (1, ["it unpacks to more than the limit of 1 MB"]):
        padded = files[min(files)].encode().ljust((1 << 20) + size)
        assert causes(zipped(files | {min(files): padded}, zipfile.ZIP_STORED)) == expected


@pytest.mark.parametrize(("batch_bytes", "told"), [(1, [1, 2, 3]), (1 << 30, [3])])
def test_faults_across_files_are_found_in_any_batches_and_progress_is_told(
    files, tmp_path, monkeypatch, batch_bytes, told
):
    monkeypatch.setattr(validate, "_BATCH_BYTES", batch_bytes)
    steps, feed = [], files | {"copy.xml": files[min(files)]}
    assert checked(tmp_path, feed, lambda *step: steps.append(step)).keys() == {"duplicate_id"}
    assert steps == [("Validating NeTEx", done, 3) for done in told]


def test_a_schema_that_cannot_be_used_names_its_remedy(files, tmp_path):
    (tmp_path / "feed.zip").write_bytes(zipped(files))
    (schema := tmp_path / "broken.xsd").write_text("<schema")
    run = command("validate", tmp_path / "feed.zip", "--netex-schema", schema)
    assert (run.exit_code, "this is not a usable schema" in run.stderr) == (1, True)
