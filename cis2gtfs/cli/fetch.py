"""cis2gtfs fetch"""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from cis2gtfs.base import limits
from cis2gtfs.cli.options import PATH, F, as_date, given_settings
from cis2gtfs.cli.terminal import say, show_progress
from cis2gtfs.download.addresses import Addresses
from cis2gtfs.errors import ConversionError

_SHOWN = 5


def _address(name: str, default: str, what: str) -> Callable[[F], F]:
    variable = f"CIS2GTFS_{name.upper()}_URL"
    return click.option(
        f"--{name}-url", metavar="URL", default=default, envvar=variable, help=f"Address of {what}."
    )


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option(
    "--year",
    "years",
    metavar="YEAR",
    multiple=True,
    type=click.IntRange(limits.YEARS[0], limits.YEARS[-1]),
    help="Repeatable. Default: the timetable year in force, and the next once it exists.",
)
@click.option("--reference-only", is_flag=True, help="All but the timetable.")
@click.option("--timetable-only", is_flag=True, help="Only the timetable.")
@_address("portal", Addresses().portal, "the portal's folder that holds the years")
@_address("register", Addresses().register, "the page that lists the SR70 workbooks")
@_address("codelists", Addresses().codelists, "the KADR service")
@_address("network", Addresses().network, "the map layer with the railway lines")
@_address("schema", Addresses().schema, "the folder with the EPIP schema")
@click.option("--connections", type=click.IntRange(1, 16), default=4, show_default=True)
@click.option("--timeout", type=click.FloatRange(0.1), default=60, help="Seconds. Default: 60.")
@click.option("--retries", type=click.IntRange(0, 20), default=5, show_default=True)
@click.option("--prune/--no-prune", help="Remove the years that are over.")
@click.option("--config", metavar="FILE", type=PATH, help="Settings in TOML. Options win.")
@click.option("--today", metavar="DATE", callback=as_date, help="Choose the years as of this day.")
@click.option("-q", "--quiet", is_flag=True, help="Show warnings and errors only.")
def fetch(folder: Path, quiet: bool, **options: Any) -> None:
    """Download the timetable and reference data, or update them.

    Exit status: 0 the timetable is complete, 1 it is not, 2 wrong usage.
    """
    from cis2gtfs.download import fetch as download

    given = options | given_settings(options, for_fetch=True)
    if given["reference_only"] and given["timetable_only"]:
        raise click.UsageError("Give --reference-only or --timetable-only, not both.")
    request = download.Request(
        addresses=Addresses(*(given[f"{name}_url"] for name in Addresses._fields)),
        today=given["today"] or date.today(),
        timetable=not given["reference_only"],
        reference=not given["timetable_only"],
        **{name: given[name] for name in ("years", "connections", "timeout", "retries", "prune")},
    )
    with show_progress(quiet) as progress:
        outcomes = download.fetch(folder, request, progress)
    for outcome in outcomes:
        counts = f"{outcome.downloaded:,} downloaded, {outcome.unchanged:,} unchanged"
        tone = "error" if outcome.failures and outcome.essential else "warning"
        for faults, what in (outcome.failures, "failed"), (outcome.broken, "broken at the source"):
            counts += f", {len(faults):,} {what}" if faults else ""
        if (troubled := bool(outcome.failures or outcome.broken)) or not quiet:
            say(f"{outcome.source}: {counts}", tone if troubled else "", troubled)
            for line in (
                outcome.failures[:_SHOWN] + outcome.broken[:_SHOWN] + outcome.remarks[:_SHOWN]
            ):
                say(f"  {line}", err=troubled)
    if failed := [o.source for o in outcomes if o.failures and o.essential]:
        raise ConversionError(
            f"{folder} is incomplete: {', '.join(failed)}. Run again: what arrived is kept."
        )
