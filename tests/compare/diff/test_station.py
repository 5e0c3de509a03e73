"""`diff --station`."""

import pytest

from tests.compare.diff.test_diff import diff
from tests.compare.diff.test_groups import cancelled, instead, train
from tests.support.running import command


@pytest.fixture
def both(feeds):
    changes = cancelled(1, section="DE"), instead(2, "ABDE"), cancelled(3), instead(4, "EX")
    base = train(1, "BCDE"), train(2, "ABCDE"), train(3, "AB"), train(4, "EF")
    return [feed.folder for feed in feeds(*changes, base=base)]


@pytest.mark.parametrize(
    ("station", "numbers"), [("A", [3]), ("b", [1, 3]), ("C", [1, 2]), ("F", [4]), ("X", [4])]
)
def test_only_what_its_passengers_notice_is_listed(both, station, numbers):
    answer = diff(*both, "--station", station)
    assert sorted(entry["train"] for entry in answer["trains"]) == [f"Os {n}" for n in numbers]
    assert answer["trains_changed"] == sum(g["trains"] for g in answer["groups"]) == len(numbers)


def test_it_does_not_limit_the_realtime_feed(both, tmp_path):
    for name, options in ("all", ()), ("one", ("--station", "F")):
        command("diff", *both, "--today", "2026-06-01", "--realtime", tmp_path / name, *options)
    assert b"Os 2" in (tmp_path / "one").read_bytes() == (tmp_path / "all").read_bytes()


def test_an_unknown_station_is_refused_and_so_is_watching_one(both, tmp_path):
    result = command("diff", *both, "--station", "Kolín", "--realtime", tmp_path / "rt")
    assert (result.exit_code, (tmp_path / "rt").exists()) == (1, False)
    assert "no station 'Kolín'" in result.stderr
    assert command("diff", *both, "--station", "A", "--realtime", "x", "--watch", 1).exit_code == 2


def test_a_train_that_changes_in_two_places_is_listed_at_each(feeds):
    both = feeds(instead(1, "ACdE"), base=[train(1, "ABCDE")])
    assert [diff(*both, "--station", name)["total"] for name in "ABCD"] == [0, 1, 0, 1]
