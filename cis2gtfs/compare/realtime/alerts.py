"""An alert for a train that is changed in one way, on all the days that it is.

It names the train's own trips and nothing else. A planner would show an alert for a route or a stop
on every train there.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from cis2gtfs.base import day_words
from cis2gtfs.base.language import Text, listed, translate
from cis2gtfs.compare.diff.calls import RunCall
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import DifferenceKind
from cis2gtfs.compare.diff.runs import Run
from cis2gtfs.compare.diff.wording import in_words
from cis2gtfs.compare.realtime.kept_trips import Fields
from cis2gtfs.compare.realtime.week import WeekChange
from cis2gtfs.model import Mode

_EFFECTS = {
    DifferenceKind.CUT_SHORT: "REDUCED_SERVICE",
    DifferenceKind.ADDED: "ADDITIONAL_SERVICE",
}
# Passengers are told while they wait, and not only once the train is due.
_LEAD_SECONDS = 3600


def selector(trip: Fields) -> Fields:
    """Name a trip in an alert, from its descriptor."""
    return {"route_id": trip.get("route_id"), "trip": trip}


def timed_calls(comparison: Comparison, calls: Iterable[RunCall]) -> list[str]:
    clock = comparison.new.clock
    return [f"{comparison.names[call.station]} {clock(call.time):%H:%M}" for call in calls]


def alert(
    comparison: Comparison, changed: WeekChange, named: list[Fields], not_shown: Sequence[str]
) -> Fields:
    """Make the alert for the `named` trips. Its text also lists the calls that are `not_shown`."""
    entry, offered = changed.entry, changed.changes[0].offered
    name = entry.train
    train = Text("Bus {name}", name=name) if entry.by_bus else Text("Train {name}", name=name)
    dates = day_words.in_words(changed.days, after_on=True)
    sentences = [
        Text(
            "{train} ({way}): {change}. On {days}.",
            train=train,
            way=f"{entry.origin} {entry.departure} – {entry.destination}",
            change=in_words(entry.differences, comparison.names),
            days=dates,
        ),
        Text("This is a planned change of the timetable."),
    ]
    details = list(_about_buses(comparison, offered)) if offered else []
    if not_shown:
        stops = ", ".join(not_shown)
        details.append(Text("The journey planner cannot show its calls at {stops}.", stops=stops))
    if details and changed.days_with_these_times != changed.days:
        own_days = day_words.in_words(changed.days_with_these_times, after_on=True)
        details.append(Text("These times hold on {days}.", days=own_days))
    return _periods(changed) | {
        # The source never says why a train is changed.
        "cause": "UNKNOWN_CAUSE",
        "informed_entity": named,
        "effect": _EFFECTS.get(entry.differences[0].kind, "MODIFIED_SERVICE"),
        "header_text": _translated(
            listed([train, in_words(entry.differences[:1], comparison.names)], ": ")
        ),
        "description_text": _translated(listed(sentences + details, " ")),
    }


def _periods(changed: WeekChange) -> Fields:
    """When the alert may be shown, and when the train is on its way.

    OpenTripPlanner reads only `active_period`, which must therefore stay close to the train.
    """
    spans = [
        (min(run.start for run in change.runs), max(run.end for run in change.runs) + 60)
        for change in changed.changes
    ]
    return {
        "active_period": [{"start": start - _LEAD_SECONDS, "end": end} for start, end in spans],
        "impact_period": [{"start": start, "end": end} for start, end in spans],
        "communication_period": [
            {"start": min(changed.told_from, spans[0][0]), "end": spans[-1][1]}
        ],
    }


def _about_buses(comparison: Comparison, run: Run) -> Iterator[Text]:
    """Realtime has no timed transfers, and Google shows no new bus, so the text must tell both."""
    for dated in run.trips:
        if dated.trip.route.mode is Mode.BUS:
            calls = timed_calls(comparison, Run([dated]).calls())
            yield Text("The bus calls at {calls}.", calls=", ".join(calls))
    for before, after in pairwise(dated.content for dated in run.trips):
        modes, station = (before.trip.route.mode, after.trip.route.mode), after.stations[0]
        if station == before.stations[-1] and modes == (Mode.RAIL, Mode.BUS):
            yield Text(
                "At {station}, the bus waits for the train.", station=comparison.names[station]
            )
        elif station == before.stations[-1] and modes == (Mode.BUS, Mode.RAIL):
            yield Text(
                "At {station}, the train waits for the bus.", station=comparison.names[station]
            )


def _translated(text: Text) -> Fields:
    return {
        "translation": [
            {"language": language, "text": translate(text, language)} for language in ("cs", "en")
        ]
    }
