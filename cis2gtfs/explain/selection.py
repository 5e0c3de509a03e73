"""The paths of the train that was asked for."""

import re
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache

from cis2gtfs.base.text import key, nearest, slug
from cis2gtfs.czptt.messages import Itinerary, TrainPath
from cis2gtfs.errors import ConversionError
from cis2gtfs.model import NUMBER_MODULUS
from cis2gtfs.timetable.schedules.schedule import Schedule

_MOST_PASSES = 8
# The traffic type of a path that is a bus throughout.
_BUS = "32"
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


def related_paths(train: str, paths: list[TrainPath]) -> list[TrainPath]:
    """The paths that can have a bearing on that train, so that the rules need not run on all.

    If no path fits, it returns them all, as the error then names the nearest.
    """
    numbers_of = cache(_numbers)
    numbers = [numbers_of(path.numbers.tobytes()) for path in paths]
    described = list(zip(paths, numbers, strict=True))
    ties: set[object] = {
        p.id for fits in _tests(train) for p, own in described if fits(p.id, p.name, own)
    }
    found = _tied(described, ties)
    # A train and a bus of one line may be linked whatever their numbers, and so share a headsign.
    ends = {end for path in found for end in _ends(path.itinerary)}
    meets = {
        own
        for own in {path.itinerary for path in paths}
        if any((code, line, not by_bus) in ends for code, line, by_bus in _ends(own))
    }
    if linked := {path.id for path in paths if path.itinerary in meets} - ties:
        ties |= linked
        found = _tied(described, ties)
    kept = {*found, *_giving_names(found, paths)}
    return [path for path in paths if path in kept] if found else paths


def _giving_names(found: list[TrainPath], paths: list[TrainPath]) -> Iterable[TrainPath]:
    """The newest paths through the same stations and their twins, which give those their names."""
    newest = {path.itinerary: path for path in sorted(paths, key=lambda path: path.believed_time)}
    known = {at for locations in {own.locations for own in newest} for at in locations}
    wanted = {
        at for path in found for at in (*path.itinerary.locations, *filter(None, path.header))
    }
    codes, names = {at.code for at in wanted}, {at.name for at in wanted}
    wanted = {at for at in known if at.code in codes or at.name in names}
    # A twin joins its station only if a train calls there, so a call counts apart from a passing.
    return {
        (at.code, "0001" in own.activities): path
        for path in sorted(newest.values(), key=lambda path: path.believed_time)
        if not wanted.isdisjoint(path.itinerary.locations)
        for at, own in zip(path.itinerary.locations, path.itinerary.attributes, strict=True)
        if at in wanted
    }.values()


def _numbers(written: bytes) -> set[int]:
    own = set(array("i", written)) - {0}
    return own | {number % NUMBER_MODULUS for number in own}


def _ends(itinerary: Itinerary) -> Iterator[tuple[str, str, bool]]:
    """Give the location, line and mode at each end of a path, if it has a line there."""
    for location, attributes in (0, 0), (-1, -2):
        if (own := itinerary.attributes[attributes]).line:
            yield (
                itinerary.locations[location].code,
                own.line,
                own.replacement_bus or own.traffic_type == _BUS,
            )


def _tied(described: list[tuple[TrainPath, set[int]]], ties: set[object]) -> list[TrainPath]:
    """The paths that a chain of reroutes or a number joins to those ids. They are added to
    `ties`."""
    # Each pass follows a link at least. Long chains are rare, and then all paths will do.
    for _ in range(_MOST_PASSES):
        before, found = len(ties), []
        for path, numbers in described:
            replaces = path.reroute.replaces if path.reroute else ()
            if path.id in ties or not (ties.isdisjoint(numbers) and ties.isdisjoint(replaces)):
                ties.update((path.id, *replaces), numbers)
                found.append(path)
        if len(ties) == before:
            return found
    return [path for path, _ in described]


def last_digits(number: str) -> str:
    return str(int(number or 0) % NUMBER_MODULUS or number)


def select(schedules: Sequence[Schedule], train: str) -> list[Schedule]:
    """Find a train by a number, a part of a PA, a trip id, or its name or a part of that.

    As in `diff`, bus 300801 belongs to train 801.
    """
    for fits in _tests(train):
        if wanted := {
            last_digits(s.number)
            for s in schedules
            if fits(s.path.id, s.path.name, (int(s.number or 0), *s.path.numbers))
        }:
            return [schedule for schedule in schedules if last_digits(schedule.number) in wanted]
    noun, known = "number", {schedule.number for schedule in schedules}
    if not any(map(str.isdigit, train)) and (names := {s.path.name for s in schedules} - {""}):
        noun, known = "name", names
    raise ConversionError(
        f"The input has no train {train}; the nearest {noun} is {nearest(train, known)}. "
        "Is the annual archive among the inputs?"
    )
