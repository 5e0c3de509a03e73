"""The bytes of one document to its message."""

from cis2gtfs.base import xmlfile
from cis2gtfs.base.language import Text, text_of
from cis2gtfs.czptt.containers import Document, FileFinding
from cis2gtfs.czptt.messages import BadMessage, Cancellation, TrainPath
from cis2gtfs.czptt.parse import read_message
from cis2gtfs.czptt.shortcut import read_quickly
from cis2gtfs.findings import Code


def read_document(document: Document) -> tuple[TrainPath | Cancellation | FileFinding, ...]:
    """Return the message and any finding about it, or only the finding if it cannot be read."""
    name, data = document
    try:
        if message := read_quickly(data, name):
            return (message,)
        if xmlfile.is_web_page(data):
            raise BadMessage(
                Text("it is a web page, probably an error page saved in place of the message")
            )
        root, guessed = xmlfile.parse(data)
        message = read_message(root, name)
    except (BadMessage, xmlfile.BadXml) as error:
        return (FileFinding(Code.MESSAGE_SKIPPED, text_of(error), name),)
    guess = Text("read as {code_page}", code_page="Windows-1250")
    return (message, FileFinding(Code.ENCODING_GUESSED, guess, name)) if guessed else (message,)
