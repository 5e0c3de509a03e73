"""Differences in words. Station names stay in the nominative in every language."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from cis2gtfs.base.language import Text, listed, plural
from cis2gtfs.compare.diff.differences import Difference, DifferenceKind


def in_words(differences: Iterable[Difference], names: Mapping[str, str]) -> Text:
    return listed((_phrase(difference, names) for difference in differences), "; ")


def _phrase(difference: Difference, names: Mapping[str, str]) -> Text:
    stations = [names[station] for station in difference.stations]
    ends, stops = f"{stations[0]} – {difference.name or stations[-1]}", ", ".join(stations)
    match difference.kind:
        case DifferenceKind.CANCELLED:
            return Text("cancelled")
        case DifferenceKind.ADDED:
            return Text("added")
        case DifferenceKind.CUT_SHORT:
            return Text("cut short, not running {ends}", ends=ends)
        case DifferenceKind.REPLACED_BY_BUS:
            return Text("replaced by a bus {ends}", ends=ends)
        case DifferenceKind.STOPS_SKIPPED:
            return Text("skips {stops}", stops=stops)
        case DifferenceKind.RETIMED:
            return Text("retimed, {time}", time=_move(*difference.seconds))
        case DifferenceKind.EXTENDED:
            return Text("extended {ends}", ends=ends)
        case DifferenceKind.STOPS_ADDED:
            return Text("also calls at {stops}", stops=stops)
        case DifferenceKind.TRAIN_AGAIN:
            return Text("a train again {ends}", ends=ends)
        case DifferenceKind.BOARDING_CHANGED:
            return Text("other boarding rules at {stops}", stops=stops)
        case DifferenceKind.RENUMBERED:
            return Text("runs as {name}", name=difference.name)


def _move(least: int, most: int) -> Text:
    """How much later a train runs, from the least and the most seconds. Below zero is earlier."""
    if least < 0 < most:
        return Text("{first} to {last}", first=_move(least, least), last=_move(most, most))
    ends = sorted({round(abs(seconds) / 60, 1) for seconds in (least, most)})
    values = [int(end) if end.is_integer() else end for end in ends]
    minutes = Text("{first} to {last}", first=values[0], last=values[1]) if ends[1:] else values[0]
    return Text("{n} min later", n=minutes) if least > 0 else Text("{n} min earlier", n=minutes)


def headline(told: Mapping[str, Any]) -> Text:
    """The sentence that sums up a comparison."""
    period = {end: date.fromisoformat(told[f"{end}_day"]) for end in ("first", "last")}
    if not told["total"]:
        return Text("From {first} to {last}, nothing changes for passengers.", **period)
    return plural(
        "From {first} to {last}, {n:,} train changed: {kinds}.",
        "From {first} to {last}, {n:,} trains changed: {kinds}.",
        told["trains_changed"],
        kinds=_counts(told["summary"]),
        **period,
    )


def _counts(counts: Mapping[str, int]) -> Text:
    """The number of trains by kind of difference, as in "3 cancelled, 1 retimed"."""
    words = {
        DifferenceKind.CANCELLED: Text("cancelled"),
        DifferenceKind.ADDED: Text("added"),
        DifferenceKind.CUT_SHORT: Text("cut short"),
        DifferenceKind.REPLACED_BY_BUS: Text("replaced by bus"),
        DifferenceKind.STOPS_SKIPPED: Text("stops skipped"),
        DifferenceKind.RETIMED: Text("retimed"),
        DifferenceKind.EXTENDED: Text("extended"),
        DifferenceKind.STOPS_ADDED: Text("stops added"),
        DifferenceKind.TRAIN_AGAIN: Text("train again"),
        DifferenceKind.BOARDING_CHANGED: Text("boarding changed"),
        DifferenceKind.RENUMBERED: Text("renumbered"),
    }
    return listed(
        Text("{n:,} {kind}", n=n, kind=words[DifferenceKind(k)]) for k, n in counts.items() if n
    )


def trains_by_kind(kinds: Mapping[DifferenceKind, int]) -> Text:
    """The trains of a group, as in "4 trains cancelled, 1 train retimed"."""
    return listed(_trains(kind, n) for kind, n in kinds.items())


def _trains(kind: DifferenceKind, n: int) -> Text:
    match kind:
        case DifferenceKind.CANCELLED:
            return plural("{n:,} train cancelled", "{n:,} trains cancelled", n)
        case DifferenceKind.CUT_SHORT:
            return plural("{n:,} train cut short", "{n:,} trains cut short", n)
        case DifferenceKind.STOPS_SKIPPED:
            return plural("{n:,} train skips stops", "{n:,} trains skip stops", n)
        case DifferenceKind.REPLACED_BY_BUS:
            return plural("{n:,} train replaced by a bus", "{n:,} trains replaced by buses", n)
        case DifferenceKind.ADDED:
            return plural("{n:,} train added", "{n:,} trains added", n)
        case DifferenceKind.EXTENDED:
            return plural("{n:,} train extended", "{n:,} trains extended", n)
        case DifferenceKind.STOPS_ADDED:
            return plural("{n:,} train with added stops", "{n:,} trains with added stops", n)
        case DifferenceKind.TRAIN_AGAIN:
            return plural("{n:,} train no longer replaced", "{n:,} trains no longer replaced", n)
        case DifferenceKind.RETIMED:
            return plural("{n:,} train retimed", "{n:,} trains retimed", n)
        case DifferenceKind.BOARDING_CHANGED:
            return plural(
                "{n:,} train with other boarding rules", "{n:,} trains with other boarding rules", n
            )
        case DifferenceKind.RENUMBERED:
            return plural("{n:,} train renumbered", "{n:,} trains renumbered", n)


def slightly_retimed(n: int) -> Text:
    return plural(
        "{n:,} train retimed by a minute or less", "{n:,} trains retimed by a minute or less", n
    )
