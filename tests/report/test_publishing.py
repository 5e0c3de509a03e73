"""What the report tells a publisher or a regional organiser."""

import pytest

from tests.support.messages import at, path, system

TO_GERMANY = path(
    [at("Děčín", "08:00", code="CZ55659"), at("Bad Schandau", "08:20", code="DE10533")]
)


def page(result):
    return " ".join((result.folder / "report.html").read_text("utf-8").split())


def test_it_lists_only_the_sources_that_the_feed_used(convert):
    assert [source["id"] for source in convert(path()).report["sources"]] == ["timetable", "own"]
    report = convert(TO_GERMANY).report
    credits = {source["id"]: source["credit"] for source in report["sources"]}
    assert list(credits) == ["timetable", "wikidata", "db-infrago", "openstreetmap"]
    assert (credits["wikidata"], credits["db-infrago"]) == ("", "DB InfraGO AG (CC BY 4.0)")
    assert {k: n for k, n in report["station_sources"].items() if n} == {
        "wikidata": 1,
        "bundled_abroad": 1,
    }


@pytest.mark.parametrize(
    ("message", "licence", "warned"),
    [(TO_GERMANY, "CC0 1.0", True), (TO_GERMANY, "ODbL", False), (path(), "CC0", False)],
    ids=["credit owed", "other licence", "none owed"],
)
def test_cc0_is_doubted_when_a_source_asks_for_credit(convert, message, licence, warned):
    result = convert(message, licence=licence, strict=True)
    assert ("licence_needs_credit" in result.warnings) == warned
    assert "cis2gtfs" not in str(result.gtfs.tables["attributions"])


def test_it_names_the_keys_that_are_unset(convert):
    result = convert(path(), publisher_name="Kraj", licence="ODbL")
    assert [own["key"] for own in result.report["unset"]] == ["publisher-url", "contact-email"]
    assert "The feed names no contact" in page(result) and "csvRowNumber" not in page(result)


def test_it_says_what_it_covers_and_shows_the_codes_of_lines(convert):
    result = convert(path(line=20, parameters=[system(11)]), ids=["PID"], operators=["1154"])
    assert (
        "The timetable covers the integrated system PID, the trains of České dráhy, from 2026-06-01"
        in page(result)
    )
    assert [line["code"] for line in result.report["lines"]] == ["20"]
