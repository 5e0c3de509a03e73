"""The declaration of a setting, from which its flag, its key in the file and its check all
follow."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, get_args

from cis2gtfs.errors import SettingsError
from cis2gtfs.settings import values


def _as_items(value: object) -> Iterable[object]:
    return value if isinstance(value, list | tuple) else [value]


@dataclass(frozen=True)
class Option:
    # It returns the value in its one form, or raises ValueError.
    check: Callable[[object], Any]
    # The text for --help. A setting without one has no flag.
    help: str = ""
    # What --help shows for the value. A flag without one is a switch, such as --strict/--no-strict.
    metavar: str = ""
    # Its name on the command line and in the file, if that is not the name of its field.
    name: str = ""
    # Whether it takes several values, and how to tell them apart.
    many: bool = False
    split: Callable[[object], Iterable[object]] = _as_items
    # Another name that the file takes, and an environment variable that the flag takes.
    also: str = ""
    variable: str | None = None

    def spelling(self, field: str) -> str:
        return (self.name or field).replace("_", "-")

    def checked(self, field: str, value: object) -> Any:
        try:
            return tuple(map(self.check, self.split(value))) if self.many else self.check(value)
        except ValueError as error:
            raise SettingsError(f"{self.spelling(field)}: {error}".removesuffix(".")) from None


def choice(help: str, *choices: str) -> Option:
    return Option(values.choice(*choices), help, "|".join(choices))


def options_of(settings: Any) -> dict[str, Option]:
    """The option of each field of a class of settings."""
    return {field.name: get_args(field.type)[1] for field in fields(settings)}


def check_fields(settings: Any) -> None:
    """Check every value of a frozen object of settings, and put it in its one form."""
    for field, option in zip(fields(settings), options_of(settings).values(), strict=True):
        value = getattr(settings, field.name)
        if value is not None or field.default is not None:
            object.__setattr__(settings, field.name, option.checked(field.name, value))
