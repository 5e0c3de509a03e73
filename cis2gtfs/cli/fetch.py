"""cis2gtfs fetch"""

from pathlib import Path
from typing import Any

import click

from cis2gtfs.cli import options
from cis2gtfs.cli.terminal import say, show_progress
from cis2gtfs.errors import ConversionError
from cis2gtfs.settings import FETCH_OPTIONS
from cis2gtfs.settings.fetch import FetchSettings

_SHOWN = 5


@click.command()
@click.argument("folder", metavar="DIR", type=options.PATH)
@options.flags(FETCH_OPTIONS, FetchSettings)
@options.config
@options.quiet
def fetch(folder: Path, quiet: bool, **given: Any) -> None:
    """Download the timetable and reference data, or update them.

    Exit status: 0 the timetable is complete, 1 it is not, 2 wrong usage.
    """
    from cis2gtfs.download import fetch as download

    settings = FetchSettings(**options.given_settings(given, FETCH_OPTIONS))
    with show_progress(quiet) as progress:
        outcomes = download.fetch(folder, settings, progress)
    for outcome in outcomes:
        counts = f"{outcome.downloaded:,} downloaded, {outcome.unchanged:,} unchanged"
        tone = "error" if outcome.failures and outcome.essential else "warning"
        for faults, what in (outcome.failures, "failed"), (outcome.broken, "broken at the source"):
            counts += f", {len(faults):,} {what}" if faults else ""
        if (troubled := bool(outcome.failures or outcome.broken)) or not quiet:
            say(f"{outcome.source}: {counts}", tone if troubled else "", troubled)
            for line in (
                outcome.failures[:_SHOWN] + outcome.broken[:_SHOWN] + outcome.notes[:_SHOWN]
            ):
                say(f"  {line}", err=troubled)
    if failed := [o.source for o in outcomes if o.failures and o.essential]:
        raise ConversionError(
            f"{folder} is incomplete: {', '.join(failed)} could not be downloaded in full. Run the "
            "command again. It keeps the files that have arrived."
        )
