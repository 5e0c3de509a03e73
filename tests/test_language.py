"""Text for people can be had in Czech. Codes, report.json and the feeds stay as they are."""

import re
import runpy
import subprocess
import sys
from string import Formatter

import pytest

from tests.support.messages import MONDAY, WEEK, at, cancellation, path
from tests.support.running import command
from tests.support.shared import ROOT


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def forms(text):
    return text if isinstance(text, tuple | list) else [text]


def test_every_text_has_a_translation_with_the_same_fields():
    script = runpy.run_path(ROOT / "scripts/update_catalogue.py")
    czech, wrong = script["load"](), []
    for message in filter(lambda own: own.id, script["texts_in_the_code"]()):
        english, found = forms(message.id)[-1], czech.get(message.id)
        if not found or not all(
            own and fields(own) == fields(english) for own in forms(found.string)
        ):
            wrong.append(english)
    assert wrong == [], "run python scripts/update_catalogue.py, and translate these in cs.po"


def test_the_template_has_no_english_outside_its_texts():
    page = (ROOT / "cis2gtfs/report/report.html.j2").read_text("utf-8")
    bare = re.sub(r"(?s)<style>.*?</style>|{{.*?}}|{%.*?%}", "", page)
    assert re.findall(r"\w+", re.sub("<[^>]*>", " ", bare)) == ["cis2gtfs"]


def test_the_report_is_czech_and_nothing_else_changes(convert, write):
    inputs = write(
        path([at("A", "08:00"), at("<b>Z", "08:10", code="CZ99999"), at("C", "08:20")], WEEK),
        "junk",
    )
    english, czech = (convert(inputs=inputs, language=language) for language in ("en", "cs"))
    assert (czech.feeds, czech.report) == (english.feeds, english.report)
    page = (czech.folder / "report.html").read_text("utf-8")
    assert '<html lang="cs">' in page and "1.\u00a06.\u00a02026" in page and "není to XML" in page
    assert "<b>Z" not in page
    assert [f["code"] for f in czech.report["findings"] if f["meaning"][:30] in page] == []


@pytest.mark.parametrize("from_file", [False, True])
def test_diff_and_departures_answer_in_czech(convert, tmp_path, from_file):
    old, new = (
        convert(path(days=WEEK)).folder,
        convert(path(days=WEEK), cancellation("2026-06-02")).folder,
    )
    (config := tmp_path / "own.toml").write_text('language = "cs"')
    czech = ("--config", config) if from_file else ("--language", "cs")
    assert "nejede" in command("diff", old, new, *czech).stdout
    board = "departures", old, "--date", MONDAY, *czech, "--station"
    assert command(*board, "A").stdout.startswith("A, 1.\u00a06.\u00a02026: 1 odjezd\n")
    assert "nebyla nalezena" in command(*board, "Nikde").stderr


def test_czech_needs_no_babel():
    script = (
        "import sys; sys.modules['babel'] = None\n"
        "from cis2gtfs.base.language import Text, translate\n"
        "assert translate(Text('cancelled'), 'cs') == 'nejede'"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
