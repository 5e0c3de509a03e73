"""Progress and results on the terminal. All text from outside is made printable first."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from cis2gtfs.base.language import Text, translate
from cis2gtfs.base.progress import Progress
from cis2gtfs.base.text import counted, json_text, printable
from cis2gtfs.errors import ConversionError, reason

_COLOURS = {"error": "red", "warning": "yellow", "good": "green"}
_PLAIN_EVERY_SECONDS = 15


def say(text: str, tone: str = "", err: bool = False) -> OSError | None:
    """A stream that is full or closed does not stop the work. Returns its fault."""
    return _echo(printable(text), tone, err)


def _echo(message: str | bytes, tone: str, err: bool) -> OSError | None:
    try:
        click.secho(message, fg=_COLOURS.get(tone), err=err, nl=isinstance(message, str))
    except OSError as error:
        # What is still buffered would fail again when Python exits.
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), (sys.stderr if err else sys.stdout).fileno())
        return error
    return None


def warn(text: str, language: str = "en") -> None:
    say(translate(Text("Warning: {text}", text=text), language), "warning", err=True)


def answer(lines: Iterable[str], language: str = "en") -> None:
    """Show what a command was asked for. If that cannot be shown, the command has failed."""
    for line in lines:
        _fail_on(say(translate(line, language)))


def answer_in_bytes(data: bytes) -> None:
    """The bytes reach a file unchanged, whatever the console's code page is."""
    _fail_on(_echo(data, "", err=False))


def _fail_on(fault: OSError | None) -> None:
    if isinstance(fault, BrokenPipeError):
        raise click.exceptions.Exit(1)  # As in `| head`.
    if fault:
        raise ConversionError(f"standard output: {reason(fault)}. Send it somewhere else.")


def json_lines(value: dict[str, Any]) -> Iterator[str]:
    """Write JSON in ASCII, which every console and pipe carries unchanged."""
    return iter(json_text(value, ascii=True).splitlines())


@contextmanager
def show_progress(quiet: bool = False) -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere a line for each stage, and one now and then in a long one."""
    if quiet:
        yield lambda stage, done, total: None
    elif sys.stderr.isatty():
        with _bar() as progress:
            yield progress
    else:
        yield _PlainLines()


class _PlainLines:
    def __init__(self) -> None:
        self._stage, self._shown = "", 0.0

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if stage != self._stage:
            say(f"{stage}...", err=True)
        elif now - self._shown >= _PLAIN_EVERY_SECONDS:
            say(f"{stage}: {done:,} of {total:,}", err=True)
        else:
            return
        self._stage, self._shown = stage, now


@contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress as rich
    from rich.console import Console

    columns = "{task.description}", rich.BarColumn(), rich.TaskProgressColumn()
    with rich.Progress(
        rich.SpinnerColumn(),
        *columns,
        rich.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
    ) as bar:
        tasks: dict[str, rich.TaskID] = {}

        def update(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                while tasks:
                    bar.remove_task(tasks.popitem()[1])
                tasks[stage] = bar.add_task(stage, total=total or None)
            bar.update(tasks[stage], completed=done, total=total or None)

        yield update


def show_check(check: dict[str, Any], with_notices: bool) -> None:
    title = f"{'GTFS' if check['format'] == 'gtfs' else 'NeTEx'}, {check['name']}"
    if not check["ran"]:
        say(f"  {title}: did not run ({check['skipped_because']})", "warning")
        return
    counts = f"{counted(check['errors'], 'error')}, {counted(check['warnings'], 'warning')}"
    say(f"  {title}: {counts}", "error" if check["errors"] else "")
    for notice in check["notices"]:
        if with_notices or notice["severity"] == "error":
            say(
                f"    {notice['severity']} {notice['code']} ({notice['count']:,})",
                notice["severity"],
            )
            for example in notice["examples"][: 3 if notice["severity"] == "error" else 1]:
                say(f"      {example}")
