"""What a conversion can be told, from Python, the command line or a TOML file.

Each setting is one field of `Settings`. Its `Option` gives the check of its value and its flag.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self

from cis2gtfs.base.days import Window, day_as_of
from cis2gtfs.base.language import LANGUAGES
from cis2gtfs.base.text import nearest
from cis2gtfs.errors import SettingsError
from cis2gtfs.settings import values
from cis2gtfs.settings.config_file import read_config
from cis2gtfs.settings.fetch import TODAY, FetchSettings
from cis2gtfs.settings.options import Option, check_fields, choice, options_of

PathLike = str | os.PathLike[str]
# The publisher's name until a configuration gives one.
NO_PUBLISHER = "cis2gtfs"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `cis2gtfs convert`, described in docs/configuration.md.

    Values are checked, and may be written as on the command line: `from_date="1.6.2026"`.
    """

    format: Annotated[str, choice("Which feeds to write.", "gtfs", "netex", "all")] = "all"
    stations: Annotated[
        Sequence[PathLike],
        Option(
            values.path, "The SR70 register or your own list. A later file wins.", "FILE", many=True
        ),
    ] = ()
    codelists: Annotated[
        PathLike | None, Option(values.path, "Replies of the KADR code-list service.", "DIR")
    ] = None
    mappings: Annotated[
        PathLike | None, Option(values.path, "Your rows for the bundled code tables.", "DIR")
    ] = None
    netex_schema: Annotated[
        PathLike | None, Option(values.path, "The folder with the EPIP schema.", "DIR")
    ] = None
    rail_network: Annotated[
        PathLike | None, Option(values.path, "Railway lines in GeoJSON, for the shapes.", "FILE")
    ] = None
    rail_network_credit: Annotated[str, Option(values.any_text)] = ""
    shapes: Annotated[str, choice("How trips are drawn.", "auto", "straight", "none")] = "auto"
    from_date: Annotated[
        date | str | None,
        Option(values.rolling_day, "The first day, such as 2026-06-01 or today-1.", "DATE", "from"),
    ] = None
    to_date: Annotated[
        date | str | None,
        Option(values.rolling_day, "The last day, such as today+90.", "DATE", "to"),
    ] = None
    operators: Annotated[
        Sequence[str], Option(values.filled, "Only this operator.", "CODE", "operator", many=True)
    ] = ()
    ids: Annotated[
        Sequence[str],
        Option(values.filled, "Only this integrated system, such as PID.", "NAME", many=True),
    ] = ()
    route_by: Annotated[str, choice("What makes a route.", "line", "train")] = "line"
    route_types: Annotated[str, choice("Which GTFS route types to use.", "basic", "extended")] = (
        "basic"
    )
    tracks: Annotated[bool, Option(values.flag, "Publish track numbers as platforms.")] = False
    reservations: Annotated[
        bool, Option(values.flag, "Show a compulsory reservation as pickup_type 2.")
    ] = False
    strict: Annotated[
        bool, Option(values.flag, "Refuse to publish if Czech service is lost or in doubt.")
    ] = False
    allow: Annotated[
        Sequence[str],
        Option(
            values.allowance,
            "Let --strict pass a finding, up to N times.",
            "CODE[=N]",
            many=True,
            split=values.allowances,
        ),
    ] = ()
    validate: Annotated[bool, Option(values.flag, "Check the feeds before publishing.")] = True
    jobs: Annotated[
        int | None,
        Option(values.whole(1, 256), "The processes to use. Default: one for each core.", "N"),
    ] = None
    # This is a folder, or True for that of a download folder, or False for no cache.
    cache: Annotated[
        PathLike | bool,
        Option(values.path_or_flag, "A folder that keeps the messages for the next run.", "DIR"),
    ] = True
    max_unplaced_percent: Annotated[
        float, Option(values.number(0, 100), "The share of calls that may lack a position.", "N")
    ] = 2
    max_trip_drop_percent: Annotated[
        float,
        Option(
            values.number(0, 100), "The share of its trips that a feed, or a day, may lose.", "N"
        ),
    ] = 25
    min_days_ahead: Annotated[
        int, Option(values.whole(0, 366), "The days of service that a feed must have left.", "N")
    ] = 7
    max_age_days: Annotated[
        int, Option(values.whole(0, 9999), "How old the newest message may be.", "N")
    ] = 14
    language: Annotated[str, choice("The language of the text for people.", *LANGUAGES)] = "en"
    today: Annotated[date | None, TODAY] = None
    publisher_name: Annotated[str, Option(values.filled, also="publisher")] = NO_PUBLISHER
    publisher_url: Annotated[str, Option(values.url)] = ""
    publisher_codespace: Annotated[str, Option(values.codespace, also="codespace")] = NO_PUBLISHER
    contact_email: Annotated[str, Option(values.email)] = ""
    contact_url: Annotated[str, Option(values.url)] = ""
    licence: Annotated[str, Option(values.any_text, also="licence_name")] = ""
    licence_url: Annotated[str, Option(values.url)] = ""

    def __post_init__(self) -> None:
        check_fields(self)
        if isinstance(self.from_date, date) and isinstance(self.to_date, date):
            window_of(self, self.from_date)

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """Read a TOML configuration. Its `output` is for the command line only."""
        return cls(**configured(Path(path), options_of(cls)))


# The output folder is an argument of `convert` in Python, and an option everywhere else.
CONVERT_OPTIONS = {
    "output": Option(values.path, "The folder for the feeds and the report.", "DIR")
} | options_of(Settings)
FETCH_OPTIONS = options_of(FetchSettings)


def configured(path: Path, wanted: Iterable[str]) -> dict[str, Any]:
    """Read the wanted settings of a TOML file. One file serves all commands, so all of it is
    checked."""
    found = read_config(path, CONVERT_OPTIONS | FETCH_OPTIONS)
    return {name: found[name] for name in wanted if name in found}


def window_of(settings: Settings, today: date) -> Window:
    ends = (end and day_as_of(end, today) for end in (settings.from_date, settings.to_date))
    window = Window(*(end or None for end in ends))
    if window.first and window.last and window.first > window.last:
        raise SettingsError(
            f"The from date ({window.first}) is after the to date ({window.last}). Swap them."
        )
    return window


def check_names(names: Iterable[str]) -> None:
    """Refuse a name that is not a field of `Settings`."""
    known = [field.name for field in fields(Settings)]
    for name in names:
        if name not in known:
            raise SettingsError(f"unknown setting '{name}'. Did you mean '{nearest(name, known)}'?")
