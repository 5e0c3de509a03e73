"""A broken message is skipped and reported with its file and cause. The rest converts."""

import re

import pytest

from tests.support.messages import MONDAY, WEEK, at, cancellation, note, path
from tests.support.packing import gzipped, zipped

GOOD = path()
BAD = path("A 10:00, B 10:10, C 10:20", WEEK, "BAD", number=2)


def without(tag, message=BAD):
    return re.sub(f"<{tag}>.*?</{tag}>", "", message, count=1, flags=re.DOTALL)


BROKEN = {
    "cut short": (BAD[:900], "cut short"),
    "empty": ("", "it is empty"),
    "not XML": ("train 5271", "it is not XML"),
    "binary": (bytes(range(256)), "damaged|not XML"),
    "a web page": ("<!DOCTYPE html><html><body>503</body></html>", "web page"),
    "gzip cut short": (gzipped(BAD)[:-30], "cut short"),
    "zip cut short": (zipped({"a.xml": BAD})[:-30], "cut short"),
    "short bitmap": (BAD.replace(">1111111<", ">111<"), "3 days but its period has 7"),
    "long bitmap": (BAD.replace(">1111111<", ">11111111<"), "8 days but its period has 7"),
    "letters in the bitmap": (BAD.replace(">1111111<", ">111x111<"), "other than 0 and 1"),
    "endless calendar": (BAD.replace(">1111111<", f">{'1' * 1501}<"), "limit of 1,500"),
    "no calendar": (without("PlannedCalendar"), "no start date"),
    "no time": (without("Time"), r"has no Time \(location 1, line \d+\)"),
    "no offset": (without("Offset"), "has no Offset"),
    "no core": (without("Core"), "has no Core"),
    "no identifiers": (without("Identifiers"), "no path identifier"),
    "no location code": (without("LocationPrimaryCode"), "has no LocationPrimaryCode"),
    "no creation time": (without("CZPTTCreation"), "has no CZPTTCreation"),
    "impossible date": (BAD.replace(MONDAY, "2026-02-30"), "impossible date"),
    "impossible year": (BAD.replace(MONDAY, "0001-01-01"), "outside the years"),
    "backward period": (BAD.replace("2026-06-07", "2026-05-26"), "before it starts"),
    "impossible time": (BAD.replace("10:10:00", "25:10:00"), "impossible time"),
    "impossible offset": (BAD.replace("<Offset>0", "<Offset>9999", 1), "offset '9999'"),
    "one location": (path("A 10:00/10:01", core="BAD"), "fewer than two locations"),
    "a cancellation of nothing": (without("Core", cancellation()), "has no Core"),
    "too many points": (
        path([at("A", "08:00")] * 2001, core="BAD"),
        "2,001 points, over the limit",
    ),
    "too many notes": (
        path(core="BAD", parameters=[note(17)] * 2001),
        "2,001 notes, over the limit",
    ),
    "too large": (BAD + " " * 2**23, "limit of 8 MB"),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_broken_message(convert, fault):
    content, cause = BROKEN[fault]
    result = convert(GOOD, files={"bad.xml": content}, validate=False)
    (example,) = result.examples("message_skipped")
    assert example["file"].endswith("/bad.xml")
    assert re.search(cause, example["detail"])
    assert result.on(MONDAY) == ["A 08:00, B 08:11, C 08:20"]
    assert result.report["messages"]["total"] == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_loaded(convert, tmp_path, encoding):
    private = tmp_path / "private.txt"
    private.write_text("Hidden")
    doctype = f'<!DOCTYPE CZPTTCISMessage [<!ENTITY x SYSTEM "{private.as_uri()}">]>'
    message = BAD.replace("?>", f"?><!-- a -->{doctype}").replace(">B<", ">&x;<")
    result = convert(GOOD, message.encode(encoding))
    assert "DOCTYPE" in result.details("message_skipped")[0]
    assert result.outcomes == {"published": 1}
