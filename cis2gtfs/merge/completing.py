"""What a feed may leave unsaid while it stands alone, and must say once it is merged."""

from datetime import date
from zoneinfo import ZoneInfo

from cis2gtfs.base.days import Days, parse_date
from cis2gtfs.base.language import Text
from cis2gtfs.compare.reading.library import pl
from cis2gtfs.errors import BadFeed
from cis2gtfs.gtfs.clock import origin
from cis2gtfs.merge.references import Tables, cell, rows_of, with_rows
from cis2gtfs.merge.text_feed import TextFeed

_OF_WHOLE_FEED = "feed_info", "licenses"


def completed(feed: TextFeed, zone: str, days: Days) -> Tables:
    """The feed's tables with an id for its agency, in our time zone, and without those tables that
    speak for a whole feed."""
    for (theirs,) in (
        rows_of(feed.tables, "agency", "agency_timezone").unique().sort(pl.all()).iter_rows()
    ):
        if not _has_same_clock(theirs, zone, days):
            cause = Text(
                "its time zone '{theirs}' does not have the clock of {ours}",
                theirs=theirs[:80],
                ours=zone,
            )
            remedy = Text("A feed has one time zone, so load this one beside the merged feed")
            raise BadFeed(feed.path, cause, remedy)
    tables = {name: rows for name, rows in feed.tables.items() if name not in _OF_WHOLE_FEED}
    tables["agency"] = tables["agency"].with_columns(agency_timezone=pl.lit(zone))
    if (rows := tables.get("translations")) is not None:
        tables["translations"] = rows.filter(cell(rows, "table_name") != "feed_info")
    return with_agency_id(tables)


def with_agency_id(tables: Tables) -> Tables:
    """The only agency of a feed needs no id, and its routes and fares need not name it."""
    stated = rows_of(tables, "agency", "agency_id")["agency_id"]
    if len(stated) != 1:
        return tables
    return tables | {
        table: rows.with_columns(cell(rows, "agency_id").replace("", stated[0] or "agency"))
        for table, rows in tables.items()
        if table in ("agency", "routes", "fare_attributes")
    }


def _has_same_clock(theirs: str, ours: str, days: Days) -> bool:
    try:
        ZoneInfo(theirs)
    except (KeyError, ValueError, OSError):
        return False
    years = Days.between(date(days.first.year, 1, 1), date(days.last.year, 12, 31))
    return all(origin(day, theirs) == origin(day, ours) for day in years)


def faults_of_feed_info(tables: Tables) -> list[str]:
    faults = []
    for column in "feed_start_date", "feed_end_date":
        for written in filter(None, rows_of(tables, "feed_info", column)[column][:1]):
            try:
                parse_date(written)
            except ValueError:
                faults.append(f"feed_info.txt has the impossible {column} '{written[:80]}'.")
    return faults


def licences(tables: Tables) -> list[tuple[str, str, str]]:
    columns = "licensed_table_name", "license_spdx_id", "custom_license_url"
    return sorted(rows_of(tables, "licenses", *columns).iter_rows())


def credits_for(feed: Tables, agencies: set[str], publisher: bool, licence: bool) -> Tables:
    """Rows of attributions.txt for what feed_info.txt and licenses.txt say of a whole feed.

    Neither table can speak of a part of the merged feed, but an attribution can name an agency.
    """
    credits = []
    if publisher:
        named = rows_of(feed, "feed_info", "feed_publisher_name", "feed_publisher_url")
        credits += [(name, url) for name, url in named[:1].iter_rows() if name]
    for table, spdx, url in licences(feed) if licence else ():
        name = f"Licence{f' of {table}' if table else ''}: {spdx or url}"
        credits.append((name, url or f"https://spdx.org/licenses/{spdx}.html"))
    rows = [
        {
            "agency_id": agency,
            "organization_name": name,
            "is_producer": "1",
            "attribution_url": url if url.startswith(("http://", "https://")) else "",
        }
        for name, url in credits
        for agency in sorted(agencies) or [""]
    ]
    return with_rows({}, "attributions", rows)
