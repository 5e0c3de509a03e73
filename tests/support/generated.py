"""Strategies for property tests."""

import re

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

_VALUES = [
    *(b"", b" ", b"0", b"1", b"-1", b"7", b"-7", b"2", b"99999999999999999999", b"x", b"1.5"),
    *(b"C4", b"32", b"33", b"0002", b"0031", b"DE", b"90001", b"24:00:00", b"02:30:00"),
    *(b"2026-03-29", b"2099-12-31", b"2000-01-01", b"|||||||", b"&amp;", b"&#10;", b"%s@"),
    *("²".encode(), "٣".encode(), b"\xff", b"<x/>", b"<!-- -->", b"]]>", b'",'),
]


def seeded(examples):
    """The same examples in every run."""
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def mutations(draw, message):
    """The message with a few of its values, elements or bytes changed."""
    chance = draw(st.randoms(use_true_random=True))
    for _ in range(chance.randint(1, 3)):
        kind = chance.choice(["value"] * 4 + ["drop", "repeat", "move", "byte"])
        pattern = rb"(?<=[>|])[^<>|\n]+(?=[<|])" if kind == "value" else rb"(?=(<(\w+)\b.*?</\2>))"
        if not (found := list(re.finditer(pattern, message, re.DOTALL))):
            break
        start, end = chance.choice(found).span(0 if kind == "value" else 1)
        head, part, tail = message[:start], message[start:end], message[end:]
        if kind == "value":
            message = head + chance.choice(_VALUES) + tail
        elif kind == "byte":
            at = chance.randrange(len(message))
            message = message[:at] + chance.randbytes(chance.randint(0, 1)) + message[at + 1 :]
        elif kind == "move":
            rest = head + tail
            at = chance.choice([tag.end() for tag in re.finditer(b">", rest)] or [0])
            message = rest[:at] + part + rest[at:]
        else:
            message = head + part * (2 if kind == "repeat" else 0) + tail
    return message
