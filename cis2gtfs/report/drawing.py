"""Geometry for the page's chart and map. Labels are placed in percent, so they never shrink."""

import math
from collections.abc import Iterable
from datetime import date, timedelta

from cis2gtfs.base.language import Text
from cis2gtfs.report.facts import Json

_MAP_WIDTH = 1000
_MAP_MARGIN = 30
_MOST_LABELS = 12
_MOST_TICKS = 7


def chart(days: list[Json], losing: list[Json]) -> Json:
    shown = [date.fromisoformat(day["date"]) for day in days + losing]
    first, last = min(shown), max(shown)
    span = (last - first).days + 1
    peak = max(day["trains"] + day["buses"] for day in days)
    unit = 10 ** max(len(str(peak)) - 2, 0)
    step = next(n * unit for n in (1, 2, 5, 10, 20, 25) if 4 * n * unit >= peak)
    top = step * math.ceil(peak / step)
    dates = [first + timedelta(n) for n in range(span)]
    marks = [day for day in dates if day.day == 1] if span > 70 else dates
    marks = marks[:: math.ceil(len(marks) / _MOST_TICKS)]
    bars, marked = (
        [
            {**day, "x": (date.fromisoformat(day["date"]) - first).days, "y": top - day["trains"]}
            for day in of_kind
        ]
        for of_kind in (days, losing)
    )
    return {
        "span": span,
        "top": top,
        "bars": bars,
        "marked": marked,
        "levels": [(value, round(100 * value / top, 2)) for value in range(0, top + 1, step)],
        "ticks": [
            (
                Text("{year}-{month:02}", year=day.year, month=day.month)
                if span > 70
                else Text("{month:02}-{day:02}", month=day.month, day=day.day),
                round(100 * ((day - first).days + 0.5) / span, 2),
            )
            for day in marks
        ],
    }


def network_map(stations: list[Json], sections: list[Json], groups: list[Json]) -> Json:
    places = [(s["lat"], s["lon"]) for s in stations]
    places += [section[end] for section in sections for end in ("from", "to")]
    # A closed stretch may be in the last feed alone.
    places += [end for group in groups for section in group["sections"] for end in section]
    lats, lons = [place[0] for place in places], [place[1] for place in places]
    mid_lat, mid_lon = (min(lats) + max(lats)) / 2, (min(lons) + max(lons)) / 2
    squeeze = math.cos(math.radians(mid_lat))
    wide, high = (max(lons) - min(lons)) * squeeze, max(lats) - min(lats)
    scale = (_MAP_WIDTH - 2 * _MAP_MARGIN) / max(wide, high / 0.6, 0.01)
    height = round(max(high * scale, 200) + 2 * _MAP_MARGIN)

    def xy(lat: float, lon: float) -> tuple[float, float]:
        x = _MAP_WIDTH / 2 + (lon - mid_lon) * squeeze * scale
        return round(x, 1), round(height / 2 - (lat - mid_lat) * scale, 1)

    def lines(chosen: Iterable[Json]) -> str:
        return "".join("M{} {}L{} {}".format(*xy(*s["from"]), *xy(*s["to"])) for s in chosen)

    def stretch(number: int, group: Json) -> Json:
        points = sorted(xy(*end) for section in group["sections"] for end in section)
        x, y = points[len(points) // 2]
        return {
            "number": number,
            "text": group["text"],
            "path": lines({"from": a, "to": b} for a, b in group["sections"]),
            "x": round(100 * x / _MAP_WIDTH, 1),
            "y": round(100 * y / height, 1),
        }

    labels: list[tuple[str, float, float]] = []
    for station in sorted(stations, key=lambda s: (-s["calls"], s["id"])):
        x, y = xy(station["lat"], station["lon"])
        if all(abs(x - other_x) > 190 or abs(y - other_y) > 60 for _, other_x, other_y in labels):
            labels.append((station["name"], x, y))
        if len(labels) == _MOST_LABELS:
            break
    return {
        "width": _MAP_WIDTH,
        "height": height,
        "rail": lines(s for s in sections if s["mode"] != "bus"),
        "bus": lines(s for s in sections if s["mode"] == "bus"),
        "straight": lines(s for s in sections if s["mode"] == "rail" and not s["on_track"]),
        "stops": "".join("M{} {}h0".format(*xy(s["lat"], s["lon"])) for s in stations),
        "stretches": [stretch(n, group) for n, group in enumerate(groups, 1) if group["sections"]],
        "estimated": [(s["name"], *xy(s["lat"], s["lon"])) for s in stations if s["estimated"]],
        "labels": [
            (name, round(100 * x / _MAP_WIDTH, 1), round(100 * y / height, 1))
            for name, x, y in labels
        ],
    }
