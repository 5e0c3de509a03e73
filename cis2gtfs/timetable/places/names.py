"""The names of locations, as passengers read them."""

from collections.abc import Iterable, Mapping

from cis2gtfs.czptt.messages import HOME, TrainPath
from cis2gtfs.reference import bundled
from cis2gtfs.reference.names import public_name


def names_in_messages(paths: Iterable[TrainPath]) -> dict[str, str]:
    """Stations are renamed, so the newest message that names a location knows best."""
    newest_first = sorted(paths, key=lambda path: (path.believed_time, path.id), reverse=True)
    names: dict[str, str] = {}
    for itinerary in dict.fromkeys(path.itinerary for path in newest_first):
        for location in reversed(itinerary.locations):
            if not names.get(location.code):
                names[location.code] = location.name
    return names


def public_names(
    in_messages: Mapping[str, str], in_register: Mapping[str, str], chosen: Mapping[str, str]
) -> dict[str, str]:
    """Where no register has a station, the bundled table stands in for one.

    Abroad, its name is used outright. Its Czech names only spell out a message's abbreviations.
    """
    table = {
        code: station.name for code, station in bundled.by_code().items() if code not in in_register
    }
    known = {code: name for code, name in table.items() if not code.startswith(HOME)} | dict(chosen)
    in_full = table | dict(in_register)
    return {
        code: known.get(code) or public_name(name, in_full.get(code, "")) or code
        for code, name in in_messages.items()
    }
