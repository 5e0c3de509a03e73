"""Directory pages as different servers write them, and which addresses count as one site."""

import pytest

from cis2gtfs.download.client import BadContent, Reply, same_site
from cis2gtfs.download.listing import read_listing

FOLDER = "https://portal.example/pub/2026/"
LINK = '<a href="PA_1.xml.zip">PA_1.xml.zip</a>'


def listing(body):
    return read_listing(Reply(FOLDER, f"<html>{body}</html>".encode(), {}))


@pytest.mark.parametrize(
    ("body", "stamp", "size"),
    [
        (f"<pre>5/1/2026  9:05 PM  812 {LINK}<br></pre>", "5/1/2026 9:05 PM 812", 812),
        (f'<pre><a href="../">up</a>\n{LINK} 01-May-2026 812\nlater</pre>', "01-May-2026 812", 812),
        (
            f"<table><tr><td>x</td><td>{LINK}</td><td>May</td><td>2K</td></tr></table>",
            "May 2K",
            None,
        ),
        (f"<ul><li>{LINK}</li></ul>", "", None),
        (f"<pre>{LINK} {'9' * 11}</pre>", "9" * 11, 99_999_999_999),
        (f"<pre>{LINK} 202605012105</pre>", "202605012105", None),
        (f"<pre>{LINK} {'9' * 200}</pre>", "9" * 100, None),
    ],
    ids=["IIS", "nginx", "Apache", "bare", "large", "a time", "endless"],
)
def test_what_a_page_shows_beside_a_file(body, stamp, size):
    (entry,) = listing(body).files.values()
    assert (entry.url, entry.stamp, entry.size) == (f"{FOLDER}PA_1.xml.zip", stamp, size)


@pytest.mark.parametrize("body", ['<a href="/pub/">up</a>', "<title>Index of /pub/2026</title>"])
def test_an_empty_folder_is_known_by_its_parent_or_its_title(body):
    assert listing(body) == ({}, {}, [])


@pytest.mark.parametrize("body", ['<a href="/help/">Help</a>', "<title>Index of /pub</title>"])
def test_any_other_page_is_no_empty_folder(body):
    with pytest.raises(BadContent, match="not a directory listing"):
        listing(body)


def test_months_are_followed_and_other_folders_and_sites_are_not():
    links = "2026-05/", "2026-06", "old/", "https://other.example/PA_2.xml.zip", "notes.txt"
    found = listing("".join(f'<a href="{link}">x</a>' for link in links))
    assert found.months == {month: f"{FOLDER}{month}/" for month in ("2026-05", "2026-06")}
    assert (found.files, found.refused) == ({}, list(links[2:4]))


@pytest.mark.parametrize(("length", "taken"), [(200, True), (201, False)])
def test_the_longest_name(length, taken):
    name = "P" * (length - 8) + ".xml.zip"
    assert (name in listing(f'<a href="../">up</a><a href="{name}">x</a>').files) is taken


@pytest.mark.parametrize(
    ("url", "other", "same"),
    [
        ("http://a.example/x", "https://a.example/y", True),
        ("https://a.example/x", "http://a.example/y", False),
        ("http://a.example:81/", "https://a.example:81/", False),
        ("http://a.example:81/", "http://a.example:82/", False),
        ("https://a.example/", "https://b.example/", False),
    ],
)
def test_one_site_is_one_host_and_port_and_never_less_secure(url, other, same):
    assert same_site(url, other) is same


@pytest.mark.parametrize(("body", "cause"), [(f"<html><pre>{LINK}", "cut short"), (" ", "empty")])
def test_a_page_that_lacks_its_end_is_no_listing(body, cause):
    with pytest.raises(BadContent, match=cause):
        read_listing(Reply(FOLDER, body.encode(), {}))
