"""Checks of single values. Each returns the value in one form, or raises ValueError."""

import os
import re
from collections.abc import Callable, Mapping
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
    """One that is counted from today stays text until a run resolves it."""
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


def number(low: int, high: int, whole: bool = False) -> Callable[[object], float]:
    def check(value: object) -> float:
        with_point = str(value).replace(",", ".")
        pattern = r"\d+" if whole else r"\d+(\.\d+)?"
        if not re.fullmatch(pattern, with_point) or not low <= float(with_point) <= high:
            raise ValueError(f"{value!r} is not a {'whole ' * whole}number from {low} to {high}")
        return int(with_point) if whole else float(with_point)

    return check


def allowances(value: object) -> tuple[str, ...]:
    """Each as `code` or `code=N`. They may come as a table of numbers too."""
    if isinstance(value, Mapping):
        value = [c if n is True or n is None else f"{c}={n or 0}" for c, n in value.items()]
    found, codes = [], [code.slug for code in Code]
    for entry in ",".join(map(str, each(filled)(value))).split(",") if value else ():
        code, equals, most = "".join(entry.lower().split()).partition("=")
        if (code := code.replace("-", "_")) not in codes:
            raise ValueError(
                f"'{code}' is no finding's code. Did you mean '{nearest(code, codes)}'?"
            )
        if equals and not re.fullmatch("[0-9]{1,9}", most):
            raise ValueError(f"'{entry}' should look like {code}=3")
        found.append(code + equals + most)
    return tuple(found)


def each(check: Callable[[object], object]) -> Callable[[object], tuple[object, ...]]:
    return lambda value: tuple(map(check, value if isinstance(value, list | tuple) else [value]))


url = matching(r"https?://[^\s/]+\S*", "https://example.org")
