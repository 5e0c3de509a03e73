"""Every setting by name, with the check of its value."""

from collections.abc import Callable
from typing import Any

from cis2gtfs.base import limits
from cis2gtfs.errors import SettingsError
from cis2gtfs.settings import values

CHECKS: dict[str, Callable[[object], Any]] = {
    "output": values.path,
    "format": values.choice("gtfs", "netex", "all"),
    "stations": values.each(values.path),
    "codelists": values.path,
    "mappings": values.path,
    "netex_schema": values.path,
    "rail_network": values.path,
    "rail_network_credit": values.any_text,
    "shapes": values.choice("auto", "straight", "none"),
    "from_date": values.rolling_day,
    "to_date": values.rolling_day,
    "operators": values.each(values.filled),
    "ids": values.each(values.filled),
    "route_by": values.choice("line", "train"),
    "route_types": values.choice("basic", "extended"),
    "tracks": values.flag,
    "reservations": values.flag,
    "strict": values.flag,
    "allow": values.allowances,
    "validate": values.flag,
    "jobs": values.number(1, 256, whole=True),
    "cache": values.path_or_flag,
    "max_unplaced_percent": values.number(0, 100),
    "max_trip_drop_percent": values.number(0, 100),
    "min_days_ahead": values.number(0, 366, whole=True),
    "max_age_days": values.number(0, 9999, whole=True),
    "today": values.day,
    "publisher_name": values.filled,
    "publisher_url": values.url,
    "contact_email": values.matching(r"[^\s@]+@[^\s@]+\.[^\s@]+", "data@example.org"),
    "contact_url": values.url,
    "licence": values.any_text,
    "licence_url": values.url,
}
# The options of `fetch`. In a file they stand by themselves, or in the table [fetch].
FETCH_CHECKS: dict[str, Callable[[object], Any]] = {
    "years": values.each(values.number(limits.YEARS[0], limits.YEARS[-1], whole=True)),
    **dict.fromkeys(("prune", "timetable_only", "reference_only"), values.flag),
    **{
        f"{source}_url": values.url
        for source in ("portal", "register", "codelists", "schema", "network")
    },
    "connections": values.number(1, 16, whole=True),
    "timeout": values.number(1, 86_400),
    "retries": values.number(0, 20, whole=True),
}
# Fields that the command line and the file call something else.
_OPTION_NAMES = {"from_date": "from", "to_date": "to", "operators": "operator", "years": "year"}
FIELDS = {
    **{name: name for name in CHECKS | FETCH_CHECKS},
    **{option: name for name, option in _OPTION_NAMES.items()},
    "publisher": "publisher_name",
    "licence_name": "licence",
}


def option_name(name: str) -> str:
    return _OPTION_NAMES.get(name, name).replace("_", "-")


def check(name: str, value: object) -> Any:
    try:
        return (CHECKS.get(name) or FETCH_CHECKS[name])(value)
    except ValueError as error:
        raise SettingsError(f"{option_name(name)}: {error}".removesuffix(".")) from None
