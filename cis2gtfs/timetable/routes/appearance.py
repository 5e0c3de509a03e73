"""The names and the colours of routes.

A line whose label is not known is named by its ends, and by its category if all its trips have it.
"""

from collections.abc import Mapping
from typing import TypeVar

from cis2gtfs.model import Kind, Mode, Operator, Route, spare_bus_route_id
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.routes.keys import RouteKey
from cis2gtfs.timetable.routes.usage import Usage

T = TypeVar("T", Category, tuple[str, str])
_PLAIN_COLOUR = "4A6F8F"


def describe_routes(
    usages: Mapping[RouteKey, Usage], mappings: Mappings, by_train: bool
) -> dict[RouteKey, Route]:
    """Routes that share a name add their first and last calls to it, or else their line code."""
    routes = {key: _route(key, usage, mappings, by_train) for key, usage in usages.items()}
    by_name: dict[object, list[RouteKey]] = {}
    for key, route in routes.items():
        name = route.operator, route.mode, route.short_name, route.long_name
        by_name.setdefault(name, []).append(key)
    for alike in by_name.values():
        ends = [" – ".join(_commonest(usages[key].called_ends)) for key in alike]
        for key, own in zip(alike, ends, strict=True):
            if ends.count(own) > 1:
                own = key.id.partition("_")[0]
            if len(alike) > 1 and not routes[key].long_name.endswith(own):
                routes[key] = routes[key]._replace(long_name=f"{routes[key].long_name} ({own})")
    return {
        key: _as_chosen(route, mappings.routes.get(route.id.upper(), {}))
        for key, route in routes.items()
    }


def _route(key: RouteKey, usage: Usage, mappings: Mappings, by_train: bool) -> Route:
    line, category = usage.leg.branding.line or Line(""), _commonest(usage.categories)
    long_name = " – ".join(_commonest(usage.ends))
    if by_train:
        short_name = f"{category.label} {usage.number}".strip()
    else:
        one_category = len({own.label for own in usage.categories}) == 1
        short_name = line.label or (category.label if one_category else "")
        # The night trains of a day line have a route of their own, named by their own ends.
        if line.name and "-night" not in key.subject:
            long_name = line.name
    style = mappings.modes[key.mode]
    colour = style.colour or line.colour or category.colour or _PLAIN_COLOUR
    text_colour = line.text_colour if colour == line.colour else ""
    return Route(
        id=key.id,
        operator=key.operator,
        mode=key.mode,
        kind=kind_of(line, category),
        short_name=short_name,
        long_name=f"{style.prefix} {long_name}".strip(),
        colour=colour,
        text_colour=text_colour or readable_on(colour),
    )


def _as_chosen(route: Route, chosen: Mapping[str, str]) -> Route:
    """The route with what its row in a user's routes.csv says."""
    if colour := chosen.get("colour"):
        route = route._replace(colour=colour, text_colour=readable_on(colour))
    return route._replace(
        short_name=chosen.get("label", route.short_name),
        long_name=chosen.get("name") or route.long_name,
        text_colour=chosen.get("text_colour") or route.text_colour,
    )


def spare_bus_route(operator: Operator, mappings: Mappings) -> Route:
    style = mappings.modes[Mode.BUS]
    colour = style.colour or _PLAIN_COLOUR
    return Route(
        id=spare_bus_route_id(operator.id),
        operator=operator,
        mode=Mode.BUS,
        kind=Kind.REGIONAL,
        short_name="NAD",
        long_name=style.prefix,
        colour=colour,
        text_colour=readable_on(colour),
    )


def kind_of(line: Line | None, category: Category) -> Kind:
    """A night train stays one on any line. Otherwise the line says more than the category."""
    if line and line.kind and category.kind is not Kind.NIGHT:
        return line.kind
    return category.kind


def _commonest(counts: Mapping[T, int]) -> T:
    return min(counts, key=lambda value: (-counts[value], value))


def readable_on(colour: str) -> str:
    """Black or white, whichever has the higher WCAG contrast with the colour."""
    channels = [value / 255 for value in bytes.fromhex(colour)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "FFFFFF" if 1.05 / (luminance + 0.05) >= (luminance + 0.05) / 0.05 else "000000"
