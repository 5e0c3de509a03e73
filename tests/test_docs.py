"""The docs and the examples say what the product does."""

import json
import re
import runpy
from dataclasses import fields

import pytest

from cis2gtfs import Settings
from cis2gtfs.cli import cli
from tests.support.shared import EXAMPLES, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("[dem]*/*.md")])


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


@pytest.fixture
def example(convert):
    settings = Settings.from_file(EXAMPLES / "cis2gtfs.toml")
    return convert(
        inputs=EXAMPLES / "timetable", settings=settings, stations=[EXAMPLES / "stations.csv"]
    )


def test_the_table_of_findings_is_current():
    page = runpy.run_path(ROOT / "scripts/findings_page.py")["page"]()
    assert text("docs/findings.md") == page, "run python scripts/findings_page.py"


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall("(?m)^#+ (.*)", text(linked).lower())
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_every_option_and_setting_is_documented():
    manual = "".join(map(text, PAGES))
    options = {p.opts[-1] for command in cli.commands.values() for p in command.params}
    assert [name for name in options if name[0] == "-" and name not in manual] == []
    names = [field.name for field in fields(Settings)]
    page = text("docs/configuration.md").replace("-", "_")
    assert [name for name in names if name not in page] == []


def test_every_key_of_the_report_and_every_gtfs_column_is_documented(example):
    assert [key for key in example.report if f"`{key}`" not in text("docs/report.md")] == []
    columns = {column for rows in example.gtfs.tables.values() for column in rows[0]}
    assert [column for column in columns if f"`{column}`" not in text("docs/gtfs.md")] == []


def test_the_example_shows_what_its_readme_promises(example):
    def trains(day):
        return sorted(
            (trip["trip_short_name"].split()[1], example.gtfs.mode(trip))
            for trip in example.trips
            if day in example.gtfs.days(trip)
        )

    assert not example.warnings
    assert ("801", "rail") in trains("2026-12-23")
    assert ("801", "rail") not in trains("2026-12-24")
    assert ("801", "bus") in trains("2027-03-06")
    assert "3" in example.gtfs.column("stop_times", "pickup_type")
    assert max(example.gtfs.column("stop_times", "arrival_time")) > "24"


def test_the_otp_pattern_puts_all_files_in_one_group(example):
    (feed,) = json.loads(text("examples/otp-netex/build-config.json"))["transitFeeds"]
    names = [name for name, _ in example.netex.files()]
    assert len({re.fullmatch(feed["groupFilePattern"], name)[1] for name in names}) == 1


def test_the_example_runs_on_its_network(convert):
    result = convert(
        inputs=EXAMPLES / "timetable",
        stations=[EXAMPLES / "stations.csv"],
        rail_network=EXAMPLES / "rail-network.geojson",
    )
    assert result.report["track"]["on_track"] > 10
    assert all(detail.endswith("abroad") for detail in result.details("section_straight"))


@pytest.mark.parametrize("name", ["README.md", "README.cs.md"])
def test_no_command_of_the_readme_names_a_year(name):
    commands = "".join(re.findall(r"(?s)```sh(.*?)```", text(name)))
    assert commands and not re.findall(r"20\d\d", commands)
