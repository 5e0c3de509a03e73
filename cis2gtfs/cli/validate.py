"""cis2gtfs validate"""

from datetime import date
from pathlib import Path

import click

from cis2gtfs.cli.options import PATH, as_date
from cis2gtfs.cli.terminal import say, show_check, show_progress


@click.command()
@click.argument("feed", type=PATH)
@click.option("--netex-schema", metavar="DIR", type=PATH, help="The EPIP folder, or any .xsd file.")
@click.option(
    "--date",
    "day",
    metavar="DATE",
    callback=as_date,
    help="Judge a GTFS feed as of this day. Default: its first day.",
)
def validate(feed: Path, netex_schema: Path | None, day: date | None) -> None:
    """Check a GTFS or NeTEx zip, a folder of GTFS tables, or the output folder of a conversion.

    Exit status: 0 no error, 1 errors or an unreadable feed, 2 wrong usage.
    """
    from cis2gtfs.publish.validate import inspect
    from cis2gtfs.report.facts import check_facts

    with show_progress() as progress:
        checks = inspect(feed, netex_schema, day, progress)
    invalid = any(check.errors for check in checks)
    say(f"{feed} is {'invalid' if invalid else 'valid'}", "error" if invalid else "good")
    for check in checks:
        show_check(check_facts(check), with_notices=True)
    click.get_current_context().exit(int(invalid))
