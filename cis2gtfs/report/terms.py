"""What a publisher must know: the sources that a feed used, their terms, and what is still
unset."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cis2gtfs.base.language import Text, listed
from cis2gtfs.base.licences import spdx_id
from cis2gtfs.findings import Code, Findings
from cis2gtfs.model import PORTAL, Credit, Timetable
from cis2gtfs.settings import NO_PUBLISHER, Settings
from cis2gtfs.timetable.places.placing import Placement, PositionSource

_CC0 = re.compile(r"(?i)\bcc[ _-]?(0|zero)|publicdomain/zero")


class DataSource(NamedTuple):
    id: str
    name: Text
    terms: Text
    # The credit that its terms ask for, or nothing if they ask for none.
    credit: str = ""
    url: str = ""


def sources(timetable: Timetable, placement: Placement, settings: Settings) -> Iterator[DataSource]:
    unstated = Text("No statement of terms was found.")
    yield DataSource(
        "timetable",
        Text("The timetable, from Správa železnic"),
        Text(
            "CIS JŘ publishes it for anyone to download. Transitous lists a feed made from it as "
            "CC0-1.0."
        ),
        url=PORTAL,
    )
    shapes = {trip.pattern.shape for journey in timetable.journeys for trip in journey.trips}
    used = {placement.sources.get(code) for shape in shapes for code in shape.locations}
    if PositionSource.REGISTER in used:
        yield DataSource("sr70", Text("The SR70 station register"), unstated)
    if PositionSource.OWN_FILE in used or settings.mappings:
        yield DataSource("own", Text("Your own files"), Text("Their terms are yours to know."))
    if settings.codelists:
        yield DataSource("kadr", Text("The KADR code lists"), unstated)
    for credit in timetable.credits[1:]:
        yield _credited(credit)


def _credited(credit: Credit) -> DataSource:
    by, network = Text("CC BY 4.0"), Text("The rail network")
    name, terms = {
        "wikidata": (Text("Czech stations, from Wikidata"), Text("CC0")),
        "db-infrago": (Text("Stations abroad, from DB InfraGO"), by),
        "openstreetmap": (Text("Stations abroad or track, from OpenStreetMap"), Text("ODbL")),
        "cuzk": (network, by),
    }.get(credit.id, (network, Text("Ask its maker for its terms.")))
    return DataSource(credit.id, name, terms, credit.name * (credit.id != "wikidata"), credit.url)


def check_licence(credits: Sequence[Credit], settings: Settings) -> Findings:
    findings = Findings()
    owed = [source.credit for source in map(_credited, credits[1:]) if source.credit]
    if owed and _CC0.search(f"{settings.licence} {settings.licence_url}"):
        findings.add(Code.LICENCE_NEEDS_CREDIT, listed(owed))
    return findings


def unset(settings: Settings) -> dict[str, Text]:
    """List what a published feed should state and this one does not, by the key that sets it."""
    given = {
        "publisher-name": (settings.publisher_name != NO_PUBLISHER, Text("The publisher's name")),
        "publisher-url": (settings.publisher_url, Text("The publisher's web address")),
        "contact-email": (
            settings.contact_email or settings.contact_url,
            Text("A contact for the users of the feed"),
        ),
        "licence": (settings.licence or settings.licence_url, Text("The licence of the feed")),
    }
    missing = {key: what for key, (value, what) in given.items() if not value}
    if settings.licence and not (spdx_id(settings.licence) or settings.licence_url):
        missing["licence-url"] = Text("The address of the licence, as its name is no SPDX id")
    return missing
