"""The paths of the train that was asked for."""

import re
from array import array
from collections.abc import Callable, Collection, Sequence
from functools import cache

from cis2gtfs.base.text import key, nearest, slug
from cis2gtfs.czptt.tables import Table
from cis2gtfs.errors import ConversionError
from cis2gtfs.model import NUMBER_MODULUS
from cis2gtfs.timetable.changes import Schedule

_MOST_PASSES = 8
_NUMBER = re.compile(r"[A-Za-z]{0,3} ?0*(\d{1,9})(?: \D*)?")


def _tests(train: str) -> list[Callable[[str, str, Collection[int]], bool]]:
    """Of a path's id, name and numbers, the best first."""
    train, folded = train.strip(), cache(key)
    asked, upper = key(train), train.upper()

    def by_name(path_id: str, name: str, numbers: Collection[int]) -> bool:
        return bool(asked) and folded(name) == asked

    if match := _NUMBER.fullmatch(train):
        number = int(match[1])
        return [lambda path_id, name, numbers: number in numbers, by_name]
    return [
        lambda path_id, *_: (
            upper in path_id.upper() or ("_" in train and f"{slug(path_id)}_" in train)
        ),
        by_name,
        lambda path_id, name, numbers: bool(asked) and asked in folded(name),
    ]


def related_paths(train: str, paths: Table) -> set[str] | None:
    """The ids of all that `select` may need: those that fit, and any joined to them by a chain or
    a number. None if none fits, as the error then names the nearest of all."""

    @cache
    def numbers(written: bytes) -> set[int]:
        own = set(array("i", written))
        return own | {number % NUMBER_MODULUS for number in own}

    own = list(map(numbers, paths["numbers"]))
    described = list(zip(paths["id"], paths["name"], own, strict=True))
    found = {path[0] for fits in _tests(train) for path in described if fits(*path)}
    about = list(zip(paths["id"], paths["replaces"], own, strict=True))
    ties: set[object] = set(found)
    # Each pass follows a link at least. Long chains are rare, and then all paths will do.
    for _ in range(_MOST_PASSES):
        before = len(ties)
        for path_id, replaces, of_path in about:
            if (
                path_id in ties
                or not ties.isdisjoint(of_path)
                or (replaces and not ties.isdisjoint(replaces.splitlines()))
            ):
                ties.update((path_id, *replaces.splitlines()), of_path)
        if len(ties) == before:
            return {path_id for path_id in ties if isinstance(path_id, str)} or None
    return None


def select(schedules: Sequence[Schedule], train: str) -> list[Schedule]:
    """By public or operational number, a part of a PA, a trip id, a name or a part of one."""
    for fits in _tests(train):
        if wanted := {
            s.number
            for s in schedules
            if fits(s.path.id, s.path.name, (int(s.number or 0), *s.path.numbers))
        }:
            return [schedule for schedule in schedules if schedule.number in wanted]
    noun, known = "number", {schedule.number for schedule in schedules}
    if not any(map(str.isdigit, train)) and (names := {s.path.name for s in schedules} - {""}):
        noun, known = "name", names
    raise ConversionError(
        f"No train {train} in the input; the nearest {noun} is {nearest(train, known)}. "
        "Is the annual archive among the inputs?"
    )
