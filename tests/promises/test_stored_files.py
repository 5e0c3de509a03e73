"""What a user stored with a release opens, whole."""

from tests.support.running import Output, command


def test_the_download_folder(convert, stored):
    result = convert(inputs=stored / "data", stations=[], today="2026-02-02")
    assert result.on("2026-06-01") == ["A 08:00, B 08:11, C 08:20", "C 12:00, D 12:10"]
    assert result.on("2026-06-02") == []
    assert result.on("2026-06-03") == ["A 09:00, C 09:20"]
    assert "S99" in result.gtfs.column("routes", "route_short_name")
    assert all(check["ran"] for check in result.report["checks"])
    assert "download_incomplete" not in result.counts


def test_the_configuration_and_every_table_of_the_mappings(stored):
    run = command("convert", stored / "data", "--config", stored / "cis2gtfs.toml")
    assert run.exit_code == 0, run.output
    result = Output(stored / "feed")
    feed = result.gtfs
    assert not result.warnings
    assert result.on("2026-06-05")[1:] == ["Áčko 10:00, B 10:10", "B 10:10, C 10:30"]
    assert result.on("2026-06-07") == []
    assert feed.stops["CZ90002"]["stop_lat"] == "50.001"
    assert feed.column("agency", "agency_name") == ["Naše dráha"]
    assert feed.column("feed_info", "feed_contact_email") == ["data@example.org"]
    assert "Example Open Data (CC BY 4.0)" in feed.column("attributions", "organization_name")
    train, bus = (feed.trips[f"0054_OWN_00_2026_{leg}"] for leg in (1, 2))
    assert (train["trip_short_name"], train["trip_headsign"]) == ("Vlak 5003", "Centrum")
    assert bus["bikes_allowed"] == "1"
    assert list(feed.route(train).values())[2:] == ["S99", "Naše linka", "103", "ABCDEF", "010101"]
    assert feed.route(bus)["route_long_name"] == "Bus Naše linka"
    assert "NAS 1" in result.netex.find("//n:TariffZone/n:Name/text()")


def test_what_the_second_release_added_to_the_stored_files(later):
    second = later("414620a")
    assert command("convert", "data", "--config", "second.toml").exit_code == 0
    feed = Output(second / "feed").gtfs
    assert feed.stops["CZ90002"]["wheelchair_boarding"] == "1"
    assert "Naše mapa" in feed.column("attributions", "organization_name")


def test_what_the_third_release_added_to_the_stored_files(later):
    third = later("b88166e")
    assert command("convert", "data", "more", "--config", "third.toml").exit_code == 0
    result = Output(third / "feed")
    assert not result.warnings
    route = result.gtfs.route(result.gtfs.trips["0054_SHORT_00_2026_1"])
    assert list(route.values())[2:] == ["S7", "Naše krátká linka", "2", "123456", "FFFFFE"]
    assert '<html lang="cs">' in (third / "feed/report.html").read_text("utf-8")
    assert result.report["changes"]["summary"]["added"] == 2


def test_what_the_fourth_release_added_to_the_stored_files(later):
    fourth = later("06b2463")
    assert command("convert", "data", "more", "--config", "fourth.toml").exit_code == 0
    result = Output(fourth / "feed")
    feed = result.gtfs
    assert not result.warnings
    assert (feed.stops["U1"]["stop_code"], feed.stops["U1_train"]["zone_id"]) == ("AAA", "101")
    assert list(feed.tables["agency"][0].values())[5:] == [
        "+420 123 456 789",
        "info@example.org",
        "https://example.org/fares",
    ]
    assert feed.trips["0054_EXTRA_00_2026_1"]["route_id"] == "L9999_1154_rail"
    assert feed.column("licenses", "license_spdx_id") == ["ODbL-1.0"]
    assert "Naše upozornění" in result.netex.find("//n:Notice/n:Text/text()")
    assert "CZ:KRAJ:StopPlace:U1" in result.netex.find("//@id")
