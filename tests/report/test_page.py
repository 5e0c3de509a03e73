"""report.html in headless Chromium."""

import shutil

import pytest

from cis2gtfs import ConversionError
from tests.support.messages import WEEK, at, cancellation, path

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)>"
_BROWSERS = "chromium", "chromium-browser", "google-chrome"
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


@pytest.fixture(scope="module")
def browser():
    if not (program := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def visit(browser):
    """Opens a report. Any console message, error or further request fails the test."""
    events, pages = [], []

    def visit(folder, width=1280):
        page = browser.new_page(viewport={"width": width, "height": 800})
        pages.append(page)
        address = (folder / "report.html").as_uri()
        for event in "console", "pageerror", "dialog":
            page.on(event, lambda happening: events.append(happening))
        page.on("request", lambda request: request.url == address or events.append(request))
        page.goto(address)
        return page

    yield visit
    for page in pages:
        page.close()
    assert events == []


@pytest.fixture
def folder(convert):
    points = [
        at("A", "08:00"),
        at(MARKUP, "08:05", code="CZ99999"),
        at("B", "08:10", bus=1),
        at("C", "08:30"),
    ]
    files = {"R&D's " + "long" * 40 + ".xml": "junk"}
    return convert(path(points, WEEK, line=1), files=files).folder


@pytest.mark.parametrize("width", [1280, 360])
def test_the_sections_in_order_with_nothing_cut_off(visit, folder, width):
    page = visit(folder, width)
    assert page.inner_text("h1") == "Published, with warnings"
    ids = [part.get_attribute("id") for part in page.query_selector_all("main > [id]")]
    assert ids == [
        "verdict",
        "accounts",
        "days",
        "map",
        "operators",
        "publishing",
        "findings",
        "checks",
    ]
    page.click("#operators summary")
    assert page.locator("#operators .badge").first.is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_chart_the_map_and_the_findings(visit, folder):
    page = visit(folder)
    assert page.locator("#days g").count() == 7
    assert page.text_content("#days g title") == "2026-06-01: trains 1, buses 1"
    assert page.locator("#map path.bus").count() == page.locator("#map circle").count() == 1
    page.click("#verdict a >> text=message_skipped")
    skipped = page.inner_text("#message_skipped")
    assert "Remedy: Run cis2gtfs fetch, which gets a damaged file again." in skipped
    assert "R&D's long" in skipped
    assert MARKUP in page.inner_text("#stop_estimated")
    assert page.locator("img, script").count() == 0


def test_a_failed_conversion_has_a_report_too(visit, convert, tmp_path):
    with pytest.raises(ConversionError):
        convert("junk", output=tmp_path / "out")
    page = visit(tmp_path / "out")
    assert page.inner_text("h1") == "Nothing was published"
    assert "001.xml: it is not XML" in page.inner_text("#verdict")


@pytest.mark.parametrize("width", [1280, 360])
def test_what_changed_comes_first(visit, convert, tmp_path, width):
    train = path(days=WEEK, name=MARKUP)
    convert(train, output=tmp_path / "out")
    page = visit(convert(train, cancellation("2026-06-03"), output=tmp_path / "out").folder, width)
    assert page.inner_text("h1 + p") == "The report of 2026-01-01"
    assert page.locator("main > section").first.get_attribute("id") == "changes"
    assert page.inner_text("#changes summary") == "1 A – C\n2026-06-03\n1 train cancelled"
    assert not page.is_visible(".entry")
    page.click("#changes summary")
    cells = page.locator(".entry > span").all_inner_texts()
    assert cells == [f"Os 5001 {MARKUP}\nA 08:00 – C", "cancelled\n2026-06-03"]
    page.click("text=Show it on the map")
    assert page.inner_text("#map :target") == "1"
    assert page.get_attribute("#map .stretch", "d") == page.get_attribute("#map .rail", "d")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
