"""What Greenlight, the EU's validator, and the annotations of the EPIP schema ask for."""

import pytest

from tests.support import shared as data
from tests.support.messages import STATIONS_CSV, at, note, path

WITH_BUS = path([at("A", "08:00"), at("B", "08:10/08:13", bus=1), at("C", "08:30")])


@pytest.fixture
def netex(convert):
    schema = (
        data.shared(data.SCHEMA) / "NeTEx_publication_EPIP.xsd"
        if data.present(data.SCHEMA)
        else None
    )
    return lambda *messages, **options: convert(*messages, netex_schema=schema, **options).netex


def test_every_passing_time_has_an_id_of_its_own(netex):
    feed = netex(path(), path("A 09:00, B 09:10, C 09:20", core="PATH2", number=3))
    assert feed.find("//n:TimetabledPassingTime/@id") == [
        f"CZ:cis2gtfs:TimetabledPassingTime:0054_PATH{n}_00_2026_1-{call}"
        for n in (1, 2)
        for call in (1, 2, 3)
    ]


def test_a_main_part_is_not_to_be_looked_up_among_the_couples(netex):
    refs = netex(path(parameters=[note(17, "A", "B")])).find("//n:MainPartRef")
    assert [(ref.get("version"), ref.get("versionRef")) for ref in refs] == [(None, "1")] * 2


def test_the_stop_point_of_a_distant_twin_is_at_its_station_and_its_quay_is_not(netex, tmp_path):
    (stations := tmp_path / "twin.csv").write_text(f"{STATIONS_CSV}CZ91000,B,50.002,15.21\n")
    twin = path([at("B", "09:00", code="CZ91000"), at("C", "09:10")], core="TWIN", number=3)
    feed, found = (
        netex(path(), twin, stations=[stations]),
        "//n:{}[contains(@id, '91000')]//n:Latitude/text()",
    )
    assert set(feed.find(found.format("ScheduledStopPoint"))) == {"50.000000"}
    assert set(feed.find(found.format("Quay"))) == {"50.002000"}


def test_places_state_their_type_and_mode(netex):
    feed = netex(WITH_BUS)
    types = feed.find("//n:StopPlace/n:placeTypes/n:TypeOfPlaceRef/@ref")
    assert types == ["epip:monomodal_stop_place"] * len(feed.find("//n:StopPlace"))
    for stop, quay, point in (
        ("train", "railPlatform", "railStation"),
        ("bus", "busStop", "onstreetBus"),
    ):
        of_stop = f"//*[contains(@id, 'CZ90002_{stop}')]"
        assert set(feed.find(f"{of_stop}/n:QuayType/text()")) == {quay}
        assert set(feed.find(f"{of_stop}/n:StopType/text()")) == {point}
