"""The labels and the colours of routes.

A label is never made up. A line whose label is not known shows its category, if all its trips have
the same one.
"""

from collections.abc import Mapping

from cis2gtfs.model import Kind, Mode, Operator, Route, Shape, spare_bus_route_id
from cis2gtfs.reference.mappings import Category, Line, Mappings
from cis2gtfs.timetable.places.stations import Stations
from cis2gtfs.timetable.routes.keys import RouteKey, Service
from cis2gtfs.timetable.routes.names import long_names
from cis2gtfs.timetable.routes.usage import Usage

_PLAIN_COLOUR = "4A6F8F"


def describe_routes(
    usages: Mapping[RouteKey, Usage],
    directions: Mapping[RouteKey, Mapping[Shape, int]],
    stations: Stations,
    mappings: Mappings,
) -> dict[RouteKey, Route]:
    """A bus route has the label and the name of its trains' route, unless that came later."""

    def named_after(key: RouteKey) -> RouteKey:
        trains = key._replace(mode=Mode.RAIL)
        has_trains = trains in usages and usages[trains].stage <= usages[key].stage
        return trains if key.mode is Mode.BUS and has_trains else key

    labels = {key: _label(key.service, usages[key]) for key in usages if named_after(key) == key}
    names = long_names(usages, labels, directions, stations, mappings)
    routes = {}
    for key, usage in usages.items():
        source = named_after(key)
        chosen = mappings.routes.get(source.id.upper(), {}) if source != key else {}
        label, name = chosen.get("label", labels[source]), chosen.get("name") or names[source]
        route = _route(key, usage, label, name, mappings)
        routes[key] = _as_chosen(route, mappings.routes.get(key.id.upper(), {}))
    return routes


def _label(service: Service, usage: Usage) -> str:
    if service.line is None:
        return f"{service.category} {service.number}".strip()
    categories = {category.label for category in usage.categories}
    return service.line.label or (categories.pop() if len(categories) == 1 else "")


def _route(key: RouteKey, usage: Usage, label: str, name: str, mappings: Mappings) -> Route:
    # The route of one train has the colour of that train's line.
    line = (usage.line if key.service.number else key.service.line) or Line("")
    category, style = usage.category, mappings.modes[key.mode]
    colour = style.colour or line.colour or category.colour or _PLAIN_COLOUR
    text_colour = "" if style.colour else line.text_colour
    return Route(
        id=key.id,
        operator=key.operator,
        mode=key.mode,
        kind=kind_of(line, category),
        short_name=label,
        long_name=f"{style.prefix} {name}".strip(),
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


def readable_on(colour: str) -> str:
    """Black or white, whichever has the higher WCAG contrast with the colour."""
    channels = [value / 255 for value in bytes.fromhex(colour)]
    red, green, blue = (
        c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels
    )
    luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    return "FFFFFF" if 1.05 / (luminance + 0.05) >= (luminance + 0.05) / 0.05 else "000000"
