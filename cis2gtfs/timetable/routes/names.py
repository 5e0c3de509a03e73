"""The long names of routes.

A route has its line's name, and else one that is made from its outer ends. Where routes of one
operator, mode and label would share a name, that of the earliest stage keeps it, and of those the
busiest. Each other takes its own ends, with a station between them that tells it apart:
"Praha – Kúty – Bratislava". If that does not help, it adds the start of its id.
"""

from collections.abc import Callable, Mapping
from functools import cache

from cis2gtfs.base.text import slug
from cis2gtfs.model import Mode, Shape
from cis2gtfs.reference.mappings import Mappings
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.routes.outer_ends import DASH, Course, made_name
from cis2gtfs.timetable.routes.usage import Usage, Way

_LONGEST_NAME = 100


def long_names(
    usages: Mapping[RouteKey, Usage],
    labels: Mapping[RouteKey, str],
    directions: Mapping[RouteKey, Mapping[Shape, int]],
    stations: Stations,
    mappings: Mappings,
) -> dict[RouteKey, str]:
    """A name for each route that has one of the `labels`."""
    # The name must still fit when the route's buses put their words before it.
    longest = max(_LONGEST_NAME - len(mappings.modes[Mode.BUS].prefix) - 1, _LONGEST_NAME // 2)

    @cache
    def name_of(code: str) -> str:
        return mappings.headsigns.get(code) or stations.planned_name(code)

    @cache
    def courses(key: RouteKey) -> dict[Course, int]:
        found: dict[Course, int] = {}
        for way, days in usages[key].ways.items():
            # The route of a single train is named the way that it runs.
            backwards = directions[key][way.layout.shapes[way.legs[0]]] and not key.service.number
            course = _course(way, bool(backwards), name_of)
            found[course] = found.get(course, 0) + days
        return found

    def usual_name(key: RouteKey) -> str:
        line = key.service.line
        return (line and line.name) or made_name(courses(key), longest)

    names, holders = {}, dict[tuple[object, str], RouteKey]()
    for key in sorted(labels, key=lambda k: (usages[k].stage, -usages[k].ways.total(), k.id)):
        group, name = (key.operator, key.mode, labels[key]), usual_name(key)
        if rival := holders.get((group, name)):
            name = made_name(courses(key), longest)
            if (group, name) in holders:
                name = _with_station_between(name, courses(key), courses(rival), longest)
            if (group, name) in holders:
                ending = f" ({slug(key.service.id)})"
                name = made_name(courses(key), longest - len(ending)) + ending
        names[key], holders[group, name] = name, key
    return names


def _course(way: Way, backwards: bool, name_of: Callable[[str], str]) -> Course:
    """A way's places by their names."""
    layout, legs = way
    codes, calls = (
        layout.stopping.codes,
        layout.calls[layout.legs[legs[0]].first : layout.legs[legs[-1]].last + 1],
    )
    passed = [code for leg in legs for code in layout.shapes[leg].locations]
    before = [layout.origin] * (legs[0] == 0)
    beyond = [layout.destination] * (legs[-1] == len(layout.legs) - 1)
    places = tuple(dict.fromkeys([*before, *map(name_of, passed), *beyond]))
    called = frozenset([*before, *(name_of(codes[point]) for point in calls), *beyond])
    return Course(places[:: -1 if backwards else 1], called)


def _with_station_between(
    name: str, courses: Mapping[Course, int], rival: Mapping[Course, int], longest: int
) -> str:
    ends = name.split(DASH)
    usual, others = (max(side, key=lambda c: (side[c], c.places)) for side in (courses, rival))
    between = [place for place in usual.places if place in usual.calls and place not in name]
    telling = [place for place in between if place not in others.calls] or between
    if len(ends) != 2 or not telling or " / " in name:
        return name
    longer = DASH.join([ends[0], telling[len(telling) // 2], ends[1]])
    return longer if len(longer) <= longest else name
