"""A message whose own date, or whose days, lie years from its timetable year."""

import pytest

from tests.support.messages import MONDAY, WEEK, at, cancellation, path

FAR = "2062-01-01T10:00:00"


@pytest.mark.parametrize(
    ("dates", "winner"),
    [
        ([FAR, "2026-02-01T10:00:00"], 1),
        (["2026-02-01T10:00:00", FAR], 1),
        (["2026-03-01T10:00:00", FAR, "2026-02-01T10:00:00"], 1),
        (["2027-03-01T10:00:00", "2026-02-01T10:00:00"], 0),
    ],
)
def test_the_order_of_the_inputs_places_a_copy_whose_date_is_not_believed(convert, dates, winner):
    copies = [path(f"A 0{n}:00, B 0{n}:10", created=made) for n, made in enumerate(dates)]
    assert convert(*copies).on(MONDAY) == [f"A 0{winner}:00, B 0{winner}:10"]


def test_such_a_date_neither_names_a_station_nor_wins_a_cycle(convert):
    old_name = [at("Staré", "08:00", code="CZ90001"), at("B", "08:10")]
    result = convert(
        path(old_name, core="ONE", replaces="TWO", created=FAR),
        path("A 09:00, B 09:10", core="TWO", replaces="ONE"),
        path(old_name, "2026-06-02", "THREE", created=FAR),
    )
    assert result.on(MONDAY) == ["A 09:00, B 09:10"]


def test_each_misdated_message_counts(convert):
    result = convert(
        path(days=WEEK),
        path(core="B", number=7, created=FAR),
        path(core="C", number=9, created=FAR),
        cancellation(created=FAR),
    )
    assert result.counts["message_dated_ahead"] == 3
