"""The options of `cis2gtfs fetch`. In a file they stand by themselves, or in the table [fetch]."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from cis2gtfs.base import limits
from cis2gtfs.errors import SettingsError
from cis2gtfs.settings import values
from cis2gtfs.settings.options import Option, check_fields

TODAY = Option(values.day, "Act as if today were this day.", "DATE")


def _address(source: str, what: str) -> Option:
    return Option(values.url, f"The address of {what}.", "URL", variable=f"CIS2GTFS_{source}_URL")


@dataclass(frozen=True, kw_only=True)
class FetchSettings:
    years: Annotated[
        Sequence[int],
        Option(
            values.whole(limits.YEARS[0], limits.YEARS[-1]),
            "Default: the year in force, and the next once it exists.",
            "YEAR",
            "year",
            many=True,
        ),
    ] = ()
    reference_only: Annotated[bool, Option(values.flag, "Get only the reference data.")] = False
    timetable_only: Annotated[bool, Option(values.flag, "Get only the timetable.")] = False
    portal_url: Annotated[str, _address("PORTAL", "the portal's folder that holds the years")] = (
        "https://portal.cisjr.cz/pub/draha/celostatni/szdc/"
    )
    register_url: Annotated[str, _address("REGISTER", "the page that lists the SR70 workbooks")] = (
        "https://provoz.spravazeleznic.cz/Portal/ViewArticle.aspx?oid=34462"
    )
    codelists_url: Annotated[str, _address("CODELISTS", "the KADR service")] = (
        "https://provoz.spravazeleznic.cz/kadrws/ciselniky.asmx"
    )
    network_url: Annotated[str, _address("NETWORK", "the map layer with the railway lines")] = (
        "https://ags.cuzk.gov.cz/arcgis/rest/services/ZABAGED_POLOHOPIS/MapServer/75"
    )
    schema_url: Annotated[str, _address("SCHEMA", "the folder with the EPIP schema")] = (
        "https://raw.githubusercontent.com/TransmodelEcosystem/NeTEx-Profile-EPIP/"
        "241df3a0d21cd64eda2b95ff8c3dc0ac09ba1d12/"
    )
    connections: Annotated[int, Option(values.whole(1, 16), "The requests made at once.", "N")] = 4
    timeout: Annotated[
        float,
        Option(
            values.number(0.1, 1_000_000_000), "How long to wait for a silent server.", "SECONDS"
        ),
    ] = 60
    retries: Annotated[int, Option(values.whole(0, 20), "Further tries of each file.", "N")] = 5
    prune: Annotated[bool, Option(values.flag, "Remove the years that are over.")] = False
    today: Annotated[date | None, TODAY] = None

    def __post_init__(self) -> None:
        check_fields(self)
        if self.reference_only and self.timetable_only:
            raise SettingsError("Give --reference-only or --timetable-only, not both.")
