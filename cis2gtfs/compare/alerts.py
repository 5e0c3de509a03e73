"""An alert for a train that is altered in one way, on all the days that it is."""

from collections.abc import Sequence

from cis2gtfs.compare.diff import Alteration, Comparison
from cis2gtfs.compare.differences import DifferenceKind
from cis2gtfs.compare.summary import Heading
from cis2gtfs.compare.updates import Fields, Updates
from cis2gtfs.compare.wording import LANGUAGES, in_words
from cis2gtfs.model import Mode

# Never NO_SERVICE: planners would take it for every train of the route at those stops.
_EFFECTS = {
    DifferenceKind.CANCELLED: "REDUCED_SERVICE",
    DifferenceKind.CUT_SHORT: "REDUCED_SERVICE",
    DifferenceKind.ADDED: "ADDITIONAL_SERVICE",
}
# Passengers are told while they wait, and not only once the train is due.
_LEAD_SECONDS = 3600
_VEHICLES = ("Vlak", "Train"), ("Autobus", "Bus")
_PLANNED = "Jde o plánovanou změnu jízdního řádu.", "This is a planned change of the timetable."
_BUS_NOT_SHOWN = (
    "Náhradní autobus nemusí být ve vyhledávači zobrazen.",
    "The replacement bus may not be shown in the journey planner.",
)
_TRAIN_NOT_SHOWN = (
    "Vyhledávač nemusí zobrazit celou trasu vlaku.",
    "The journey planner may not show all of the train's way.",
)


def alert(
    comparison: Comparison,
    heading: Heading,
    alterations: Sequence[Alteration],
    updates: Sequence[Updates],
) -> Fields:
    unplannable = {mode for own in updates for mode in own.unplannable}
    headers, descriptions = [], []
    for index, language in enumerate(LANGUAGES):
        train = f"{_VEHICLES[heading.by_bus][index]} {heading.train}"
        gravest = in_words(heading.differences[:1], comparison.names, language)
        way = f"{heading.origin} {heading.departure} – {heading.destination}"
        sentences = [
            f"{train} ({way}): {in_words(heading.differences, comparison.names, language)}",
            _PLANNED[index],
        ]
        sentences[0] = sentences[0].removesuffix(".") + "."
        if Mode.BUS in unplannable:
            sentences += [_BUS_NOT_SHOWN[index], *_bus_times(comparison, alterations[0])]
        if any(mode != Mode.BUS for mode in unplannable):
            sentences.append(_TRAIN_NOT_SHOWN[index])
        headers.append({"language": language, "text": f"{train}: {gravest}"})
        descriptions.append({"language": language, "text": " ".join(sentences)})
    workings = [[w for w in (a.old, a.new) if w] for a in alterations]
    return {
        "active_period": [
            {
                "start": min(w.start for w in own) - _LEAD_SECONDS,
                "end": max(w.end for w in own) + 60,
            }
            for own in workings
        ],
        "informed_entity": _trips(updates) + _places(comparison, heading, alterations),
        "effect": _EFFECTS.get(heading.differences[0].kind, "MODIFIED_SERVICE"),
        "header_text": {"translation": headers},
        "description_text": {"translation": descriptions},
    }


def _bus_times(comparison: Comparison, alteration: Alteration) -> list[str]:
    return [
        "Bus: {}.".format(
            ", ".join(
                f"{comparison.names[station]} {comparison.new.clock(origin + call.departure):%H:%M}"
                for station, call in zip(timed.stations, timed.calls, strict=True)
            )
        )
        for timed, _, origin in (alteration.new.trips if alteration.new else ())
        if timed.trip.route.mode is Mode.BUS
    ]


def _trips(updates: Sequence[Updates]) -> list[Fields]:
    """Only those that are updated and still run: MOTIS revives a cancelled trip that is named."""
    trips = (update["trip"] for own in updates for update in own.trips)
    return [
        {"route_id": trip["route_id"], "trip": trip}
        for trip in trips
        if trip["schedule_relationship"] == "SCHEDULED"
    ]


def _places(
    comparison: Comparison, heading: Heading, alterations: Sequence[Alteration]
) -> list[Fields]:
    """The old routes at the stops concerned. Failing those, the stations."""
    trips = [dated for a in alterations if a.old for dated in a.old.trips]
    stations = dict.fromkeys(key for own in heading.differences for key in own.stations)
    served = {
        (timed.trip.route.id, call.stop): station
        for timed in dict.fromkeys(dated.timed for dated in trips)
        for station, call in zip(timed.stations, timed.calls, strict=True)
        if station in stations
    }
    others = [key for key in stations if key in comparison.old.stops and key not in served.values()]
    return [
        *({"route_id": route, "stop_id": stop} for route, stop in served),
        *({"stop_id": station} for station in others),
    ] or [{"agency_id": min(route.agency for route in comparison.old.routes.values())}]
