"""Bring cis2gtfs/locale/cs.po up to the texts in the code. New ones must then be translated."""

import ast
from pathlib import Path

from babel.messages import Catalog, pofile
from jinja2 import Environment, nodes

PACKAGE = Path(__file__).resolve().parent.parent / "cis2gtfs"
CATALOGUE = PACKAGE / "locale" / "cs.po"
# For each function that makes a text, how many of its first arguments are templates.
_TEMPLATES = {"Text": 1, "plural": 2}


def texts_in_the_code() -> Catalog:
    """Python is read with `ast`, since Babel's own reader misses a text inside another."""
    found = Catalog()
    for file in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Call) and (
                count := _TEMPLATES.get(getattr(node.func, "id", ""))
            ):
                # A template must be written out. Anything else, such as an f-string, fails here.
                forms = tuple(map(ast.literal_eval, node.args[:count]))
                found.add(
                    forms if count > 1 else forms[0],
                    locations=[(file.relative_to(PACKAGE).as_posix(), None)],
                )
    for file in sorted(PACKAGE.rglob("*.j2")):
        for call in Environment().parse(file.read_text("utf-8")).find_all(nodes.Call):
            if count := _TEMPLATES.get(getattr(call.node, "name", "")):
                forms = tuple(argument.as_const() for argument in call.args[:count])
                found.add(
                    forms if count > 1 else forms[0],
                    locations=[(file.relative_to(PACKAGE).as_posix(), None)],
                )
    return found


def load() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return pofile.read_po(file, locale="cs")


def save(catalogue: Catalog) -> None:
    with CATALOGUE.open("wb") as file:
        pofile.write_po(file, catalogue, width=100, ignore_obsolete=True, include_lineno=False)


def update() -> None:
    catalogue = load()
    catalogue.update(texts_in_the_code(), no_fuzzy_matching=True, update_creation_date=False)
    save(catalogue)


if __name__ == "__main__":
    update()
