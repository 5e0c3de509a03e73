"""A day that has lost much of the annual plan is a warning, and is published all the same."""

import pytest

from tests.support.messages import cancellation, path, system

JUNE, DAY = "2026-06-01..2026-06-30", "2026-06-10"


def plan(count, first=1, **options):
    return [path(days=JUNE, core=f"T{n}", number=n, **options) for n in range(first, first + count)]


def gone(count, days=DAY):
    return [cancellation(days, f"T{n}") for n in range(1, count + 1)]


@pytest.fixture
def warned(convert):
    def warned(*messages, today="2026-06-01", **options):
        result = convert(*messages, today=today, format="gtfs", validate=False, **options)
        return result.details("day_lost_trains")

    return warned


def test_days_without_trains_are_named_and_marked_and_strict_publishes(convert):
    messages = *plan(3), *gone(3, "2026-06-01..2026-06-03 2026-06-30")
    result = convert(*messages, today="2026-06-02", strict=True, max_age_days=200)
    days = "2026-06-02", "2026-06-03", "2026-06-30"
    assert result.report["verdict"] == "published_with_warnings"
    assert result.details("day_lost_trains") == [f"{day} has 0 of 3 trains" for day in days]
    assert result.report["days_that_lost_trains"] == [
        {"date": day, "trains": 0, "planned": 3} for day in days
    ]
    page = (result.folder / "report.html").read_text("utf-8")
    assert [x for x in range(30) if f'class="lost" x="{x}"' in page] == [0, 1, 28]


@pytest.mark.parametrize(
    ("planned", "lost", "limit", "left"),
    [(12, 3, 25, None), (12, 4, 25, 8), (12, 3, 24, 9), (2, 2, 25, None), (4, 3, 25, 1)],
)
def test_the_share_and_the_fewest_trains(warned, planned, lost, limit, left):
    found = warned(*plan(planned), *gone(lost), max_trip_drop_percent=limit)
    assert found == ([f"{DAY} has {left} of {planned} trains"] if left else [])


def test_a_bus_is_service_and_counts_once_with_its_train(warned):
    buses = [path(days=DAY, core=f"KADR{n}", number=700 + n, bus=1) for n in (1, 2, 3)]
    assert warned(*plan(3), *gone(3), *buses) == []
    of_the_rest = [path("C 09:00, D 09:10", DAY, "KADR", number=300004, bus=1)]
    assert warned(*plan(4), *gone(3), *of_the_rest) == [f"{DAY} has 1 of 4 trains"]


def test_trains_that_were_ordered_one_by_one_are_no_part_of_the_plan(warned):
    added = [path(days=JUNE, core=f"KADR{n}", number=n) for n in (1, 2, 3)]
    lost = [cancellation(DAY, f"KADR{n}") for n in (1, 2, 3)]
    assert warned(*added, *lost, *plan(1, first=9)) == []


def test_only_the_trains_and_days_of_the_filters_count(warned):
    messages = (
        *plan(3, parameters=[system("11")]),
        *plan(20, 4, parameters=[system("64")]),
        *gone(3),
    )
    assert warned(*messages) == warned(*messages, ids=["IDS JMK"]) == []
    assert warned(*messages, ids=["PID"]) == [f"{DAY} has 0 of 3 trains"]
    assert warned(*messages, ids=["PID"], to_date="2026-06-09") == []
