"""Whatever goes into the store comes out again, however it was read."""

import shutil
import time
from array import array
from dataclasses import dataclass, fields
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cis2gtfs.base.days import Days
from cis2gtfs.base.language import Text, plural, translate
from cis2gtfs.base.progress import silent
from cis2gtfs.czptt.messages import Itinerary
from cis2gtfs.findings import Findings
from cis2gtfs.store import Request, read_messages, reading
from cis2gtfs.store.tables import CLASSES, Decoder, Encoder
from cis2gtfs.store.values import ValueDecoder
from tests.support.generated import seeded
from tests.test_properties import SAMPLES, as_messages, timetables

_TEXTS = st.builds(lambda name: Text("element {name}", name=name), st.text())
_NESTED = st.builds(
    lambda inner, n: plural("{n} {a} {b}", "{n}s {a} {b}", n, a=inner, b=date(2026, 6, 1)),
    _TEXTS,
    st.integers(),
)
st.register_type_strategy(Text, _TEXTS | _NESTED)
st.register_type_strategy(
    Days, st.builds(Days.from_bits, st.integers(730_000, 760_000), st.integers(0, 2**400))
)
st.register_type_strategy(
    array, st.lists(st.integers(-(2**31), 2**31 - 1)).map(lambda own: array("i", own))
)
# The strategies follow the classes, so a new field is tried without a change here.
ITEMS = st.one_of(
    st.builds(kind, **{f.name: st.from_type(f.type) for f in fields(kind)})
    for kind in CLASSES.values()
)


def comparable(value):
    """The value with its types, and with each text in both languages."""
    if isinstance(value, Text):
        return str(value), translate(value, "cs")
    if isinstance(value, tuple | list):
        return type(value), [*map(comparable, value)]
    if isinstance(value, (Itinerary, *CLASSES.values())):
        return [comparable(getattr(value, field.name)) for field in fields(value)]
    return type(value), value


@seeded(100)
@given(st.lists(ITEMS, max_size=4))
@pytest.mark.slow
def test_any_message_comes_back_as_it_went_in(items):
    tables, decoder = Encoder().tables([(1, item) for item in items], [1]), Decoder()
    decoder.add_values(tables["values"])
    for name, kind in CLASSES.items():
        assert comparable(decoder.items(name, tables[name])) == comparable(
            [i for i in items if type(i) is kind]
        )


def test_a_field_that_cannot_be_stored_is_refused_and_not_lost():
    @dataclass
    class Message:
        colours: set[str]

    with pytest.raises(TypeError, match="cannot have a field of type"):
        ValueDecoder().decoder(Message)


@seeded(4)
@given(timetables())
@pytest.mark.slow
def test_cold_cached_one_worker_and_many_give_the_same_messages(
    write, tmp_path, monkeypatch, timetable
):
    monkeypatch.setattr(reading, "_BATCH_BYTES", 1)
    folder, cache = write(*as_messages(*timetable), *SAMPLES, "junk"), tmp_path / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    time.sleep(0.03)  # A file that has only just changed is not cached.

    def read(workers, cache=None):
        findings = Findings()
        messages = read_messages(Request([folder], workers=workers, cache=cache), findings, silent)
        return comparable(messages), findings.examples

    assert read(0) == read(1) == read(3, cache) == read(0, cache) == read(3, cache)
    assert any(cache.iterdir())
