"""Which track a train is drawn on."""

import os

import pytest

from cis2gtfs import ConversionError
from cis2gtfs.base.workers import in_own_process
from cis2gtfs.track import shapes
from tests.support import shared as data
from tests.support.messages import at, path
from tests.support.networks import CURVY, geojson, length, near, same_line, shape

STRAIGHT = [near("A"), near("B"), near("C")]


def distances(result):
    return [int(metres) for metres in result.gtfs.column("stop_times", "shape_dist_traveled")]


def test_the_shape_and_the_distances_follow_the_track(on_network):
    result = on_network([CURVY], validate=True)
    assert same_line(shape(result), CURVY)
    assert distances(result) == pytest.approx([0, length(CURVY[:3]), length(CURVY)], abs=5)
    along = [int(metres) for metres in result.gtfs.column("shapes", "shape_dist_traveled")]
    assert along[::2] == distances(result)
    assert result.report["track"] == {"sections": 2, "on_track": 2, "straight": 0}


def test_the_way_back(on_network):
    assert same_line(shape(on_network([CURVY], path("C 08:00, B 08:10, A 08:20"))), CURVY[::-1])


def test_netex_has_the_same_line_for_each_hop(on_network):
    schema = (
        data.shared(data.SCHEMA) / "NeTEx_publication_EPIP.xsd"
        if data.present(data.SCHEMA)
        else None
    )
    result = on_network([CURVY], validate=True, netex_schema=schema)
    hops = result.netex.find("//n:ServiceLink")
    for link, line in zip(hops, (shape(result)[:3], shape(result)[2:]), strict=True):
        written = list(map(float, link.findtext(".//{*}posList").split()))
        assert written == [value for lon, lat in line for value in (lat, lon)]
        assert int(link.findtext("{*}Distance")) == pytest.approx(length(line), abs=5)


def test_the_nearest_line_may_be_the_wrong_one(on_network):
    main = [near("A"), near("B", 0, 80), near("C")]
    other = [near("B", -900, -900), near("B"), near("B", 900, -900)]
    assert same_line(shape(on_network([main, other])), main)


@pytest.mark.parametrize("gap", [-12, 0, 12])
def test_lines_meet_without_sharing_a_vertex(on_network, gap):
    branch = [near("C", 0, gap), near("C", 2000, 600), near("X")]
    result = on_network([[near("A"), near("E")], branch], path("A 08:00, X 08:30"))
    assert result.report["track"]["straight"] == 0
    assert distances(result)[1] == pytest.approx(length([near("A"), *branch]), abs=40)


def test_lines_that_only_cross_are_a_bridge(on_network):
    crossing = [near("C", -3000, -900), near("X")]
    result = on_network([[near("A"), near("E")], crossing], path("A 08:00, X 08:30"))
    assert result.report["track"]["straight"] == 1


def test_a_train_goes_round_rather_than_reverse_at_a_junction(on_network):
    beyond = near("B", 300)
    sharp = [beyond, near("B", -200, 60), near("B", -1000, 600)]
    chord = [near("B", -900), near("B", -300, 10), near("B", 400, 300), near("B", 400, 700)]
    loop = [*chord, near("B", -100, 850), near("B", -600, 650), sharp[-1]]
    points = [at("A", "08:00"), at("Z", "08:20", code="CZ90099")]
    lon, lat = sharp[-1]
    result = on_network(
        [[near("A"), chord[0], beyond, near("C")], sharp, loop],
        path(points),
        more={"CZ90099": (lat, lon)},
    )
    assert length([near("A"), *sharp]) < length([near("A"), *loop])
    assert distances(result)[1] == pytest.approx(length([near("A"), *loop]), abs=10)


def test_a_train_reverses_at_its_station(on_network):
    junction = near("E", -900)
    lines = [
        [near("D"), junction, near("E"), near("F")],
        [junction, near("E", -2000, 300), near("X")],
    ]
    result = on_network(lines, path("D 08:00, E 08:10/08:15, X 08:25"))
    assert same_line(shape(result), [near("D"), near("E"), *lines[1]])


def test_the_direction_carries_through_a_point_that_is_passed(on_network):
    """The point is nearest to a dead end, from which the train would have to back out."""
    spur = [near("B", -100, 60), near("B", -50, 45), near("B")]
    main = [near("A"), spur[0], near("C")]
    points = [at("A", "08:00"), at("B", "08:05", ""), at("C", "08:10")]
    assert distances(on_network([main, spur], path(points)))[1] == pytest.approx(
        length(main), abs=5
    )


@pytest.mark.parametrize(("arrival", "straight"), [("08:02", 1), ("08:20", 0)])
def test_a_way_too_long_for_its_running_time(on_network, arrival, straight):
    detour = [near("A"), near("A", 0, 6000), near("B", 0, 6000), near("B")]
    result = on_network([detour], path(f"A 08:00, B {arrival}"))
    assert same_line(shape(result), STRAIGHT[:2] if straight else detour)
    assert result.counts.get("section_straight", 0) == straight


def test_sections_off_the_network_are_straight_and_on_the_map(on_network):
    result = on_network([CURVY], path("Q 07:50, A 08:00, B 08:10, C 08:20, D 08:30"), validate=True)
    assert same_line(shape(result), [near("Q"), *CURVY, near("D")])
    assert [detail.split(": ")[1] for detail in result.details("section_straight")] == [
        "it lies abroad",
        "one of its ends is not near any track",
    ]
    assert [s["on_track"] for s in result.report["sections"]] == [False, True, True, False]
    assert '<path class="straight"' in (result.folder / "report.html").read_text("utf-8")


def test_a_bus_is_never_on_the_rails(on_network):
    result = on_network([CURVY], path(), path(core="BUS", number=7, bus=1), validate=True)
    for trip in result.trips:
        assert same_line(
            shape(result, trip), STRAIGHT if result.gtfs.mode(trip) == "bus" else CURVY
        )
    assert len(result.trips) == 2


def test_straight_is_as_without_a_network(on_network, convert):
    assert on_network("junk", shapes="straight").feeds == convert(path(), validate=False).feeds


def test_no_shapes(on_network):
    result = on_network([CURVY], shapes="none", validate=True)
    assert not result.gtfs.tables["shapes"]
    assert {
        *result.gtfs.column("trips", "shape_id"),
        *result.gtfs.column("stop_times", "shape_dist_traveled"),
    } == {""}
    assert not result.netex.find("//n:ServiceLink")


def test_the_network_of_a_download_folder_is_found_and_never_blocks(convert):
    found = convert(path(), files={"reference/any.geojson": geojson(CURVY)}, jobs=2)
    assert same_line(shape(found), CURVY)
    broken = convert(path(), files={"reference/any.geojson": "{"}, validate=False)
    assert same_line(shape(broken), STRAIGHT)
    assert "network_unreadable" in broken.warnings


@pytest.mark.parametrize("off", [120, 300, 700])
@pytest.mark.parametrize(
    "points", ["A 08:00, B 08:10, C 08:20", "B 08:10, C 08:20", "A 08:00, B 08:10"]
)
def test_the_line_bends_gently_to_a_stop_that_is_off_the_track(on_network, off, points):
    track = [near("A"), near("B", -3000, off), near("B", 3000, off), near("C")]
    result = on_network([track], path(points), validate=True)
    line, along = shape(result), result.gtfs.column("shapes", "shape_dist_traveled")
    for call in result.gtfs.tables["stop_times"]:
        stop = result.gtfs.stops[call["stop_id"]]
        assert [float(stop["stop_lon"]), float(stop["stop_lat"])] == near(stop["stop_name"])
        drawn = line[along.index(call["shape_dist_traveled"])]
        assert length([drawn, near(stop["stop_name"])]) < 100
    assert distances(result)[-1] == pytest.approx(length(track) * points.count(",") / 2, rel=0.02)
    # No corner: the way round a point is hardly longer than the way past it.
    for a, b, c in zip(line, line[1:], line[2:], strict=False):
        assert length([a, b, c]) < 1.03 * length([a, c])


def test_the_line_stays_on_the_track_where_the_train_only_passes(on_network):
    track = [near("A"), near("B", 0, 300), near("C")]
    points = [at("A", "08:00"), at("B", "08:05", ""), at("C", "08:10")]
    line = shape(on_network([track], path(points)))
    assert min(length([point, near("B")]) for point in line) > 290


def test_the_longest_running_time_of_any_path_counts(on_network):
    detour = [near("A"), near("A", 0, 6000), near("B", 0, 6000), near("B")]
    slow = path([at("A", "08:00", track="1"), at("B", "08:20")])
    quick = path(
        [at("A", "09:00", track="2"), at("B", "09:02")],
        core="QUICK",
        number=3,
        created="2026-02-01T10:00:00",
    )
    for tracks in False, True:
        assert same_line(shape(on_network([detour], slow, quick, tracks=tracks)), detour)


def test_a_worker_that_is_killed_is_no_fault_of_the_network(convert, monkeypatch):
    monkeypatch.setattr(shapes, "in_own_process", lambda *_: in_own_process(os._exit, 9))
    with pytest.raises(ConversionError, match="A worker process died") as caught:
        convert(path(), files={"reference/any.geojson": geojson(CURVY)}, jobs=2)
    assert "network_unreadable" not in [
        finding["code"] for finding in caught.value.report["findings"]
    ]
