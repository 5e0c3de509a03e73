import pytest

from cis2gtfs import ConversionError
from tests.support.messages import MONDAY, WEEK, at, cancellation, path

EARLY, LATE, LATER = "A 08:00, B 08:10", "A 09:00, B 09:10", "A 10:00, B 10:10"
OTHER = path("G 12:00, H 12:10", core="OTHER", number=7001)


@pytest.mark.parametrize("order", [1, -1])
def test_the_newer_copy_wins_in_any_order(convert, order):
    copies = [path(EARLY), path(LATE, created="2026-01-02T00:00:00")]
    result = convert(*copies[::order])
    assert result.on(MONDAY) == [LATE]
    assert result.counts["copy_superseded"] == 1


def test_on_a_tie_the_input_given_later_wins(convert, write):
    early, late = write(path(EARLY)), write(path(LATE))
    assert convert(inputs=[early, late]).on(MONDAY) == [LATE]
    assert convert(inputs=[late, early]).on(MONDAY) == [EARLY]


def test_a_correction_comes_after_the_archive_that_it_is_named_for(convert):
    result = convert(files={"GVD2022.xml": path(EARLY), "GVD2022-oprava.xml": path(LATE)})
    assert result.on(MONDAY) == [LATE]


def test_one_core_under_other_companies_and_years_is_other_paths(convert):
    result = convert(
        path(EARLY), path(LATE, company="3189"), path(LATER, year=2027), cancellation()
    )
    assert result.on(MONDAY) == [LATE, LATER]


def test_a_cancellation_holds_even_if_it_is_older_than_its_path(convert):
    result = convert(cancellation(created="2025-01-01T00:00:00"), path(EARLY, WEEK))
    assert result.gtfs.days(result.trips[0]) == [f"2026-06-0{day}" for day in range(2, 8)]


def test_a_cancellation_may_reach_outside_its_path(convert):
    result = convert(path(EARLY, WEEK), cancellation("2026-05-01..2026-06-06 2026-07-01"))
    assert result.gtfs.days(result.trips[0]) == ["2026-06-07"]


def test_a_cancellation_of_an_absent_path_is_ordinary(convert):
    result = convert(path(EARLY), cancellation(core="ABSENT"), strict=True)
    assert result.details("cancelled_path_absent") == ["0054_ABSENT_00_2026"]


def test_a_reroute_replaces_its_original_without_a_cancellation(convert):
    result = convert(path(EARLY, WEEK), path(LATE, core="NEW", replaces="PATH1"))
    assert (result.on(MONDAY), result.on("2026-06-02")) == ([LATE], [EARLY])


def test_reroutes_chain_and_keep_the_first_number(convert):
    result = convert(
        path(EARLY, WEEK, number=1004),
        path(LATE, "2026-06-01..2026-06-02", "R1", replaces="PATH1", number=91004),
        path(LATER, MONDAY, "R2", replaces="R1", number=81004),
    )
    assert [result.on(f"2026-06-0{day}") for day in (1, 2, 3)] == [[LATER], [LATE], [EARLY]]
    assert {trip["trip_short_name"] for trip in result.trips} == {"Os 1004"}


def test_cancelling_a_reroute_does_not_bring_the_original_back(convert):
    reroute = path(LATE, core="NEW", replaces="PATH1")
    result = convert(path(EARLY), reroute, cancellation(core="NEW"), OTHER)
    assert result.on(MONDAY) == ["G 12:00, H 12:10"]
    assert result.outcomes == {"published": 1, "cancelled": 1, "replaced": 1}


def test_a_superseded_reroute_no_longer_replaces(convert):
    old = path(LATE, MONDAY, "NEW", replaces="PATH1")
    new = path(LATE, "2026-06-02", "NEW", replaces="PATH1", created="2026-03-01T00:00:00")
    result = convert(path(EARLY, WEEK), old, new)
    assert (result.on(MONDAY), result.on("2026-06-02")) == ([EARLY], [LATE])


def test_reroutes_that_name_each_other_do_not_hang(convert):
    first = path(EARLY, MONDAY, "R1", replaces="R2", original_days="2026-06-03")
    second = path(LATE, "2026-06-02", "R2", replaces="R1", original_days="2026-06-04")
    result = convert(first, second)
    assert (result.on(MONDAY), result.on("2026-06-02")) == ([EARLY], [LATE])


def test_a_section_in_the_middle_leaves_two_journeys(convert):
    result = convert(path("A 08:00, B 08:10, C 08:20, D 08:30"), cancellation(section="BC"))
    assert result.on(MONDAY) == ["A 08:00, B 08:10", "C 08:20, D 08:30"]
    assert result.gtfs.tables["transfers"] == []


def test_a_section_that_is_not_on_the_path_is_reported(convert):
    result = convert(path(EARLY), cancellation(section="GH"))
    assert result.on(MONDAY) == [EARLY]
    assert result.warnings == {"section_not_found"}


def test_equal_journeys_merge_with_the_union_of_their_days(convert):
    result = convert(
        path(EARLY, "2026-06-01..2026-06-02"), path(EARLY, "2026-06-02..2026-06-03", "PATH2")
    )
    (trip,) = result.trips
    assert result.gtfs.days(trip) == ["2026-06-01", "2026-06-02", "2026-06-03"]
    assert result.outcomes == {"published": 1, "merged": 1}


def test_coupled_trains_with_their_own_numbers_do_not_merge(convert):
    result = convert(path(EARLY), path(EARLY, core="PATH2", number=5003))
    assert result.gtfs.column("trips", "trip_short_name") == ["Os 5001", "Os 5003"]


def test_different_paths_of_one_train_on_one_day_both_stay(convert):
    result = convert(path(EARLY), path(LATE, core="PATH2", train="PATH1"))
    assert result.on(MONDAY) == [EARLY, LATE]
    assert result.counts["paths_overlap"] == 1


def test_several_years_make_one_feed(convert):
    result = convert(path(EARLY, "2026-12-12"), path(LATE, "2026-12-13", year=2027))
    assert (result.on("2026-12-12"), result.on("2026-12-13")) == ([EARLY], [LATE])


def test_nothing_left_to_run_is_an_error(convert):
    with pytest.raises(ConversionError, match="No path has a journey to publish: 1 cancelled"):
        convert(path(), cancellation())


def test_in_a_cycle_of_reroutes_the_newest_runs(convert):
    result = convert(
        path("A 08:00, B 08:10", core="X", replaces="Z", created="2026-01-01T10:00:00"),
        path("A 08:01, B 08:10", core="Y", replaces="X", created="2026-01-02T10:00:00"),
        path("A 08:02, B 08:10", core="Z", replaces="Y", created="2026-01-03T10:00:00"),
    )
    assert result.on("2026-06-01") == ["A 08:02, B 08:10"]
    assert result.counts["reroute_cycle"] == 1


def test_a_chain_deeper_than_the_stack_keeps_its_number(convert):
    chain = [path(core=f"R{n + 1}", replaces=f"R{n}", number=90_000 + n) for n in range(1100)]
    result = convert(path(core="R0", number=7), *chain, validate=False)
    assert result.gtfs.column("trips", "trip_short_name") == ["Os 7"]


@pytest.mark.parametrize(
    "later",
    [
        {"core": "A", "replaces": "KT1"},
        {"core": "A", "created": "2026-05-01T10:00:00"},
        {"core": "--KADR1", "created": "2025-11-30T10:00:00"},
    ],
)
def test_a_later_path_that_merges_does_not_rename_the_trip(convert, later):
    original = path(days="2026-06-01..2026-06-07", core="KT1", created="2025-11-10T10:00:00")
    result = convert(original, path(days="2026-06-02", **later))
    assert list(result.gtfs.trips) == ["0054_KT1_00_2026_1"]
    assert len(result.gtfs.days(result.trips[0])) == 7


def test_one_number_over_the_same_hop_is_reported_whatever_its_tr(convert):
    twice = convert(path(), path("A 08:01, B 08:10, C 08:20", core="OTHER"))
    assert (twice.counts["paths_overlap"], len(twice.trips)) == (1, 2)
    onward = convert(path(), path("C 08:30, D 08:40", core="OTHER", train="PATH1"))
    assert "paths_overlap" not in onward.counts


def test_a_section_may_be_given_in_reverse(convert):
    result = convert(path("A 08:00, B 08:10, C 08:20, D 08:30"), cancellation(section="DC"))
    assert result.on(MONDAY) == ["A 08:00, B 08:10, C 08:20"]
    assert not result.warnings


@pytest.mark.parametrize(
    ("points", "section", "left"),
    [
        ("A 08:00, B 08:10, C 08:20, D 08:30, C 08:40", "BC", ["A 08:00, B 08:10"]),
        ("B 08:00, A 08:10, B 08:20, C 08:30, D 08:40", "BC", ["C 08:30, D 08:40"]),
        (
            "A 08:00, B 08:10, C 08:20, D 08:30, C 08:40, X 08:50",
            "BC",
            ["A 08:00, B 08:10", "C 08:20, D 08:30, C 08:40, X 08:50"],
        ),
        (
            "A 08:00, B 08:10, X 08:20, B 08:30, C 08:40, D 08:50",
            "BC",
            ["A 08:00, B 08:10, X 08:20, B 08:30", "C 08:40, D 08:50"],
        ),
    ],
)
def test_a_repeated_location_prefers_an_end_of_the_path_and_then_the_shortest_section(
    convert, points, section, left
):
    assert convert(path(points), cancellation(section=section)).on(MONDAY) == left


def test_a_rejected_reroute_gives_back_no_day_that_another_reroute_took(convert):
    wrong = path("A 10:00, C 09:00", "2026-06-01..2026-06-02", "BAD", replaces="PATH1")
    sound = path("A 11:00, C 11:20", "2026-06-02", "GOOD", replaces="PATH1")
    result = convert(path(days=WEEK), wrong, sound)
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert result.on("2026-06-02") == ["A 11:00, C 11:20"]


def test_a_reroute_without_its_original_calendar_takes_its_own_days(convert):
    reroute = path("A 09:00, C 09:20", core="R", replaces="PATH1").replace("CZOriginal", "Other")
    result = convert(path(days=WEEK), reroute)
    assert (result.on(MONDAY), len(result.on("2026-06-02"))) == (["A 09:00, C 09:20"], 1)
    assert "its own was used" in result.details("value_guessed")[0]


@pytest.mark.parametrize(
    ("diversion", "kept"),
    [
        ("X 08:00, C 08:20", "C 08:20, D 08:30"),
        ("B 08:10, X 08:30", "A 08:00, B 08:10"),
        ("B 08:10, X 08:15, D 08:30", "A 08:00, B 08:10"),
    ],
)
def test_a_diversion_that_starts_or_ends_elsewhere_takes_the_path_to_that_end(
    convert, diversion, kept
):
    original = path("A 08:00, B 08:10, C 08:20, D 08:30")
    result = convert(original, path(diversion, core="R", replaces="PATH1", reroute=2))
    assert sorted(result.on(MONDAY)) == sorted([diversion, kept])


def test_a_rejected_reroute_gives_back_only_the_days_that_its_original_had(convert):
    days = "2026-06-01..2026-06-10"
    broken = path("A 09:00, B 07:00, C 09:20", days, "R", replaces="PATH1")
    result = convert(path(days=WEEK), broken)
    assert [len(result.on(day)) for day in ("2026-06-07", "2026-06-08")] == [1, 0]


def test_the_number_of_an_empty_run_at_the_end_is_not_the_reroutes(convert):
    points = [at("A", "08:00"), at("B", "08:10", number=4001), at("C", "08:20", "", number=4001)]
    result = convert(path(points, core="R", replaces="ABSENT"))
    assert result.gtfs.column("trips", "trip_short_name") == ["Os 5001"]


@pytest.mark.parametrize(("train", "reported"), [("PATH1", 1), ("OTHER", 0)])
def test_paths_that_share_no_hop_overlap_only_if_they_are_one_tr(convert, train, reported):
    result = convert(path(), path("G 08:00, H 08:10", core="PATH2", train=train))
    assert len(result.details("paths_overlap")) == reported


def test_a_path_that_is_rerouted_on_one_day_and_cancelled_on_the_other_is_replaced(convert):
    reroute = path("A 09:00, C 09:20", core="R", replaces="PATH1")
    result = convert(path(days="2026-06-01..2026-06-02"), reroute, cancellation("2026-06-02"))
    assert result.outcomes == {"published": 1, "replaced": 1}


def test_the_id_of_a_trip_lists_its_closed_sections_in_the_order_of_travel(convert):
    train = path("A 08:00, B 08:10, C 08:20, D 08:30")
    for first, second in ("AB", "CD"), ("CD", "AB"):
        later = cancellation(section=second, created="2026-03-01T10:00:00")
        (trip_id,) = convert(train, cancellation(section=first), later).gtfs.trips
        assert "_x0-1_x2-3" in trip_id


def test_a_section_that_starts_where_it_ends_is_the_loop_between_two_visits(convert):
    train = path("A 08:00, B 08:10, X 08:20, B 08:30, C 08:40")
    result = convert(train, cancellation(section="BB"))
    assert result.on(MONDAY) == ["A 08:00, B 08:10", "B 08:30, C 08:40"]


def test_paths_of_one_tr_overlap_first_on_a_day_that_both_have(convert):
    other = path("G 08:00, H 08:10", "2026-06-03", "PATH2", train="PATH1")
    (detail,) = convert(path(days=WEEK), other).details("paths_overlap")
    assert detail.endswith("first on 2026-06-03")
