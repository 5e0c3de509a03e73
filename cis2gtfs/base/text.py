"""Decoding and tidying of text, shared by every reader."""

import codecs
import difflib
import hashlib
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import pairwise

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_ID = re.compile("[^A-Za-z0-9_-]")
# Two such ids and the rest of a NeTEx file's name fit into the 255 bytes that file systems allow.
_LONGEST_ID = 80
# A spreadsheet may split a cell at either separator, and runs what then begins like a formula. An
# apostrophe between the two groups stops that.
FORMULA = r'(^|[;,])( *"?[=+@-])'
_BYTES_SAMPLED = 1 << 14
# Those in which Czech tables are saved, by codec. On a tie the earlier wins.
CODE_PAGES = {
    "cp1250": "Windows-1250",
    "iso8859_2": "ISO-8859-2",
    "cp852": "CP852",
    "mac_latin2": "Mac Central European",
}
_WEIGHTS = {
    **dict.fromkeys("äöüßôľĺŕąćęłńśźżőűÄÖÜÔĽĆŁŚŹŻ–„“°\u00a0", 0.5),
    **dict.fromkeys("ÁČĎÉĚÍŇÓŘŠŤÚŮÝŽáčďéěíňóřšťúůýž", 1.0),
}
_PLAIN_LETTERS = str.maketrans("łđø", "ldo")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def decode(data: bytes, legacy: str = "cp1250") -> tuple[str, bool]:
    """The text, and whether it took the legacy code page. Raises UnicodeDecodeError.

    Valid UTF-8 is read as UTF-8 whatever the file declares: editors change the bytes and leave
    the declaration.
    """
    if encoding := marked_encoding(data):
        return data.decode(encoding), False
    try:
        return data.decode(), False
    except UnicodeDecodeError:
        lenient = data.decode(errors="replace")
        broken = lenient.count("\ufffd")
        sound = len(lenient) - len(lenient.encode("ascii", "ignore")) - broken
        if sound > broken:  # Damaged UTF-8: a code page would garble every name.
            raise
    return data.decode(legacy), True


def likeliest_code_page(data: bytes) -> str:
    """The one that gives the most Czech letters. Those of the neighbours break a tie."""
    words = b" ".join(word for word in data.split() if not word.isascii())[:_BYTES_SAMPLED]

    def score(code_page: str) -> float:
        text = words.decode(code_page, "replace")
        misplaced = sum(a.islower() and b.isupper() for a, b in pairwise(text))
        return sum(_WEIGHTS.get(c, -1) for c in text if not c.isascii()) - misplaced

    return max(CODE_PAGES, key=score)


def printable(text: str) -> str:
    """One line with nothing that a terminal or XML would act on."""
    if text.isascii() and text.isprintable():
        return text
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", _INVISIBLE.sub("", text)))


def clean(text: str) -> str:
    """Printable, with single spaces."""
    return " ".join(printable(text).split())


def fold(text: str) -> str:
    """Lower case without diacritics, for comparing."""
    text = text.casefold()
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text.translate(_PLAIN_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def key(text: str) -> str:
    """Reduce text to plain letters and digits, so that `Evidenční číslo` is `evidencnicislo`."""
    return "".join(filter(str.isalnum, fold(text)))


def number_code(text: str, width: int = 0) -> str:
    """A code in one spelling, whatever became of its leading zeros and its case."""
    return (text.lstrip("0") or "0").zfill(width) if text.isdecimal() else text.upper()


def digest(content: str, length: int = 12) -> str:
    """A short identifier that depends on the content alone."""
    return hashlib.blake2b(content.encode(), digest_size=length // 2).hexdigest()


def slug(text: str) -> str:
    """Text made safe for an identifier in any format. Different texts stay different."""
    safe = _NOT_IN_ID.sub("", text)[:_LONGEST_ID]
    return text if safe == text else f"{safe}-{digest(text, 6)}"


def nearest(word: str, choices: Iterable[str]) -> str:
    return difflib.get_close_matches(word, list(choices), n=1, cutoff=0)[0]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def json_text(content: Mapping[str, object], ascii: bool = False) -> str:
    """Write JSON with a line for each item of a top-level list, which suits grep and diff."""
    encode = json.JSONEncoder(ensure_ascii=ascii).encode

    def value(entry: object) -> str:
        if isinstance(entry, list) and entry:
            return "[\n    " + ",\n    ".join(map(encode, entry)) + "\n  ]"
        return encode(entry)

    return "{\n" + ",\n".join(f'  "{name}": {value(c)}' for name, c in content.items()) + "\n}\n"
