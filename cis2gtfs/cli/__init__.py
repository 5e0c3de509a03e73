"""The command line. Each command imports its machinery when it runs, so --help is instant."""

import gc
import io
import signal
import sys
from typing import Any

import click

from cis2gtfs.base.language import text_of, translate
from cis2gtfs.base.streams import reopen_standard_error
from cis2gtfs.base.text import clean
from cis2gtfs.cli.convert import convert
from cis2gtfs.cli.departures import departures
from cis2gtfs.cli.diff import diff
from cis2gtfs.cli.explain import explain
from cis2gtfs.cli.fetch import fetch
from cis2gtfs.cli.merge import merge
from cis2gtfs.cli.terminal import say
from cis2gtfs.cli.validate import validate
from cis2gtfs.errors import ConversionError, SettingsError, out_of_memory, reason
from cis2gtfs.version import __version__


class _WrongUsage(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SettingsError as error:
            raise _WrongUsage(clean(str(error))) from None
        except ConversionError as error:
            told = translate(text_of(error), ctx.meta.get("language", "en"))
            raise click.ClickException(clean(told)) from None
        except MemoryError:
            raise click.ClickException(out_of_memory()) from None


@click.group(
    cls=_Commands,
    commands=[convert, fetch, validate, explain, diff, departures, merge],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="cis2gtfs")
def cli() -> None:
    """Convert the Czech railway timetable (CZPTT XML) to validated GTFS and NeTEx.

    \b
    From nothing to a published feed:
      cis2gtfs fetch data && cis2gtfs convert data -o feed --strict --from today-1
    """


def main() -> None:
    reopen_standard_error()
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # Not every console can show Czech.
            stream.reconfigure(errors="replace")
    # Being told to stop cleans up as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        cli(prog_name="cis2gtfs")
    except OSError as error:  # Such as --help to a full disk.
        say("")
        say(f"Error: {error.filename or 'standard output'}: {reason(error)}.", err=True)
        sys.exit(1)
    finally:
        gc.freeze()  # The interpreter need not search for garbage on its way out.
