"""The paths of the train that was asked for."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cache

from cis2gtfs.base.language import Text
from cis2gtfs.base.text import key, nearest, slug
from cis2gtfs.errors import ConversionError
from cis2gtfs.timetable.schedules.numbers import last_digits
from cis2gtfs.timetable.schedules.schedule import Schedule

_NUMBER = re.compile(r"[A-Za-z]{0,3} ?0*(\d{1,9})(?: \D*)?")


def _tests(train: str) -> list[Callable[[str, str, Collection[int]], bool]]:
    """The tests of whether a path's id, name and numbers fit what was asked, the surest first."""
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


def select(schedules: Sequence[Schedule], train: str) -> list[Schedule]:
    """Find a train by a number, a part of a PA, a trip id, or its name or a part of that.

    As in `diff`, bus 300801 belongs to train 801.
    """
    for fits in _tests(train):
        if wanted := {
            last_digits(s.number)
            for s in schedules
            if fits(s.path.id, s.path.name, (int(last_digits(s.number) or 0), *s.path.numbers))
        }:
            return [schedule for schedule in schedules if last_digits(schedule.number) in wanted]
    known = {schedule.number for schedule in schedules}
    guess = Text("the nearest number is {guess}", guess=nearest(train, known))
    if not any(map(str.isdigit, train)) and (names := {s.path.name for s in schedules} - {""}):
        guess = Text("the nearest name is {guess}", guess=nearest(train, names))
    raise ConversionError(
        Text(
            "The input has no train {train}; {guess}. Is the annual archive among the inputs?",
            train=train,
            guess=guess,
        )
    )
