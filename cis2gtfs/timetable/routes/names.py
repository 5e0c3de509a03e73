"""The long names of routes.

A route has its line's name, and else the usual ends of its trains, abroad too. A bus route is named
after its trains' route. Where routes of one operator, mode and label would share a name, the
busiest keeps it. Each other takes its own ends, with a station between them that tells it apart:
"Praha – Kúty – Bratislava". If that does not help, it adds the start of its id.
"""

from collections.abc import Mapping

from cis2gtfs.base.text import slug
from cis2gtfs.model import Mode
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.routes.usage import Usage, commonest


def long_names(
    usages: Mapping[RouteKey, Usage], labels: Mapping[RouteKey, str], stations: Stations
) -> dict[RouteKey, str]:
    def named_after(key: RouteKey) -> Usage:
        trains = key._replace(mode=Mode.RAIL) if key.mode is Mode.BUS else key
        return usages.get(trains) or usages[key]

    alike: dict[tuple[object, str], list[RouteKey]] = {}
    for key in sorted(usages, key=lambda key: (-named_after(key).legs.total(), key.id)):
        line = key.service.line
        name = (line and line.name) or " – ".join(commonest(named_after(key).ends))
        alike.setdefault(((key.operator, key.mode, labels[key]), name), []).append(key)
    names, taken = {}, set(alike)
    for (group, name), (busiest, *others) in alike.items():
        names[busiest] = name
        for key in others:
            own = _told_apart(named_after(key), named_after(busiest), name, stations)
            names[key] = f"{own} ({slug(key.service.id)})" if (group, own) in taken else own
            taken.add((group, own))
    return names


def _told_apart(usage: Usage, rival: Usage, name: str, stations: Stations) -> str:
    start, end = commonest(usage.ends)
    if f"{start} – {end}" != name:
        return f"{start} – {end}"
    between = [station for station in _usual_calls(usage, stations) if station not in (start, end)]
    shared = set(_usual_calls(rival, stations))
    own = [station for station in between if station not in shared] or between
    return f"{start} – {own[len(own) // 2]} – {end}" if own else name


def _usual_calls(usage: Usage, stations: Stations) -> list[str]:
    layout, leg = max(usage.legs, key=lambda own: usage.legs[own])
    codes = layout.stopping.codes
    return [stations.name(codes[point]) for point in layout.calls_of(layout.legs[leg])]
