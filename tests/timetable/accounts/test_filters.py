import pytest

from cis2gtfs import ConversionError, SettingsError
from tests.support.messages import MONDAY, WEEK, at, cancellation, path, system

MESSAGES = [
    path("A 08:00, B 08:10", WEEK, "CD", parameters=[system(11, "A", "B")]),
    path("G 09:00, H 09:10", "2026-06-05..2026-06-09", "ARRIVA", operator="3189", number=7001),
]


def assert_no_orphans(feed):
    def values(table, *columns):
        return {value for column in columns for value in feed.column(table, column)} - {""}

    assert values("agency", "agency_id") == values("routes", "agency_id")
    assert values("routes", "route_id") == values("trips", "route_id")
    assert values("trips", "trip_id") == values("stop_times", "trip_id")
    assert values("shapes", "shape_id") == values("trips", "shape_id")
    assert set(feed.services) == values("trips", "service_id")
    assert set(feed.stops) == values("stop_times", "stop_id") | values("stops", "parent_station")
    assert values("transfers", "from_trip_id", "to_trip_id") <= set(feed.trips)
    assert values("transfers", "from_stop_id", "to_stop_id") <= set(feed.stops)


@pytest.mark.parametrize(
    ("options", "number"),
    [
        ({"operators": ["3189"]}, "Os 7001"),
        ({"operators": ["arriva vlaky"]}, "Os 7001"),
        ({"operators": ["ČD"]}, "Os 5001"),
        ({"operators": ["RJ, Arriva"]}, "Os 7001"),
        ({"ids": "PID,DÚK"}, "Os 5001"),
        ({"ids": ["pid"]}, "Os 5001"),
        ({"from_date": "8.6.2026"}, "Os 7001"),
        ({"to_date": "20260604"}, "Os 5001"),
    ],
)
def test_a_filter_applies_to_both_feeds_and_leaves_no_orphan(convert, options, number):
    result = convert(*MESSAGES, **options)
    assert result.gtfs.column("trips", "trip_short_name") == [number]
    assert result.netex.find("//n:ServiceJourney/n:Name/text()") == [number]
    assert result.outcomes == {"published": 1, "filtered_out": 1}
    assert_no_orphans(result.gtfs)


def test_system_9_is_pid(convert):
    assert len(convert(path(parameters=[system(9)]), ids=["PID"]).trips) == 1


def test_dates_cut_the_calendar(convert):
    result = convert(*MESSAGES, from_date="2026-06-07", to_date="2026-06-08")
    days = sorted(result.gtfs.days(trip) for trip in result.trips)
    assert days == [["2026-06-07"], ["2026-06-07", "2026-06-08"]]
    (info,) = result.gtfs.tables["feed_info"]
    assert (info["feed_start_date"], info["feed_end_date"]) == ("20260607", "20260608")


def test_a_leg_that_is_filtered_out_takes_its_link_with_it(convert):
    points = [at("A", "08:00", line=1), at("B", "08:10", line=2), at("C", "08:20")]
    result = convert(path(points, parameters=[system(11, "A", "B")]), ids=["PID"])
    assert result.on("2026-06-01") == ["A 08:00, B 08:10"]
    assert result.trips[0]["block_id"] == ""
    assert result.netex.find("//n:ServiceJourneyInterchange") == []
    assert_no_orphans(result.gtfs)


@pytest.mark.parametrize(
    "options", [{"operators": ["3246"]}, {"ids": ["JMK"]}, {"from_date": "2027-01-01"}]
)
def test_a_filter_that_leaves_nothing_says_what_the_input_covers(convert, options):
    with pytest.raises(ConversionError) as error:
        convert(*MESSAGES, **options)
    for fact in "2026-06-01 to 2026-06-09", "1154 (České dráhy)", "3189", "PID":
        assert fact in str(error.value)


def test_one_unmatched_value_among_others_is_reported(convert):
    result = convert(*MESSAGES, operators=["1154", "3198"])
    assert result.details("filter_unmatched") == ["--operator 3198"]


def test_dates_counted_from_today(convert):
    result = convert(MESSAGES[0], from_date="today-1", to_date="Today + 2", today="2026-06-03")
    assert result.gtfs.days(result.trips[0]) == [f"2026-06-0{day}" for day in (2, 3, 4, 5)]
    with pytest.raises(SettingsError, match="is after the to date"):
        convert(MESSAGES[0], from_date="today+1", to_date="today")


def test_a_path_outside_the_window_still_counts_for_ids_names_and_directions(convert):
    messages = (
        path("A 08:00, B 08:10, C 08:20", "2026-01-01..2026-03-31", "SENIOR", line=99999),
        path("A 08:00, B 08:10, C 08:20", MONDAY, "TWIN", line=99999, replaces="SENIOR"),
        path(
            "D 09:00, C 09:10, B 09:20, A 09:30",
            "2026-01-01..2026-05-31",
            "USUAL",
            line=99999,
            number=7,
        ),
    )
    whole, late = convert(*messages), convert(*messages, from_date=MONDAY)
    (trip,) = late.trips
    assert trip["trip_id"] == "0054_SENIOR_00_2026_1"
    assert (trip["direction_id"], late.gtfs.route(trip)["route_long_name"]) == ("1", "D – A")
    assert trip | {"service_id": ""} == whole.gtfs.trips[trip["trip_id"]] | {"service_id": ""}
    assert late.outcomes == {"published": 1, "filtered_out": 2}


def test_a_reroute_outside_the_window_is_not_built_for_its_original(convert):
    original = path("A 08:00, B 08:10", "2026-01-01..2026-12-01", "ORIGINAL")
    twin = path("A 08:00, B 08:10", "2026-02-02", "TWIN", replaces="ORIGINAL")
    assert convert(original, twin).counts["journey_merged"] == 1
    late = convert(original, twin, from_date=MONDAY)
    assert "journey_merged" not in late.counts
    assert late.trips[0]["trip_id"] == "0054_ORIGINAL_00_2026_1"


def test_a_filter_that_matches_only_outside_the_window_is_no_typing_error(convert):
    messages = path(), path(days="2026-01-05", core="WINTER", operator="3246")
    assert (
        "filter_unmatched" not in convert(*messages, operators="1154,3246", from_date=MONDAY).counts
    )


def test_an_operators_leg_is_taken_after_a_leg_of_another(convert):
    points = [at("A", "08:00", operator="3189"), at("B", "08:10"), at("C", "08:20")]
    assert convert(path(points), operators=["1154"]).on(MONDAY) == ["B 08:10, C 08:20"]


def test_trains_without_a_line_lend_no_system_to_a_bus_elsewhere(convert):
    bus = path("F 09:00, G 09:10", core="BUS", number=7, bus=1)
    result = convert(path(parameters=[system(11)]), bus, ids=["PID"])
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]


@pytest.mark.parametrize(("offset", "day"), [("+7", "2026-06-08"), ("-7", "2026-05-25")])
def test_a_path_whose_offsets_alone_reach_the_window_is_in_it(convert, offset, day):
    moved = path(f"A 08:00{offset}, B 08:10{offset}", "2026-06-01")
    result = convert(moved, from_date=day, to_date=day)
    assert [result.gtfs.days(trip) for trip in result.trips] == [[day]]


def test_one_unmatched_system_among_others_is_reported(convert):
    assert convert(*MESSAGES, ids=["PID", "80"]).details("filter_unmatched") == ["--ids 80"]


def test_a_rejected_path_concerns_each_of_its_operators(convert):
    points = [at("A", "09:00"), at("B", "08:00", operator="3189"), at("C", "09:30")]
    with pytest.raises(ConversionError, match="path_rejected"):
        convert(*MESSAGES, path(points, core="BAD", number=9), operators=["3189"], strict=True)


@pytest.mark.parametrize(
    "traits", [{"replaces": "ABSENT"}, {"bus": 1}, {"line": 1002}, {"parameters": [system(11)]}]
)
def test_a_rejected_path_concerns_a_system_that_it_may_be_in(convert, traits):
    rejected = path("A 09:00, C 08:00", core="BAD", number=9, **traits)
    with pytest.raises(ConversionError, match="path_rejected"):
        convert(*MESSAGES, rejected, ids=["PID"], strict=True)


def test_a_path_that_has_too_few_placed_stops_to_run_is_accounted_for(convert):
    points = [at("A", "09:00"), at("Z", "09:10", code="CZ99999")]
    lost = path(points, WEEK, "LOST", number=9)
    result = convert(MESSAGES[0], lost, max_unplaced_percent=50)
    assert result.outcomes == {"published": 1, "rejected": 1}
    assert result.details("stop_unplaced") == ["CZ99999 Z"]


def test_a_path_with_unplaced_stops_is_rejected_even_if_a_day_of_it_is_closed(convert):
    points = [at("A", "09:00"), at("X", "09:10")]
    lost = path(points, WEEK, "LOST", number=9)
    closed = cancellation(core="LOST", section="AX")
    lost, closed = (own.replace(">90009<", ">99999<") for own in (lost, closed))
    result = convert(MESSAGES[0], lost, closed, max_unplaced_percent=50)
    assert result.outcomes == {"published": 1, "rejected": 1}
