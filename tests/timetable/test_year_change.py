"""What a day shows, and its ids, do not depend on which other timetable years are in the input."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cis2gtfs import ConversionError
from tests.support.generated import seeded
from tests.support.messages import at, path
from tests.support.portal import kadr_reply
from tests.support.running import command

YEARS = {2026: "2026-11-01..2026-12-12", 2027: "2026-12-13..2027-01-20"}
WAYS = "A 08:00, B 08:10, C 08:20", "C 09:00, B 09:10, A 09:20", "A 10:00, B 10:10"
TRAINS = st.lists(
    st.tuples(st.sampled_from(WAYS), st.integers(1, 4), st.sampled_from([None, 9999])),
    min_size=1,
    max_size=4,
)


def relabelled(write, day):
    rows = (
        f'<Linky Kod="9999" Znacka="R10" PlatnostDo="{day - timedelta(1)}"/>'
        f'<Linky Kod="9999" Znacka="Ex10" PlatnostOd="{day}"/>'
    )
    return write(files={"SeznamLinky.xml": kadr_reply(rows)})


def shown(result, day):
    feed, columns = result.gtfs, ("trip_id", "route_id", "direction_id", "trip_headsign")
    trips = (trip for trip in result.trips if day in feed.services[trip["service_id"]])
    return sorted((feed.route(trip)["route_short_name"], *map(trip.get, columns)) for trip in trips)


@pytest.mark.parametrize("change", [date(2026, 12, 13), date(2026, 11, 20), date(2027, 1, 5)])
def test_a_label_holds_on_the_days_that_its_row_states(convert, write, change):
    messages = [path(days=days, year=year, line=9999) for year, days in YEARS.items()]
    result = convert(*messages, codelists=relabelled(write, change))
    assert [label for label, *_ in shown(result, change - timedelta(1))] == ["R10"]
    assert [label for label, *_ in shown(result, change)] == ["Ex10"]


@seeded(12)
@given(old=TRAINS, new=TRAINS, night=st.dates(date(2026, 11, 2), date(2026, 12, 15)))
def test_a_day_is_the_same_with_and_without_the_other_year(convert, write, old, new, night):
    messages = {
        year: [
            path(
                way,
                YEARS[year],
                f"P{n}",
                number=number,
                line=line,
                year=year,
                created=f"{year - 1}-11-01T10:00:00",
            )
            for n, (way, number, line) in enumerate(trains)
        ]
        for year, trains in ((2026, old), (2027, new))
    }
    lists = relabelled(write, date(2026, 12, 13))
    options = {"format": "gtfs", "validate": False, "codelists": lists, "today": night}
    both = convert(*messages[2026], *messages[2027], from_date="today-1", **options)
    for year, day in (2026, date(2026, 12, 12)), (2027, date(2027, 1, 10)):
        if day >= night:
            assert shown(both, day) == shown(convert(*messages[year], **options), day) != []


def test_a_train_that_both_years_have_on_one_day_runs_once(convert):
    result = convert(path(days="2026-12-12..2026-12-13"), path(days=YEARS[2027], year=2027))
    assert [trip_id for _, trip_id, *_ in shown(result, date(2026, 12, 13))] == [
        "0054_PATH1_00_2027_1"
    ]


@pytest.mark.parametrize("filters", [{}, {"operators": ["1154"]}])
def test_an_ended_year_names_the_archive_to_get(convert, filters):
    with pytest.raises(
        ConversionError, match=r"year 2026 ended on 2026-12-12.*JR2027\.zip"
    ) as raised:
        convert(path(), from_date="today-1", today="2026-12-24", **filters)
    assert "filter" not in str(raised.value)


def test_a_year_newer_than_the_bundled_tables_is_told_once_with_the_remedy(
    write, stations, tmp_path
):
    def told(year, *options):
        trains = (path(days=f"{year}-06-01", core=core, year=year) for core in "AB")
        words = "convert", write(*trains), "-o", tmp_path / str(year), "--stations", stations
        return command(*words, "--jobs", 1, *options).output

    assert told(2027).count("bundled_tables_old") == 1
    assert "--codelists" in told(2027)
    assert "bundled_tables_old" not in told(2026)
    lists = write(files={"SeznamLinky.xml": '<R><Linky Kod="9" Znacka="R9"/></R>'})
    assert "bundled_tables_old" not in told(2027, "--codelists", lists)


@pytest.mark.parametrize(
    ("code", "name", "lat"),
    [
        ("CZ34273", "Ostrava-Zábřeh", "49.79561"),
        ("CZ54101", "Lipovka", "50.18403"),
        ("CZ58689", "Děčín východ dolní nádraží", "50.77575"),
    ],
)
def test_stations_that_the_plan_of_2026_lacks_are_bundled(convert, code, name, lat):
    result = convert(path([at("A", "08:00"), at(name, "14:00", code=code)]))
    assert result.gtfs.stations[code]["stop_lat"] == lat


def test_a_path_after_two_changes_of_label_has_the_last_label(convert, write):
    rows = (
        '<Linky Kod="9999" Znacka="R10" PlatnostDo="2026-02-28"/>'
        '<Linky Kod="9999" Znacka="R11" PlatnostOd="2026-03-01" PlatnostDo="2026-04-30"/>'
        '<Linky Kod="9999" Znacka="R12" PlatnostOd="2026-05-01"/>'
    )
    result = convert(path(line=9999), codelists=write(files={"SeznamLinky.xml": kadr_reply(rows)}))
    assert result.gtfs.column("routes", "route_short_name") == ["R12"]
