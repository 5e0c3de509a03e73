"""What a conversion can be told, from Python, the command line or a TOML file."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Self

from cis2gtfs.base.days import Window, day_as_of
from cis2gtfs.base.text import nearest
from cis2gtfs.errors import SettingsError
from cis2gtfs.settings.config_file import read_config
from cis2gtfs.settings.options import check

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `cis2gtfs convert`, described in docs/configuration.md.

    Values are checked, and may be written as on the command line: `from_date="1.6.2026"`.
    """

    format: str = "all"
    stations: Sequence[PathLike] = ()
    codelists: PathLike | None = None
    mappings: PathLike | None = None
    netex_schema: PathLike | None = None
    rail_network: PathLike | None = None
    rail_network_credit: str = ""
    shapes: str = "auto"
    from_date: date | str | None = None
    to_date: date | str | None = None
    operators: Sequence[str] = ()
    ids: Sequence[str] = ()
    route_by: str = "line"
    route_types: str = "basic"
    tracks: bool = False
    reservations: bool = False
    strict: bool = False
    allow: Sequence[str] = ()
    validate: bool = True
    jobs: int | None = None
    # A folder; True for that of a download folder; False for none.
    cache: PathLike | bool = True
    max_unplaced_percent: float = 2
    max_trip_drop_percent: float = 25
    min_days_ahead: int = 7
    max_age_days: int = 14
    today: date | None = None
    publisher_name: str = "cis2gtfs"
    publisher_url: str = ""
    contact_email: str = ""
    contact_url: str = ""
    licence: str = ""
    licence_url: str = ""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, check(field.name, value))
        if isinstance(self.from_date, date) and isinstance(self.to_date, date):
            window_of(self, self.from_date)

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """Read a TOML configuration. Its `output` is for the command line only."""
        values = read_config(Path(path))
        values.pop("output", None)
        return cls(**values)


def window_of(settings: Settings, today: date) -> Window:
    ends = (end and day_as_of(end, today) for end in (settings.from_date, settings.to_date))
    window = Window(*(end or None for end in ends))
    if window.first and window.last and window.first > window.last:
        raise SettingsError(f"from ({window.first}) is after to ({window.last}). Swap them.")
    return window


def check_names(names: Iterable[str]) -> None:
    """Refuse a name that is not a field of `Settings`."""
    known = [field.name for field in fields(Settings)]
    for name in names:
        if name not in known:
            raise SettingsError(f"unknown setting '{name}'. Did you mean '{nearest(name, known)}'?")
