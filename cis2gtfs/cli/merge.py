"""cis2gtfs merge"""

from pathlib import Path

import click

from cis2gtfs.cli import options
from cis2gtfs.cli.terminal import answer, json_lines, say, show_check, show_progress, warn


@click.command()
@click.argument("feed", type=options.PATH)
@click.argument("others", metavar="OTHER...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "-o", "--output", metavar="FILE", required=True, type=options.PATH, help="The merged zip."
)
@options.as_json
def merge(feed: Path, others: tuple[Path, ...], output: Path, json: bool) -> None:
    """Merge a feed of cis2gtfs with other GTFS feeds, so that each train is there once.

    Exit status: 0 published, 1 nothing published, 2 wrong usage.
    """
    from cis2gtfs.base.collector import without_collector
    from cis2gtfs.merge.feeds import merge_feeds
    from cis2gtfs.merge.publishing import publish
    from cis2gtfs.merge.wording import lines
    from cis2gtfs.report.facts import check_facts

    options.refuse_to_overwrite(output, [feed, *others])
    if output.is_dir():
        raise click.UsageError(f"{output} is a folder. Name a file, such as merged.zip.")
    with show_progress(quiet=json) as progress, without_collector():
        progress("Merging", 0, 0)
        merged = merge_feeds(feed, others)
        checks, errors = publish(merged, output, progress)
    for account in merged.accounts:
        for warning in account["warnings"]:
            warn(f"{account['file']}: {warning}")
    known = [
        {"file": str(source.path), "code": n.code, "count": n.count, "examples": n.examples}
        for source, notices in zip(merged.inputs, errors, strict=True)
        for n in notices
    ]
    for error in known:
        warn("{file} has the error {code} ({count:,}) by itself: {examples[0]}".format_map(error))
    facts = list(map(check_facts, checks))
    if json:
        told = {"file": str(output), "feeds": merged.accounts, "errors_of_inputs": known}
        answer(json_lines(told | {"checks": facts}))
        return
    answer(line for account in merged.accounts for line in lines(account))
    say("Checks")
    for check in facts:
        show_check(check, with_notices=False)
    say(f"Published {output}", "good")
