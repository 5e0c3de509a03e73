"""Changes are told by the stretch and the days that they share."""

from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.compare.conftest import JUNE
from tests.compare.diff.test_diff import diff
from tests.support.generated import seeded
from tests.support.messages import POSITIONS, at, cancellation, path
from tests.support.running import command

DAY, LATER = "2026-06-03", "2026-06-20"


def train(number, way, days=JUNE, late=0, **options):
    """It calls at those stations, ten minutes for each letter. A small letter is left by bus."""

    def time(name):
        minutes = 10 * abs(ord(name.upper().replace("X", "E")) - ord(way[0].upper())) + late
        return f"{number + minutes // 60:02}:{minutes % 60:02}"

    points = [at(n.upper(), time(n), bus=1 if n.islower() else None) for n in way]
    return path(points, days, options.pop("core", f"T{number}"), number=number, **options)


_CORES = count()


def instead(number, way, days=DAY, late=0):
    return train(number, way, days, late, core=f"R{next(_CORES)}", replaces=f"T{number}")


def cancelled(number, days=DAY, section=None):
    return cancellation(days, f"T{number}", section and tuple(section))


@pytest.fixture
def headings(feeds):
    def headings(ways, *changes, today="2026-06-01"):
        base = [train(number, way) for number, way in enumerate(ways.split(), 1)]
        answer = diff(*feeds(*changes, base=base), "--today", today)
        return [group["text"] for group in answer["groups"]]

    return headings


def test_a_closure_has_the_ends_of_the_section_that_no_train_runs_on(headings):
    """No change has those ends: two trains turn at D, and the express calls at neither."""
    changes = instead(1, "ABcD"), instead(2, "dEFG"), instead(3, "aG"), cancelled(4)
    assert headings("ABCD DEFG AG ABCDEFG ABC EFG", *changes) == [
        f"C – E, {DAY}: 1 train cancelled, 3 trains replaced by buses"
    ]


def test_a_diverted_express_belongs_to_the_closure_that_delays_it(headings):
    diverted = path("A 04:00, G 05:20, H 05:30", DAY, "DIVERTED", replaces="T4", number=4)
    buses = [instead(n, "ABcdEFG") for n in (1, 2, 3)]
    assert headings("ABCDEFG ABCDEFG ABCDEFG AGH", diverted, *buses) == [
        f"C – E, {DAY}: 3 trains replaced by buses, 1 train retimed"
    ]


@pytest.mark.parametrize("others", ["", "ABCDEFGH"], ids=["closed", "some trains run"])
def test_a_long_distance_train_does_not_chain_two_closures(headings, others):
    changes = [cancelled(n) for n in (1, 2, 3, 4, 5, 7)]
    found = headings(
        f"ABC ABC ABC FGH FGH ABCDEFGH ABCDEFGH CDEF {others}", *changes, instead(6, "abCDEfgH")
    )
    assert found == [
        f"A – C, {DAY}: 4 trains cancelled, 1 train replaced by a bus",
        f"F – H, {DAY}: 2 trains cancelled, 1 train replaced by a bus",
    ]


def test_the_gap_that_two_trains_leave_is_no_closure(headings):
    assert headings("ABCD ABCD ABC", cancelled(1), cancelled(2)) == [
        f"A – D, {DAY}: 2 trains cancelled"
    ]
    assert headings("ABCD ABCD ABCD ABC", *map(cancelled, (1, 2, 3))) == [
        f"C – D, {DAY}: 3 trains cancelled"
    ]


def test_a_closure_with_a_branch_is_named_by_its_furthest_ends(headings):
    assert headings("ABCD DEFG DX", *map(cancelled, (1, 2, 3))) == [
        f"A – G, {DAY}: 3 trains cancelled"
    ]


def test_other_days_and_a_single_shared_station_make_another_group(headings):
    changes = cancelled(1), cancelled(2, LATER), cancelled(3), cancelled(4)
    assert headings("ABC ABC CDE CBA ABCDE", *changes) == [
        f"A – C, {DAY}: 2 trains cancelled",
        f"C – E, {DAY}: 1 train cancelled",
        f"A – C, {LATER}: 1 train cancelled",
    ]


def test_a_change_wholly_on_the_stretch_of_a_group_belongs_to_it(headings):
    changes = cancelled(1), cancelled(2), instead(3, "aB"), instead(4, "DE", late=5)
    ways = "ABCDEFGH ABCDEFGH AB DE ABCDEFGH"
    assert headings(ways, *changes) == [
        f"A – H, {DAY}: 2 trains cancelled, 1 train replaced by a bus, 1 train retimed"
    ]


def test_a_train_brings_its_other_days_along_only_if_they_are_few(headings):
    closure = [cancelled(n, "2026-06-03..2026-06-04") for n in (1, 2)]
    night, summer = cancelled(3, "2026-06-02..2026-06-03"), cancelled(4, "2026-06-02..2026-06-09")
    assert headings("BC BC ABC ABCD ABCD", *closure, night, summer) == [
        "B – C, 2026-06-02 to 2026-06-04: 4 trains cancelled",
        "A – D, 2026-06-05 to 2026-06-09: 1 train cancelled",
    ]


def test_the_worst_comes_first_and_the_past_last(headings):
    changes = [
        cancelled(1, "2026-06-02"),
        *(instead(n, "AB", "2026-06-10", late=2) for n in (2, 3)),
        train(9, "GH", "2026-06-11"),
        instead(4, "eF", "2026-06-12"),
        instead(5, "AC", "2026-06-13"),
        instead(6, "GH", "2026-06-05", late=1),
    ]
    assert headings("AB AB AB EF ABC GH", *changes, today="2026-06-05") == [
        "B, 2026-06-13: 1 train skips stops",
        "E – F, 2026-06-12: 1 train replaced by a bus",
        "G – H, 2026-06-11: 1 train added",
        "A – B, 2026-06-10: 2 trains retimed",
        "A – B, 2026-06-02: 1 train cancelled",
        "1 train retimed by a minute or less",
    ]


def test_the_text_has_each_train_under_its_group_and_only_counts_a_minute(feeds):
    changes = instead(1, "aBC"), cancelled(2, section="AB"), instead(3, "ABC", late=1)
    both = [feed.folder for feed in feeds(*changes, base=[train(n, "ABC") for n in (1, 2, 3)])]
    assert command("diff", *both).stdout.splitlines()[1:] == [
        "",
        f"== A – B, {DAY}: 1 train cut short, 1 train replaced by a bus",
        f"Os 2 (A 02:00 – C): cut short, not running A – B. On {DAY}.",
        f"Os 1 (A 01:00 – C): replaced by a bus A – B. On {DAY}.",
        "",
        "== 1 train retimed by a minute or less",
    ]
    czech = command("diff", *both, "--language", "cs").stdout
    assert "== A – B, 3. 6. 2026: 1 zkrácený vlak, 1 vlak nahrazený autobusem" in czech.replace(
        "\xa0", " "
    )
    group, slight = diff(*both)["groups"]
    assert (group["from"], group["to"], group["when"], group["trains"]) == ("A", "B", DAY, 2)
    assert group["summary"] == {"cut_short": 1, "replaced_by_bus": 1}
    assert group["sections"] == [[[50.0, 15.14], [50.0, 15.21]]]
    assert (slight.keys(), slight["trains"], slight["entries"]) == (group.keys(), 1, [])


_WAYS = "ABCDEFGH", "HGFE", "ACH", "ABC", "DEF", "BCDX"
_CHANGE = st.tuples(st.sampled_from(["gone", "bus", "late", "skips"]), st.integers(3, 5))


@seeded(12)
@given(st.dictionaries(st.integers(1, len(_WAYS)), _CHANGE, min_size=1))
def test_every_changed_train_is_in_a_group(feeds, chosen):
    changes = []
    for number, (kind, last) in chosen.items():
        way, days = _WAYS[number - 1], f"{DAY}..2026-06-0{last}"
        way = {"bus": way[:2].lower() + way[2:], "skips": way[0] + way[2:]}.get(kind, way)
        late = 5 * (kind == "late")
        changes += [cancelled(number, days) if kind == "gone" else instead(number, way, days, late)]
    base = [train(n, way) for n, way in enumerate([*_WAYS, "AB"], 1)]
    groups = diff(*feeds(*changes, base=base))["groups"]
    listed = [{entry["train"] for entry in group["entries"]} for group in groups]
    assert set().union(*listed) == {f"Os {number}" for number in chosen}
    assert [group["trains"] for group in groups] == list(map(len, listed))


def test_the_report_counts_the_trains_that_it_does_not_list(convert, tmp_path, monkeypatch):
    for limit in "_GROUPS_WITH_ENTRIES", "_ENTRIES_OF_A_GROUP", "EXAMPLES_KEPT":
        monkeypatch.setattr(f"cis2gtfs.publish.changes.{limit}", 1)
    base = [train(n, way) for n, way in enumerate(["AB", "AB", "GH"], 1)]
    convert(*base, output=tmp_path / "out", format="gtfs")
    result = convert(*base, *map(cancelled, (1, 2, 3)), output=tmp_path / "out", format="gtfs")
    changes = result.report["changes"]
    assert (changes["total"], len(changes["trains"])) == (3, 1)
    assert [(g["trains"], len(g["entries"])) for g in changes["groups"]] == [(2, 1), (1, 0)]
    assert (result.folder / "report.html").read_text("utf-8").count("And 1 more.") == 2


def test_the_kinds_come_in_the_order_of_their_harm(feeds):
    """Each kind has a day of its own. Among equals, the earlier day comes first."""
    on_request = path([at("A", "10:00"), at("B", "10:10", "0030"), at("C", "10:20")], JUNE, "T10")
    base = [*(train(n, "ABC") for n in (1, 2, 3, 4, 6, 9, 11)), train(7, "AC"), train(8, "aBC")]
    changes = {
        "renumbered": lambda day: [
            cancelled(11, day),
            train(11, "ABC", day, core="TWIN").replace("Number>11<", "Number>77<"),
        ],
        "boarding_changed": lambda day: [
            path("A 10:00, B 10:10, C 10:20", day, "STOPS", replaces="T10")
        ],
        "retimed": lambda day: [instead(9, "ABC", day, late=2)],
        "train_again": lambda day: [instead(8, "ABC", day)],
        "stops_added": lambda day: [instead(7, "ABC", day)],
        "extended": lambda day: [instead(6, "ABCD", day)],
        "added": lambda day: [train(5, "ABC", day)],
        "replaced_by_bus": lambda day: [instead(4, "aBC", day)],
        "stops_skipped": lambda day: [instead(3, "AC", day)],
        "cut_short": lambda day: [cancelled(2, day, "AB")],
        "cancelled": lambda day: [cancelled(1, day)],
    }
    ranks = (
        "cancelled cut_short stops_skipped",
        "replaced_by_bus",
        "added extended stops_added train_again",
        "retimed",
        "boarding_changed renumbered",
    )
    for step in 1, -1:
        expected = [kind for rank in ranks for kind in rank.split()[::step]]
        by_day = [kind for rank in reversed(ranks) for kind in rank.split()[::step]]
        made = [m for n, kind in enumerate(by_day, 10) for m in changes[kind](f"2026-06-{n}")]
        answer = diff(*feeds(*made, base=[*base, on_request]), "--today", "2026-06-01")
        assert [kind for group in answer["groups"] for kind in group["summary"]] == expected


def test_a_train_and_a_group_each_count_by_the_worst_that_they_have(headings):
    changes = instead(1, "AC", LATER, late=5), instead(2, "ABC", LATER, late=5), instead(3, "gH")
    assert headings("ABC ABC GH", *changes) == [
        f"B, {LATER}: 1 train skips stops, 1 train retimed",
        f"G – H, {DAY}: 1 train replaced by a bus",
    ]


def test_a_group_that_ends_today_is_not_past(headings):
    changes = cancelled(1), instead(2, "gH", LATER)
    assert headings("AB GH", *changes, today=DAY)[0] == f"A – B, {DAY}: 1 train cancelled"


@pytest.mark.parametrize(
    ("times", "listed"),
    [
        ("A 00:59, B 01:10, C 01:21", 0),
        ("A 01:00:30, B 01:10, C 01:21:01", 1),
        ("A 00:58:59, B 01:10, C 01:20:30", 1),
        ("A 01:01, C 01:21", 1),
    ],
)
def test_only_a_train_that_moves_by_a_minute_and_no_more_is_left_unlisted(feeds, times, listed):
    moved = path(times, DAY, "MOVED", replaces="T1", number=1)
    (group,) = diff(*feeds(moved, base=[train(1, "ABC")]))["groups"]
    assert (group["trains"], group["total"], len(group["entries"])) == (1, listed, listed)


@pytest.mark.parametrize(("way", "groups"), [("GHX", 2), ("FGHX", 1)])
def test_a_change_must_touch_a_third_of_a_long_stretch(feeds, way, groups):
    """The stretch has nine stations, from Q to H."""
    long = [at(name, f"08:0{n}") for n, name in enumerate("QABCDEFGH")]
    base = [path(long, JUNE, f"T{n}", number=n) for n in (1, 2, 3)]
    other = [at(name, f"09:0{n}") for n, name in enumerate(way)]
    base += [path(other, JUNE, f"T{n}", number=n) for n in (4, 5)]
    assert len(diff(*feeds(*map(cancelled, (1, 2, 4)), base=base))["groups"]) == groups


def test_two_stations_of_a_closure_are_enough_to_belong_to_it(headings):
    changes = [*map(cancelled, (1, 2, 3)), instead(4, "cDX")]
    assert headings("ABCD ABCD ABCD CDX", *changes) == [
        f"A – D, {DAY}: 3 trains cancelled, 1 train replaced by a bus"
    ]


@pytest.mark.parametrize(
    "third", [cancelled(3, LATER), instead(3, "ABC", late=5)], ids=["another day", "it runs"]
)
def test_the_third_train_of_a_closure_must_be_lost_on_its_days(feeds, third):
    base = train(1, "ABCDE"), train(2, "ABCDE"), train(3, "ABC"), train(4, "ABC")
    answer = diff(*feeds(cancelled(1), cancelled(2), third, base=base), "--today", DAY)
    assert (answer["groups"][0]["from"], answer["groups"][0]["to"]) == ("A", "E")


@pytest.mark.parametrize(("last", "groups"), [("06", 1), ("07", 2)])
def test_half_of_its_days_are_enough_to_bring_the_others_along(headings, last, groups):
    closure = [cancelled(n, "2026-06-03..2026-06-04") for n in (1, 2)]
    longer = cancelled(3, f"2026-06-03..2026-06-{last}")
    assert len(headings("BC BC ABC ABC", *closure, longer)) == groups


def test_a_delay_is_put_on_the_hop_before_it_and_no_earlier(feeds):
    late = path("A 03:00, B 03:10, C 03:20, D 03:35", DAY, "LATE", replaces="T3", number=3)
    for closed, groups in ("CD", 1), ("BC", 2):
        base = train(1, closed), train(2, closed), train(3, "ABCD")
        assert len(diff(*feeds(cancelled(1), cancelled(2), late, base=base))["groups"]) == groups


def test_an_express_passes_the_stations_of_the_nearest_stopping_train(feeds):
    """The way through X is longer than that through D, and the one back from F is a detour."""
    base = [train(n, way) for n, way in enumerate(["BE", "BCDE", "CXE", "BF", "EF"], 1)]
    (group,) = diff(*feeds(cancelled(1), base=base))["groups"]
    assert group["sections"] == [
        [list(POSITIONS[end]) for end in hop] for hop in ("BC", "CD", "DE")
    ]


def test_no_way_is_taken_that_is_far_longer_than_the_hop(feeds):
    base = train(1, "BC"), train(2, "BA"), train(3, "AD"), train(4, "DC")
    (group,) = diff(*feeds(cancelled(1), base=base))["groups"]
    assert group["sections"] == [[list(POSITIONS["B"]), list(POSITIONS["C"])]]


@pytest.mark.parametrize(("ways", "ends"), [("DE EX XD", "D – E"), ("CD DE EX XD", "C – E")])
def test_a_closure_with_a_circle_is_named_by_its_furthest_stations(headings, ways, ends):
    changes = [cancelled(n) for n, _ in enumerate(ways.split(), 1)]
    assert headings(f"{ways} GH", *changes)[0].startswith(f"{ends}, ")
