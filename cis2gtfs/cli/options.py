"""Options that several commands share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from cis2gtfs.base.days import parse_date

F = TypeVar("F", bound=Callable[..., Any])
# Readers check their own files, and their errors give the remedy.
PATH = click.Path(path_type=Path, readable=False)


as_json = click.option("--json", is_flag=True, help="Answer in JSON.")


def as_date(context: click.Context, option: click.Parameter, value: str | None) -> date | None:
    try:
        return None if value is None else parse_date(value)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def input_options(command: F) -> F:
    options = (
        click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
        click.option(
            "--stations",
            metavar="FILE",
            multiple=True,
            help="The SR70 register or your own list. Repeatable; a later file wins.",
        ),
        click.option("--codelists", metavar="DIR", help="Replies of the KADR code-list service."),
        click.option("--mappings", metavar="DIR", help="Your rows for the bundled code tables."),
        click.option("--config", metavar="FILE", type=PATH, help="Settings in TOML. Options win."),
        click.option("--jobs", metavar="N", help="Processes to use. Default: one for each core."),
        click.option("--cache", metavar="DIR", help="Keep what was read here, for the next run."),
        click.option("--no-cache", is_flag=True, help="Use none, even in a download folder."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def given_settings(options: dict[str, Any], for_fetch: bool = False) -> dict[str, Any]:
    """The values of the configuration file, overridden by the options that were typed."""
    from cis2gtfs.settings.config_file import read_config

    source = click.get_current_context().get_parameter_source
    typed = {name: v for name, v in options.items() if source(name) is not ParameterSource.DEFAULT}
    config = typed.pop("config", None)
    if typed.pop("no_cache", False):
        typed["cache"] = False
    return (read_config(config, for_fetch) if config else {}) | typed
