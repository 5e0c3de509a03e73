"""`cis2gtfs diff`."""

import json
import zipfile

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.compare.conftest import JUNE, STEADY, TRAIN, reroute
from tests.support.generated import seeded
from tests.support.messages import at, calls, cancellation, dates, path, with_traits
from tests.support.running import command


def diff(old, new, *options):
    result = command("diff", *(getattr(f, "folder", f) for f in (old, new)), "--json", *options)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def told(*arguments):
    return [(t["train"], t["text"], t["ranges"]) for t in diff(*arguments)["trains"]]


BY_BUS = with_traits(calls("B 08:10/08:11, C 08:20/08:21"), bus=1)


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (cancellation("2026-06-03"), "cancelled"),
        (cancellation("2026-06-03", section=("C", "E")), "cut short, not running C – E"),
        (cancellation("2026-06-03", section=("B", "C")), "cut short, not running B – C"),
        (reroute("A 08:00, C 08:20/08:21, E 08:40"), "skips B, D"),
        (
            reroute("A 08:05, B 08:15/08:16, C 08:25/08:26, D 08:35/08:36, E 08:45"),
            "retimed, 5 min later",
        ),
        (
            reroute("A 07:58, B 08:10/08:11, C 08:20/08:21, D 08:30/08:31, E 08:47"),
            "retimed, 2 min earlier to 7 min later",
        ),
        (
            reroute([at("A", "08:00"), *BY_BUS, *calls("D 08:30/08:31, E 08:40")]),
            "replaced by a bus B – D",
        ),
        (
            reroute("A 08:00, B 08:10/08:11, X 08:15, D 08:30/08:31, E 08:40, F 08:50"),
            "skips C; extended E – F; also calls at X",
        ),
    ],
)
def test_each_kind(feeds, change, text):
    assert told(*feeds(change)) == [("Os 5001", text, "2026-06-03")]


def test_the_summary_and_a_line_for_each_train(feeds):
    old, new = feeds(
        cancellation("2026-06-02..2026-06-05 2026-06-09"),
        path("B 10:00, C 10:10", "2026-06-20", "EXTRA", number=77),
    )
    assert command("diff", old.gtfs.path, new.gtfs.path).output.splitlines() == [
        "From 2026-06-01 to 2026-06-30, 2 trains changed: 1 cancelled, 1 added.",
        "",
        "== A – E, 2026-06-02 to 2026-06-05, 2026-06-09: 1 train cancelled",
        "Os 5001 (A 08:00 – E): cancelled. On 2026-06-02 to 2026-06-05, 2026-06-09.",
        "",
        "== B – C, 2026-06-20: 1 train added",
        "Os 77 (B 10:00 – C): added. On 2026-06-20.",
    ]
    window = "--today", "2026-06-04", "--from", "today", "--to", "today+4"
    assert told(old, new, *window) == [("Os 5001", "cancelled", "2026-06-04, 2026-06-05")]
    assert [text for _, text, _ in told(new, old)] == ["added", "cancelled"]


def test_a_bus_with_a_path_of_its_own_replaces_its_train(feeds):
    bus = path("C 08:21, D 08:30/08:31, E 08:40", "2026-06-03", "BUS", number=305001, bus=1)
    changes = cancellation("2026-06-03", section=("C", "E")), bus
    assert told(*feeds(*changes)) == [("Os 5001", "replaced by a bus C – E", "2026-06-03")]


def test_a_train_that_moves_across_midnight_is_retimed(feeds):
    late = reroute("A 00:05, B 00:25", "2026-06-04", original_days="2026-06-03")
    old, new = feeds(late, base=(path("A 23:55, B 00:15+1", JUNE), STEADY))
    assert told(old, new) == [("Os 5001", "retimed, 10 min later", "2026-06-03")]


def test_a_new_number_alone(feeds):
    twin = TRAIN.replace("PATH1", "TWIN").replace("5001", "6001")
    assert told(*feeds(cancellation(JUNE), twin)) == [
        ("Os 5001", "runs as Os 6001", "2026-06-01 to 2026-06-30")
    ]


def test_ids_and_legs_are_no_change(feeds, edited, convert):
    old, new = feeds(route_by="train", route_types="extended")
    renamed = edited(new, lambda _, text: text.replace("PATH1", "P").replace("CZ9000", "S"))
    assert told(old, renamed) == []
    points = calls("A 08:00, B 08:10/08:11") + with_traits(
        calls("C 08:20/08:21, D 08:30/08:31, E 08:40"), line=1
    )
    cut = convert(path(points, JUNE), STEADY)
    assert len(cut.trips) == 3
    assert "nothing changes" in command("diff", old.folder, cut.folder).output


def test_days_that_a_window_dropped_are_no_cancellation(feeds):
    over_midnight = path(
        [at("A", "23:40"), at("B", "00:05+1", line=1), at("C", "00:30+1")], JUNE, "LATE", number=3
    )
    base = TRAIN, STEADY, over_midnight
    result = diff(*feeds(base=base, from_date="2026-06-10", to_date="2026-06-20"))
    assert (result["first_day"], result["last_day"]) == ("2026-06-10", "2026-06-20")
    assert result["trains"] == []


def test_a_window_that_starts_when_the_clocks_change(feeds):
    days = "2026-03-25..2026-04-02"
    base = path("A 00:30, B 00:50", days), path(days=days, core="DAY", number=2)
    old, new = feeds(base=base, from_date="2026-03-29")
    assert "2026-03-28" in new.gtfs.days(next(t for t in new.trips if "0329" in t["trip_id"]))
    assert told(old, new) == []


def test_feeds_with_no_day_in_common(convert):
    old, new = convert(path()), convert(path(days="2026-07-01"))
    result = command("diff", old.folder, new.folder)
    assert result.exit_code == 1
    assert "(2026-07-01 to 2026-07-01) have no day in common" in result.stderr


@pytest.mark.parametrize(
    ("table", "edit", "cause"),
    [
        ("stop_times.txt", lambda _: None, "it has no stop_times.txt"),
        ("calendar.txt", lambda _: None, "neither calendar.txt nor"),
        ("stops.txt", lambda _: "", "stops.txt is not a table"),
        ("trips.txt", lambda t: t.replace("service_id", "x"), "trips.txt has no column service_id"),
        ("stop_times.txt", lambda t: t.replace("08:10:00", "soon"), "arrival_time 'soon'"),
        ("stops.txt", lambda t: t.replace("CZ90002_", "x"), "unknown stop_id 'CZ90002_train'"),
        ("calendar.txt", lambda t: t.replace("20260630", "20260631"), "end_date '20260631'"),
        ("agency.txt", lambda t: t.replace("Europe", "Mars"), "time zone 'Mars/Prague'"),
    ],
)
def test_a_bad_feed_leaves_the_earlier_realtime_file(feeds, edited, tmp_path, table, edit, cause):
    old, new = feeds()
    bad, file = edited(new, lambda n, text: edit(text) if n == table else text), tmp_path / "rt.pb"
    file.write_bytes(b"earlier")
    result = command("diff", old.folder, bad, "--realtime", file)
    assert result.exit_code == 1
    assert f"{bad}: " in result.stderr
    assert cause in result.stderr
    assert file.read_bytes() == b"earlier"


def test_files_that_are_no_feed(convert, stations, tmp_path):
    folder = convert(path()).folder
    for file, cause in (
        (stations, "not a zip file"),
        (folder / "netex.zip", "it is no GTFS feed"),
        (tmp_path / "absent.zip", "No such file"),
    ):
        result = command("diff", file, folder)
        assert (result.exit_code, cause in result.stderr) == (1, True)
    assert command("diff", folder, folder, "--realtime", folder / "gtfs.zip").exit_code == 2


def test_the_forms_in_which_other_tools_save_a_feed(feeds, edited, tmp_path):
    old, new = feeds()
    saved = edited(new, lambda _, t: "\ufeff" + t.replace(",08:", ", 8:").replace("\n", "\r\n\r\n"))
    assert told(old, saved) == []
    with zipfile.ZipFile(saved) as feed:
        feed.extractall(tmp_path / "unpacked")
    assert told(old, tmp_path / "unpacked") == []


def test_text_from_a_feed_stays_text(feeds, edited):
    old, new = feeds(cancellation("2026-06-03"))
    marked = edited(old, lambda _, text: text.replace("Os 5001", "Os 5001 \x1b[2J{name}"))
    said = command("diff", marked, new.folder).output
    assert "Os 5001 [2J{name} (A 08:00" in said


def test_the_report_tells_what_changed_since_the_last_feed(convert, tmp_path):
    output = tmp_path / "nightly"
    assert convert(TRAIN, STEADY, output=output).report["changes"] is None
    changes = convert(TRAIN, STEADY, cancellation("2026-06-03"), output=output).report["changes"]
    assert changes["summary"]["cancelled"] == changes["total"] == 1
    assert changes["trains"][0]["days"] == ["2026-06-03"]
    (output / "gtfs.zip").write_bytes(b"spoilt")
    changes = convert(TRAIN, STEADY, output=output).report["changes"]
    assert not changes["compared"]
    assert "gtfs.zip: File is not a zip file" in changes["skipped_because"]


def test_trips_of_different_routes_that_share_a_number_are_different_journeys(foreign):
    first, second = (
        ("101", "1", "Zlín 06:00, Vizovice 06:30"),
        ("202", "1", "Vsetín 07:00, Halenkov 07:30"),
    )
    said = command("diff", foreign(first, second), foreign(first)).output
    assert "1 (bus, Vsetín 07:00 – Halenkov): cancelled." in said
    assert "Zlín" not in said


def test_a_trip_without_its_last_time_is_named_and_left_out_of_both_feeds(foreign):
    good = "101", "1", "Zlín 06:00, Vizovice 06:30"
    old, new = (
        foreign(good, ("202", "3", f"Vsetín 07:00, Halenkov {end}")) for end in ("07:30", "")
    )
    result = command("diff", old, new)
    assert "nothing changes" in result.stdout
    assert "they are left out: 202-3." in result.stderr
    board = command("departures", new, "--station", "Zlín", "--date", "2026-06-01")
    assert ("06:00" in board.stdout, "202-3" in board.stderr) == (True, True)


def test_trips_without_numbers_are_paired_by_their_stations_and_times(foreign):
    def feed(minutes):
        starts = [hour * 60 + minutes for hour in range(24)]
        ways = (f"X {m // 60}:{m % 60:02}, Y {(m + 20) // 60}:{(m + 20) % 60:02}" for m in starts)
        return foreign(*(("7", "", way) for way in ways))

    found = diff(feed(10), feed(15))["trains"]
    assert {train["text"] for train in found} == {"retimed, 5 min later"}
    assert {train["departure"] for train in found} >= {f"{hour:02}:10" for hour in range(24)}


@pytest.mark.parametrize("way", ["A 08:00, B 08:30", "A 00:30, B 04:00", "A 22:00, B 04:30+1"])
def test_a_change_on_every_day_is_told_once_across_both_changes_of_the_clocks(feeds, way):
    days = "2026-03-01..2026-11-30"
    moved = reroute(way.replace(":00", ":05").replace(":30", ":35"), days)
    assert told(*feeds(moved, base=[path(way, days)])) == [
        ("Os 5001", "retimed, 5 min later", "2026-03-01 to 2026-11-30")
    ]


SOME_DAYS = st.sets(st.sampled_from(dates(JUNE)), min_size=1, max_size=6)


@seeded(15)
@given(
    runs=SOME_DAYS,
    cancelled=SOME_DAYS,
    way=st.sampled_from(["A 00:05, B 00:30", "A 08:00, B 08:10", "A 23:50, B 00:10+1"]),
)
@example(
    runs=set(dates("2026-06-06 2026-06-20")),
    cancelled=set(dates("2026-06-20")),
    way="A 08:00, B 08:10",
)
def test_a_train_that_seldom_runs_is_cancelled_on_those_days_alone(feeds, runs, cancelled, way):
    found = diff(*feeds(cancellation(cancelled), base=(path(way, runs), STEADY)))["trains"]
    assert [day for train in found for day in train["days"]] == sorted(map(str, runs & cancelled))


@pytest.mark.parametrize(
    ("table", "pattern", "wrong", "named"),
    [
        ("calendar.txt", ",1,1,1,1,1,1,1,", ",1,1,1.0,1,1,1,1,", "wednesday '1.0'"),
        ("calendar.txt", ",1,1,1,1,1,1,1,", ",1,1,1,1,1,1,,", "sunday ''"),
        ("calendar_dates.txt", ",2\n", ",2.0\n", "exception_type '2.0'"),
        ("stop_times.txt", ",2,0,0,", ",2,1.0,0,", "pickup_type '1.0'"),
        ("stop_times.txt", ",2,0,0,", ",2,0,no,", "drop_off_type 'no'"),
        ("routes.txt", ",3,", ",3.0,", "route_type '3.0'"),
    ],
)
def test_a_value_that_would_be_misread_is_refused(feeds, edited, table, pattern, wrong, named):
    old, new = feeds(cancellation("2026-06-03"))
    spoilt = edited(new, lambda name, text: text.replace(pattern, wrong) if name == table else text)
    result = command("diff", old.folder, spoilt)
    assert result.exit_code == 1
    assert f"{table} has the impossible {named}" in result.stderr


@pytest.mark.parametrize(
    "options",
    [
        "--realtime a.pb --alerts ./a.pb",
        "--trip-updates a.pb --alerts a.pb",
        "--realtime a.pb --watch nan",
    ],
)
def test_wrong_usage(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    assert command("diff", "old", "new", *options.split()).exit_code == 2
