"""What a conversion can be told, from Python, the command line or a TOML file."""

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime
from pathlib import Path
from typing import Any, Self

from cis2gtfs.base.days import parse_date
from cis2gtfs.base.text import clean, decode, nearest
from cis2gtfs.errors import SettingsError, reason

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
    from_date: date | None = None
    to_date: date | None = None
    operators: Sequence[str] = ()
    ids: Sequence[str] = ()
    route_by: str = "line"
    route_types: str = "basic"
    tracks: bool = False
    strict: bool = False
    validate: bool = True
    jobs: int | None = None
    max_unplaced_percent: float = 2
    max_trip_drop_percent: float = 25
    min_days_ahead: int = 7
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
                object.__setattr__(self, field.name, _check(field.name, value))
        if self.from_date and self.to_date and self.from_date > self.to_date:
            raise SettingsError(f"from ({self.from_date}) is after to ({self.to_date}). Swap them.")

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """Read a TOML configuration. Its `output` is for the command line only."""
        values = read_config(Path(path))
        values.pop("output", None)
        return cls(**values)


def check_names(names: Iterable[str]) -> None:
    """Refuse a name that is not a field of `Settings`."""
    known = [field.name for field in fields(Settings)]
    for name in names:
        if name not in known:
            raise SettingsError(f"unknown setting '{name}'. Did you mean '{nearest(name, known)}'?")


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"{value!r} is not text. Put it in quotes")
    return clean(str(value))


def _name(value: object) -> str:
    if text := _text(value):
        return text
    raise ValueError("it is empty. Give a value or leave it out")


def _matching(pattern: str, example: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        text = _text(value)
        if text and not re.fullmatch(pattern, text):
            raise ValueError(f"'{text}' should look like {example}")
        return text

    return check


def _choice(*choices: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        text = _text(value).lower()
        if text not in choices:
            raise ValueError(
                f"'{value}' is not one of {', '.join(choices)}. "
                f"Did you mean '{nearest(text, choices)}'?"
            )
        return text

    return check


def _path(value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{value!r} is not a path. Put it in quotes")
    return Path(value).expanduser()


def _date(value: object) -> date:
    return parse_date(str(value.date() if isinstance(value, datetime) else value))


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"{value!r} is neither true nor false")
    return value


def _number(low: int, high: int, whole: bool = False) -> Callable[[object], float]:
    def check(value: object) -> float:
        with_point = str(value).replace(",", ".")
        pattern = r"\d+" if whole else r"\d+(\.\d+)?"
        if not re.fullmatch(pattern, with_point) or not low <= float(with_point) <= high:
            raise ValueError(f"{value!r} is not a {'whole ' * whole}number from {low} to {high}")
        return int(with_point) if whole else float(with_point)

    return check


def _each(check: Callable[[object], object]) -> Callable[[object], tuple[object, ...]]:
    return lambda value: tuple(map(check, value if isinstance(value, list | tuple) else [value]))


_url = _matching(r"https?://[^\s/]+\S*", "https://example.org")
_CHECKS: dict[str, Callable[[object], Any]] = {
    "output": _path,
    "format": _choice("gtfs", "netex", "all"),
    "stations": _each(_path),
    "codelists": _path,
    "mappings": _path,
    "netex_schema": _path,
    "from_date": _date,
    "to_date": _date,
    "operators": _each(_name),
    "ids": _each(_name),
    "route_by": _choice("line", "train"),
    "route_types": _choice("basic", "extended"),
    "tracks": _flag,
    "strict": _flag,
    "validate": _flag,
    "jobs": _number(1, 256, whole=True),
    "max_unplaced_percent": _number(0, 100),
    "max_trip_drop_percent": _number(0, 100),
    "min_days_ahead": _number(0, 366, whole=True),
    "today": _date,
    "publisher_name": _name,
    "publisher_url": _url,
    "contact_email": _matching(r"[^\s@]+@[^\s@]+\.[^\s@]+", "data@example.org"),
    "contact_url": _url,
    "licence": _text,
    "licence_url": _url,
}
# Fields that the command line and the file call something else.
_OPTION_NAMES = {"from_date": "from", "to_date": "to", "operators": "operator"}
_FIELDS = {
    **{name: name for name in _CHECKS},
    **{option: name for name, option in _OPTION_NAMES.items()},
    "publisher": "publisher_name",
    "licence_name": "licence",
}


def _option(name: str) -> str:
    return _OPTION_NAMES.get(name, name).replace("_", "-")


def _check(name: str, value: object) -> Any:
    try:
        return _CHECKS[name](value)
    except ValueError as error:
        raise SettingsError(f"{_option(name)}: {error}".removesuffix(".")) from None


def _entries(path: Path) -> dict[str, object]:
    """The file's keys and values, with `[contact] url` flattened to `contact-url`."""
    try:
        text = decode(path.read_bytes())[0]
        document = tomllib.loads("\n".join(text.splitlines()))
    except OSError as error:
        raise SettingsError(f"{path}: {reason(error)}. Check the path given to --config.") from None
    except UnicodeError:
        raise SettingsError(f"{path}: its text is damaged. Save it again as UTF-8.") from None
    except ValueError as error:
        raise SettingsError(
            f"{path}: not valid TOML: {error}. Put text, and dates like 1.6.2026, in quotes."
        ) from None
    entries: dict[str, object] = {}
    for name, value in document.items():
        if isinstance(value, dict):
            entries.update({f"{name}-{inner}": item for inner, item in value.items()})
        else:
            entries[name] = value
    return entries


def read_config(path: Path) -> dict[str, Any]:
    """The checked values of a TOML file by field name. Its paths are relative to the file."""
    values = {}
    for written, value in _entries(path).items():
        name = written.lower().replace("-", "_").replace("license", "licence")
        if name == "no_validate" and isinstance(value, bool):
            name, value = "validate", not value
        if name not in _FIELDS:
            guess = nearest(name.replace("_", "-"), map(_option, _CHECKS))
            raise SettingsError(f"{path}: unknown setting '{written}'. Did you mean '{guess}'?")
        name = _FIELDS[name]
        try:
            checked = _check(name, value)
        except SettingsError as error:
            raise SettingsError(f"{path}: {error}") from None
        if isinstance(checked, Path):
            checked = path.parent / checked
        elif name == "stations":
            checked = tuple(path.parent / file for file in checked)
        values[name] = checked
    return values
