import pytest

from tests.support.messages import WEEK, at, path

WEST, EAST = "Os-CZ90001-CZ90003_1154_rail", "Os-CZ90003-CZ90005_1154_rail"
LINE, BUSES = "L5_1154_rail", EAST.replace("rail", "bus")
MESSAGES = [
    path("A 08:00, C 08:20", WEEK, "1WEST"),
    path("C 09:00, D 09:10, E 09:20", WEEK, "2EAST", number=3),
    path([at("C", "09:00", bus=1), at("E", "09:40")], core="3BUS", replaces="2EAST"),
    path("F 10:00, G 10:10", WEEK, "4LINE", number=5, line=5),
    path("G 11:00, H 11:10", WEEK, "5OTHER", number=7, line=5, operator="3189"),
]
UNMOVED = [WEST, EAST, BUSES, LINE, "L5_3189_rail"]


@pytest.fixture
def with_rows(convert, write):
    def with_rows(*rows):
        table = "\n".join(["code,same_as,label", *rows])
        return convert(*MESSAGES, mappings=write(files={"routes.csv": table}))

    return with_rows


def test_the_trips_and_their_buses_move_to_the_target(with_rows):
    result = with_rows(f"{WEST},,S2", f"{EAST},{WEST.lower()}")
    bus = WEST.replace("rail", "bus")
    assert result.gtfs.column("trips", "route_id")[:3] == [WEST, WEST, bus]
    assert result.gtfs.routes[WEST]["route_short_name"] == "S2"
    assert (len(list(result.netex.files())), result.warnings) == (4, set())


def test_a_chain_may_end_at_a_line_which_keeps_its_look(with_rows):
    feed = with_rows(f"{EAST},{WEST}", f"{WEST},{LINE}").gtfs
    assert feed.column("trips", "route_id")[:4] == [LINE, LINE, "L5_1154_bus", LINE]
    assert {route["route_short_name"] for route in feed.routes.values()} == {"Ex5"}
    assert feed.routes[LINE]["route_color"] == "00753A"


def test_a_bus_route_with_a_row_of_its_own_stays(with_rows):
    feed = with_rows(f"{EAST},{WEST}", f"{BUSES},,X1").gtfs
    assert feed.column("trips", "route_id")[:3] == [WEST, WEST, BUSES]


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ([f"{EAST},L6_1154_rail"], "unknown route L6_1154_RAIL"),
        ([f"{EAST},L5_3189_rail"], "L5_3189_rail, which has another operator or mode"),
        ([f"{EAST},{BUSES}"], "another operator or mode"),
        ([f"{EAST},{EAST}"], "circle"),
        ([f"{WEST},{EAST}", f"{EAST},{WEST}"], "circle"),
    ],
)
def test_a_target_that_cannot_be_followed(with_rows, rows, told):
    result = with_rows(*rows)
    assert result.gtfs.column("trips", "route_id") == UNMOVED
    example = result.examples("route_not_moved")[0]
    assert example["file"].endswith("routes.csv")
    assert example["detail"].startswith("line 2: ") and told in example["detail"]
