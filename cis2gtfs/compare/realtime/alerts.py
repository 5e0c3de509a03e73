"""An alert for a train that is changed in one way, on all the days that it is.

It names the train's own trips and nothing else. A planner would show an alert for a route or a stop
on every train there.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from cis2gtfs.base.day_words import as_ranges
from cis2gtfs.base.language import Text, listed, translate
from cis2gtfs.compare.diff.comparison import Comparison
from cis2gtfs.compare.diff.differences import DifferenceKind
from cis2gtfs.compare.diff.runs import Run
from cis2gtfs.compare.diff.wording import in_words
from cis2gtfs.compare.realtime.kept_trips import Fields
from cis2gtfs.compare.realtime.updates import Updates
from cis2gtfs.compare.realtime.week import Story
from cis2gtfs.model import Mode

_EFFECTS = {
    DifferenceKind.CANCELLED: "NO_SERVICE",
    DifferenceKind.CUT_SHORT: "REDUCED_SERVICE",
    DifferenceKind.ADDED: "ADDITIONAL_SERVICE",
}
# Passengers are told while they wait, and not only once the train is due.
_LEAD_SECONDS = 3600


def alert(
    comparison: Comparison,
    story: Story,
    days: Sequence[Updates],
    on_cancelled_trips: bool,
) -> Fields | None:
    """Make the alert from the change and its updates on each day. None if it has no trip to
    name."""
    group = story.group
    trips = [trip for own in days for trip in own.running + own.cancelled * on_cancelled_trips]
    if not (trips and group.differences):
        return None
    name, change, updates = group.train, story.changes[0], days[0]
    train = Text("Bus {name}", name=name) if group.by_bus else Text("Train {name}", name=name)
    dates = as_ranges(story.days)
    sentences = [
        Text(
            "{train} ({way}): {change}. On {days}.",
            train=train,
            way=f"{group.origin} {group.departure} – {group.destination}",
            change=in_words(group.differences, comparison.names),
            days=dates,
        ),
        Text("This is a planned change of the timetable."),
    ]
    sentences += (buses := list(_about_buses(comparison, change.offered)) if change.offered else [])
    if buses and story.days_with_these_times != story.days:
        days_of_bus = as_ranges(story.days_with_these_times)
        sentences.append(Text("These times hold on {days}.", days=days_of_bus))
    if updates.unknown_stations:
        stations = ", ".join(
            comparison.names[key] for key in dict.fromkeys(updates.unknown_stations)
        )
        sentences.append(
            Text("The journey planner cannot show its calls at {stops}.", stops=stations)
        )
    return _periods(story) | {
        # The source never says why a train is changed.
        "cause": "UNKNOWN_CAUSE",
        "informed_entity": [{"route_id": trip["route_id"], "trip": trip} for trip in trips],
        "effect": _EFFECTS.get(group.differences[0].kind, "MODIFIED_SERVICE"),
        "header_text": _translated(
            listed([train, in_words(group.differences[:1], comparison.names)], ": ")
        ),
        "description_text": _translated(listed(sentences, " ")),
    }


def _periods(story: Story) -> Fields:
    """When the alert may be shown, and when the train is on its way.

    OpenTripPlanner reads only `active_period`, which must therefore stay close to the train.
    """
    spans = [
        (min(run.start for run in change.runs), max(run.end for run in change.runs) + 60)
        for change in story.changes
    ]
    return {
        "active_period": [{"start": start - _LEAD_SECONDS, "end": end} for start, end in spans],
        "impact_period": [{"start": start, "end": end} for start, end in spans],
        "communication_period": [{"start": min(story.told_from, spans[0][0]), "end": spans[-1][1]}],
    }


def _about_buses(comparison: Comparison, run: Run) -> Iterator[Text]:
    """Realtime has no timed transfers, and Google shows no new bus, so the text must tell both."""
    for content, _, origin in run.trips:
        if content.trip.route.mode is Mode.BUS:
            calls = (
                f"{comparison.names[station]} {comparison.new.clock(origin + call.departure):%H:%M}"
                for station, call in zip(content.stations, content.calls, strict=True)
            )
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
        "translation": [{"language": own, "text": translate(text, own)} for own in ("cs", "en")]
    }
