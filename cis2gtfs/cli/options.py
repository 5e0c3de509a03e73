"""Options that several commands share."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from cis2gtfs.base.days import day_as_of, parse_date
from cis2gtfs.errors import SettingsError
from cis2gtfs.settings import CONVERT_OPTIONS, Settings, configured
from cis2gtfs.settings.options import Option

F = TypeVar("F", bound=Callable[..., Any])
# Readers check their own files, and their errors give the remedy.
PATH = click.Path(path_type=Path, readable=False)


as_json = click.option("--json", is_flag=True, help="Answer in JSON.")


def as_date(context: click.Context, option: click.Parameter, value: str | None) -> date | None:
    try:
        return None if value is None else parse_date(value)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def rolling_date(written: str, today: date) -> date:
    """Read the value of --date, which may count from today."""
    try:
        return day_as_of(written, today)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="'--date'") from None


inputs = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
config = click.option("--config", metavar="FILE", type=PATH, help="Settings in TOML. Options win.")
no_cache = click.option("--no-cache", is_flag=True, help="Use no cache, even in a download folder.")
quiet = click.option("-q", "--quiet", is_flag=True, help="Show warnings and errors only.")


def flags(options: Mapping[str, Option], defaults: type, *names: str) -> Callable[[F], F]:
    """Give a command the flags of the named settings, or of all that have one."""

    def decorate(command: F) -> F:
        for name in reversed(names or [name for name in options if options[name].help]):
            option, default = options[name], getattr(defaults, name, None)
            flag, about = f"--{option.spelling(name)}", option.help + " Repeatable." * option.many
            if type(default) in (str, int) and not option.variable:
                about += f" Default: {default}."
            spellings = [
                flag if option.metavar else f"{flag}/--no-{flag[2:]}",
                *["-o"] * (name == "output"),
            ]
            command = click.option(
                *spellings,
                name,
                metavar=option.metavar or None,
                multiple=option.many,
                envvar=option.variable,
                help=about,
            )(command)
        return command

    return decorate


def given_settings(given: dict[str, Any], wanted: Iterable[str]) -> dict[str, Any]:
    """The wanted values of the configuration file, overridden by the flags that were typed."""
    source = click.get_current_context().get_parameter_source
    typed = {name: v for name, v in given.items() if source(name) is not ParameterSource.DEFAULT}
    file = typed.pop("config", None)
    if typed.pop("no_cache", False):
        typed["cache"] = False
    return (configured(file, wanted) if file else {}) | typed


language = flags(CONVERT_OPTIONS, Settings, "language")


def chosen_language(given: dict[str, Any]) -> str:
    """The language from the flag or the configuration. The command's errors are then told in it."""
    chosen = Settings(**given_settings(given, ["language"])).language
    click.get_current_context().meta["language"] = chosen
    return chosen


def refuse_to_overwrite(file: Path, feeds: Iterable[Path]) -> None:
    if any(file.resolve() in (feed.resolve(), (feed / "gtfs.zip").resolve()) for feed in feeds):
        raise SettingsError(f"{file}: it is one of the feeds. Name another file to write.")
