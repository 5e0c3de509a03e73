"""Checks of single values. Each returns the value in one form, or raises ValueError."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from cis2gtfs.base.days import days_from_today, parse_date
from cis2gtfs.base.text import clean, nearest
from cis2gtfs.findings import Code


def any_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError(f"{value!r} is not text. Put it in quotes")
    return clean(str(value))


def filled(value: object) -> str:
    if text := any_text(value):
        return text
    raise ValueError("it is empty. Give a value or leave it out")


def matching(pattern: str, example: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        text = any_text(value)
        if text and not re.fullmatch(pattern, text):
            raise ValueError(f"'{text}' should look like {example}")
        return text

    return check


def choice(*choices: str) -> Callable[[object], str]:
    def check(value: object) -> str:
        text = any_text(value).lower()
        if text not in choices:
            raise ValueError(
                f"'{value}' is not one of {', '.join(choices)}. "
                f"Did you mean '{nearest(text, choices)}'?"
            )
        return text

    return check


def path(value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{value!r} is not a path. Put it in quotes")
    return Path(value).expanduser()


def path_or_flag(value: object) -> Path | bool:
    return value is not False if value is None or isinstance(value, bool) else path(value)


def day(value: object) -> date:
    return parse_date(str(value.date() if isinstance(value, datetime) else value))


def rolling_day(value: object) -> date | str:
    """Check a day. One that is counted from today stays text until a run resolves it."""
    if days_from_today(str(value)) is not None:
        return str(value)
    try:
        return day(value)
    except ValueError as error:
        raise ValueError(f"{error}. today, today-1 and today+90 are understood too") from None


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"{value!r} is neither true nor false")
    return value


def number(low: float, high: float) -> Callable[[object], float]:
    def check(value: object) -> float:
        with suppress(ValueError):
            if low <= (found := float(str(value).replace(",", "."))) <= high:
                return found
        raise ValueError(f"{value!r} is not a number from {low} to {high}")

    return check


def whole(low: int, high: int) -> Callable[[object], int]:
    def check(value: object) -> int:
        with suppress(ValueError):
            if low <= (found := int(str(value))) <= high:
                return found
        raise ValueError(f"{value!r} is not a whole number from {low} to {high}")

    return check


def allowances(value: object) -> list[str]:
    """Split what was given to --allow, which may also be a table of numbers, into its entries."""
    if isinstance(value, Mapping):
        value = [c if n is True or n is None else f"{c}={n or 0}" for c, n in value.items()]
    given = value if isinstance(value, list | tuple) else [value] if value else []
    return [entry for item in given for entry in filled(item).split(",")]


def allowance(entry: object) -> str:
    """Put one entry in the form `code` or `code=N`."""
    code, equals, most = "".join(str(entry).lower().split()).partition("=")
    if (code := code.replace("-", "_")) not in (codes := [finding.slug for finding in Code]):
        raise ValueError(
            f"'{code}' is not the code of a finding. Did you mean '{nearest(code, codes)}'?"
        )
    if equals and not re.fullmatch("[0-9]{1,9}", most):
        raise ValueError(f"'{entry}' should look like {code}=3")
    return code + equals + most


def codespace(value: object) -> str:
    """Colons divide a NeTEx id and underscores a file's name, so it may have neither."""
    return matching("[A-Za-z][A-Za-z0-9-]{0,31}", "IDZK or my-region")(filled(value))


url = matching(r"(?i)https?://[^\s/]+\S*", "https://example.org")
email = matching(r"[^\s@]+@[^\s@]+\.[^\s@]+", "data@example.org")
