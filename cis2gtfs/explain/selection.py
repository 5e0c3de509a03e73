"""The paths of the train that was asked for."""

import re
from collections.abc import Sequence

from cis2gtfs.base.text import key, nearest, slug
from cis2gtfs.errors import ConversionError
from cis2gtfs.timetable.changes import Schedule

_NUMBER = re.compile(r"[A-Za-z]{0,3} ?0*(\d{1,9})(?: \D*)?")


def select(schedules: Sequence[Schedule], train: str) -> list[Schedule]:
    """By public or operational number, a part of a PA, a trip id, a name or a part of one."""
    train = train.strip()
    number = match[1] if (match := _NUMBER.fullmatch(train)) else None
    asked, trip = (
        key(train),
        train.rpartition(":")[2],
    )  # NeTEx and planners put a prefix before the id.
    names = {name: key(name) for name in {s.path.name for s in schedules} if asked}

    def by_id(s: Schedule) -> bool:
        return train.upper() in s.path.id.upper() or ("_" in trip and f"{slug(s.path.id)}_" in trip)

    for fits in (
        (lambda s: s.number == number or int(number) in s.path.numbers) if number else by_id,
        lambda s: names.get(s.path.name) == asked,
        lambda s: not number and s.path.name in names and asked in names[s.path.name],
    ):
        if wanted := {schedule.number for schedule in schedules if fits(schedule)}:
            return [schedule for schedule in schedules if schedule.number in wanted]
    noun, known = "number", {schedule.number for schedule in schedules}
    if not any(map(str.isdigit, train)) and any(names):
        noun, known = "name", set(filter(None, names))
    raise ConversionError(
        f"No train {train} in the input's {len(schedules):,} paths; the nearest {noun} is "
        f"{nearest(train, known)}. Is the annual archive among the inputs?"
    )
