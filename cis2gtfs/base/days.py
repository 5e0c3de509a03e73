"""Dates, and sets of days."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import compress, count
from typing import NamedTuple
from zoneinfo import ZoneInfo

from cis2gtfs.base import limits
from cis2gtfs.base.language import Text
from cis2gtfs.base.text import digest

DAY = 86_400
TIME_ZONE = "Europe/Prague"

_DATE = re.compile(
    r"(?:(?P<y>\d{4})[-/](?P<m>\d\d?)[-/](?P<d>\d\d?)|(?P<y2>\d{4})(?P<m2>\d\d)(?P<d2>\d\d)"
    r"|(?P<d3>\d\d?)\. ?(?P<m3>\d\d?)\. ?(?P<y3>\d{4}))(?:[T Z+-].*)?",
    re.ASCII,
)


def today_in_prague() -> date:
    """The timetable's day, wherever the machine stands."""
    return datetime.now(ZoneInfo(TIME_ZONE)).date()


def midnight(day: date, zone: str) -> int:
    """The instant at which a day begins."""
    return int(datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(zone)).timestamp())


def parse_date(text: str) -> date:
    """Read 2026-06-01, 20260601 or 1.6.2026, ignoring a time after it. Raises ValueError."""
    match = _DATE.fullmatch(text.strip())
    if not match:
        raise ValueError(
            Text("'{text}' is not a date like 2026-06-01, 20260601 or 1.6.2026", text=text)
        )
    year, month, day = (int(match[k] or match[k + "2"] or match[k + "3"]) for k in "ymd")
    if year not in limits.YEARS:
        raise ValueError(
            Text(
                "'{text}' is outside the years {first} to {last}",
                text=text,
                first=limits.YEARS[0],
                last=limits.YEARS[-1],
            )
        )
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(Text("'{text}' is an impossible date", text=text)) from None


def days_from_today(text: str) -> int | None:
    """Read today, today-1 or today+90 as 0, -1 or 90. Returns None for any other text."""
    match = re.fullmatch(r"today(?:([+-]\d{1,4})d?)?", "".join(text.lower().split()), re.ASCII)
    return int(match[1] or 0) if match else None


def day_as_of(written: date | str, today: date) -> date:
    """A date, or one counted from today. Raises ValueError."""
    offset = days_from_today(str(written))
    return parse_date(str(written)) if offset is None else today + timedelta(offset)


def clock_text(seconds: int) -> str:
    """The time of day as 07:08, or 07:08:30 if it has seconds."""
    minutes, second = divmod(seconds % DAY, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if second else "")


# Never changed. A frozen class would take three times as long to make.
@dataclass(slots=True, order=True, unsafe_hash=True)
class Days:
    """A set of days: bit n is the day with ordinal `start + n`. Bit 0 is set unless it is empty."""

    start: int = 0
    bits: int = 0

    @staticmethod
    def from_bits(start: int, bits: int) -> "Days":
        if not bits:
            return NO_DAYS
        skip = (bits & -bits).bit_length() - 1
        return Days(start + skip, bits >> skip)

    @staticmethod
    def from_bitmap(first: date, bitmap: str) -> "Days":
        return Days.from_bits(first.toordinal(), int(bitmap[::-1], 2))

    @staticmethod
    def between(first: date, last: date) -> "Days":
        return Days.from_bits(first.toordinal(), (1 << max((last - first).days + 1, 0)) - 1)

    @staticmethod
    def only(day: date) -> "Days":
        return Days(day.toordinal(), 1)

    @property
    def first(self) -> date:
        return date.fromordinal(self.start)

    @property
    def last(self) -> date:
        return date.fromordinal(self.start + self.bits.bit_length() - 1)

    @property
    def bitmap(self) -> str:
        """A 0 or 1 for each day from the first to the last."""
        return f"{self.bits:b}"[::-1]

    @property
    def id(self) -> str:
        return digest(f"{self.start} {self.bits:x}")

    def ordinals(self) -> list[int]:
        return list(compress(count(self.start), self.bitmap.encode().replace(b"0", b"\0")))

    def usual_week(self) -> tuple[str, "Days"]:
        """The weekdays that are in the set more often than not, and all such days in its span.

        The weekdays are seven flags, from Monday.
        """
        bitmap, offset = self.bitmap, self.first.weekday()
        week = "".join("01"[2 * bitmap[n::7].count("1") > len(bitmap[n::7])] for n in range(7))
        regular = Days.from_bitmap(self.first, (week * (len(bitmap) // 7 + 1))[: len(bitmap)])
        return week[-offset:] + week[:-offset], regular

    def shifted(self, days: int) -> "Days":
        return Days(self.start + days, self.bits) if days and self.bits else self

    def _from(self, start: int) -> int:
        gap = self.start - start
        return self.bits << gap if gap >= 0 else self.bits >> -gap

    def __or__(self, other: "Days") -> "Days":
        if not (self.bits and other.bits):
            return self if self.bits else other
        start = min(self.start, other.start)
        return Days(start, self._from(start) | other._from(start))

    def __and__(self, other: "Days") -> "Days":
        if not (self.bits and other.bits):
            return NO_DAYS
        bits = self.bits & other._from(self.start)
        return self if bits == self.bits else Days.from_bits(self.start, bits)

    def __sub__(self, other: "Days") -> "Days":
        if not (self.bits and other.bits):
            return self
        bits = self.bits & ~other._from(self.start)
        return self if bits == self.bits else Days.from_bits(self.start, bits)

    def __xor__(self, other: "Days") -> "Days":
        return NO_DAYS if self == other else (self - other) | (other - self)

    def __contains__(self, day: date) -> bool:
        index = day.toordinal() - self.start
        return index >= 0 and bool(self.bits >> index & 1)

    def __iter__(self) -> Iterator[date]:
        return map(date.fromordinal, self.ordinals())

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __bool__(self) -> bool:
        return bool(self.bits)

    def __reduce__(self) -> tuple[type["Days"], tuple[int, int]]:
        return Days, (self.start, self.bits)


NO_DAYS = Days()


class Window(NamedTuple):
    """The days from one to another. An end that is None is open."""

    first: date | None = None
    last: date | None = None

    def widened(self, days: int) -> "Window":
        margin = timedelta(days)
        return Window(self.first and self.first - margin, self.last and self.last + margin)

    def cut(self, days: Days) -> Days:
        if not days or not (self.first or self.last):
            return days
        start = max(days.start, self.first.toordinal()) if self.first else days.start
        bits = days.bits >> start - days.start
        if self.last and (length := self.last.toordinal() + 1 - start) < bits.bit_length():
            bits &= (1 << max(length, 0)) - 1
        return Days.from_bits(start, bits)


def union(sets: Iterable[Days]) -> Days:
    filled = [days for days in sets if days.bits]
    if len(filled) < 2:
        return filled[0] if filled else NO_DAYS
    start, bits = min([days.start for days in filled]), 0
    for days in filled:
        bits |= days.bits << days.start - start
    return Days(start, bits)


def count_per_day(sets: Iterable[Days]) -> dict[date, int]:
    """Count how many of the sets hold each day. The days come in order."""
    counts = Counter([(days.start, days.bits) for days in sets if days.bits])
    start = min(counts, default=(0, 0))[0]
    # All days are added up at once: digit n has bit n of every day's total.
    digits = [0] * sum(counts.values()).bit_length()
    for (first, bits), n in counts.items():
        for digit in range(n.bit_length()):
            carry = bits << first - start if n >> digit & 1 else 0
            while carry:
                digits[digit], carry = digits[digit] ^ carry, digits[digit] & carry
                digit += 1
    totals: Counter[int] = Counter()
    for digit, bits in enumerate(digits):
        totals.update(dict.fromkeys(Days.from_bits(start, bits).ordinals(), 1 << digit))
    return {date.fromordinal(ordinal): totals[ordinal] for ordinal in sorted(totals)}
