"""One message through the short cut and through the XML parser."""

from dataclasses import astuple, fields

from cis2gtfs.base import xmlfile
from cis2gtfs.czptt.messages import BadMessage, TrainPath
from cis2gtfs.czptt.parse import read_message
from cis2gtfs.czptt.shortcut import read_quickly


def _comparable(message):
    if not isinstance(message, TrainPath):
        return message
    values = {field.name: getattr(message, field.name) for field in fields(message)}
    return values | {"itinerary": astuple(message.itinerary)}


def both_ways(data):
    """None stands for a message that the short cut hands on, or that the parser refuses."""
    try:
        full = read_message(xmlfile.parse(data)[0], "file")
    except (BadMessage, xmlfile.BadXml):
        full = None
    return _comparable(read_quickly(data, "file")), _comparable(full)
