"""The short cut gives exactly what the XML parser gives, or nothing."""

from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import mutations, seeded
from tests.support.messages import at, cancellation, note, path
from tests.support.reading import both_ways

MESSAGE = path(
    [at("A", "08:00", track="1"), at("B", "08:10/08:11", "0030", line=1), at("C", "08:20")],
    parameters=[note(17)],
    name="Šohaj",
).encode()
USUAL = [MESSAGE, path(replaces="OLD", destination=("Q",)).encode(), cancellation().encode()]
LOCATION = MESSAGE[MESSAGE.index(b"<CZPTTLocation>") : MESSAGE.index(b"</CZPTTLocation>") + 16]
BY_BUS = (
    b"<NetworkSpecificParameter><Name>CZAlternativeTransport</Name><Value>1</Value>"
    b"</NetworkSpecificParameter>"
)


@pytest.mark.parametrize("message", USUAL, ids=["path", "reroute", "cancellation"])
def test_a_usual_message_takes_the_short_cut(message):
    quick, full = both_ways(message)
    assert quick is not None
    assert quick == full


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (LOCATION, b"<!--" + LOCATION + b"-->"),
        (LOCATION, b"<![CDATA[" + LOCATION + b"]]>"),
        (LOCATION, b"<Old>" + LOCATION + b"</Old>"),
        (LOCATION, LOCATION + b"<PlannedCalendar/>"),
        (LOCATION, LOCATION.replace(b"<CZPTTLocation>", b"<CZPTTLocation >")),
        (LOCATION, LOCATION + LOCATION.replace(b"<CZPTTLocation>", b'<CZPTTLocation a="1">')),
        (b"<CZPTTInformation>", LOCATION + b"<CZPTTInformation>"),
        (b"</CZPTTInformation>", b"</CZPTTInformation>" + LOCATION),
        (b"<TimingAtLocation>", b"<TrafficType>C4</TrafficType><TimingAtLocation>"),
        (b"<TimingAtLocation>", b"<TimingAtLocation/><TimingAtLocation>"),
        (b"<TrainType>", b"<OperationalTrainNumber >7</OperationalTrainNumber><TrainType>"),
        (b"<OperationalTrainNumber>", b"<MyOperationalTrainNumber>"),
        (b"</OperationalTrainNumber>", b"<OperationalTrainNumber>"),
        (b"</OperationalTrainNumber>", b"</OperationalTrainNumber><TrainType>2</TrainType>"),
        (b"<OperationalTrainNumber>", BY_BUS + b"<OperationalTrainNumber>"),
        (b"</OperationalTrainNumber>", b"</OperationalTrainNumber><!--" + BY_BUS + b"-->"),
        (b">5001<", b">50&#48;1<"),
        (b">5001<", b">50<b/>01<"),
        (b">A<", b">&nothing;<"),
        (b">A<", b">\xff<"),
        (b"ohaj<", b"\xff<"),
        (b"ohaj<", "\ufffe<".encode()),
        (b"ohaj<", b"&amp;]]><"),
        (b"2026-01-01T10", b"2026-02-30T10"),
        (b"</CZPTTCISMessage>", b"</CZPTTCISMessage></CZPTTCISMessage>"),
        (b"<Location>", b"<xsi:Location/><Location>"),
    ],
    ids=count(),
)
def test_a_trap(old, new):
    quick, full = both_ways(MESSAGE.replace(old, new, 1))
    assert quick in (None, full)


@seeded(2000)
@given(st.sampled_from(USUAL).flatmap(mutations))
@pytest.mark.slow
def test_any_mutation(message):
    quick, full = both_ways(message)
    assert quick in (None, full)
