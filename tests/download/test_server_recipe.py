"""The units and the web server of docs/publishing.md, run against the imitation portal."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest

from tests.compare.conftest import JUNE
from tests.compare.realtime.test_watch import eventually
from tests.support import portal as server
from tests.support.messages import path
from tests.support.running import Output
from tests.support.shared import EXAMPLES

pytestmark = pytest.mark.slow

UNITS = sorted((EXAMPLES / "systemd").iterdir())


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip(
        f"{name} is not installed"
    )


@pytest.fixture
def here(tmp_path):
    """Gives a recipe's text with the server's folders moved into a temporary one."""
    for name in "srv/loaded", "srv/realtime", "etc":
        (tmp_path / name).mkdir(parents=True)
    settings = (EXAMPLES / "cis2gtfs.toml").read_text("utf-8")
    (tmp_path / "etc/cis2gtfs.toml").write_text(
        'today = "2026-05-31"\nmax-age-days = 365\nmin-days-ahead = 0\n'
        + settings
        + "[fetch]\nretries = 0\n"
    )

    def here(file):
        text = file.read_text("utf-8").replace(
            "/opt/cis2gtfs/bin", str(Path(sys.executable).parent)
        )
        return re.sub("/(srv|etc)/cis2gtfs", lambda found: f"{tmp_path}/{found[1]}", text)

    return here


def commands(unit, key="ExecStart"):
    lines = re.findall(rf"(?m)^{key}=\+?(.*)", unit.replace("\\\n", " "))
    return [shlex.split(line.replace("$$", "$")) for line in lines]


def renew_loaded_feed(home, today):
    """Runs that line of the nightly unit, as on the given day."""
    unit = (EXAMPLES / "systemd/cis2gtfs.service").read_text("utf-8")
    unit = unit.replace("/opt/cis2gtfs/bin", str(Path(sys.executable).parent))
    line = commands(unit.replace(" diff ", f" diff --today {today} "))[2]
    subprocess.run(line, check=True, cwd=home)


@pytest.mark.parametrize(
    ("days", "age", "replaced", "kept"),
    [
        (JUNE, 6, False, False),
        (JUNE, 7, True, True),
        (JUNE, -10, True, False),
        ("2026-06-10..2026-06-30", 1, True, False),
        (None, 1, True, False),
    ],
    ids=["young", "a week old", "dated ahead", "not covering today", "empty"],
)
def test_a_bad_loaded_feed_heals_on_the_next_night(convert, tmp_path, days, age, replaced, kept):
    quick = {"format": "gtfs", "validate": False}
    (loaded := tmp_path / "loaded/gtfs.zip").parent.mkdir()
    before = convert(path(days=days, number=7), **quick).feeds["gtfs.zip"] if days else b""
    loaded.write_bytes(before)
    os.utime(loaded, (time.time() - age * 86_400,) * 2)
    (previous := loaded.with_name("gtfs.zip.previous")).write_bytes(b"older")
    tonight = convert(path(days=JUNE), output=tmp_path / "feed", **quick).feeds["gtfs.zip"]
    renew_loaded_feed(tmp_path, "2026-06-01")
    assert loaded.read_bytes() == (tonight if replaced else before)
    assert previous.read_bytes() == (before if kept else b"older")


def test_systemd_accepts_the_units(here, tmp_path):
    for unit in UNITS:
        (tmp_path / unit.name).write_text(here(unit))
    verify = [
        program("systemd-analyze"),
        "verify",
        "--man=no",
        *(tmp_path / unit.name for unit in UNITS),
    ]
    run = subprocess.run(verify, capture_output=True, text=True)
    assert (run.returncode, [line for line in run.stderr.splitlines() if "cis2gtfs" in line]) == (
        0,
        [],
    )


def test_from_an_empty_server_to_feeds_at_a_fixed_address(here, portal, tmp_path):
    nginx, home = program("nginx"), tmp_path / "srv"
    program("curl")
    addresses = (option[2:].split("=", 1) for option in portal.options)
    env = os.environ | {
        f"CIS2GTFS_{name.upper().replace('-', '_')}": url for name, url in addresses
    }
    portal.files["/beat"] = b"OK"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    site = here(EXAMPLES / "nginx.conf").replace("listen 80", f"listen 127.0.0.1:{port}")
    temporary = "".join(
        f"{kind}_temp_path {tmp_path}/{kind};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (config := tmp_path / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {tmp_path}/pid; events {{}} http {{ access_log off; "
        f"{temporary}\n{site} }}"
    )

    def night():
        """As systemd does, it stops at the first command that fails. Returns the heartbeats."""
        portal.requests.clear()
        for words in commands(
            here(EXAMPLES / "systemd/cis2gtfs.service")
            .replace("${HEARTBEAT_URL}", f"{portal.url}/beat")
            .replace(" diff ", " diff --today 2026-06-01 ")
        ):
            if subprocess.run(words, cwd=home, env=env, capture_output=True).returncode:
                break
        return sum("/beat" in str(request) for request in portal.requests)

    def get(name):
        try:
            return httpx.get(f"http://127.0.0.1:{port}/{name}", trust_env=False)
        except httpx.ConnectError:
            return httpx.Response(503)

    assert night() == 1
    (realtime,) = commands(here(EXAMPLES / "systemd/cis2gtfs-realtime.service"))
    with ExitStack() as running:
        for words in [nginx, "-e", "stderr", "-c", config], [*realtime, "--today=2026-05-31"]:
            running.callback(running.enter_context(subprocess.Popen(words, cwd=home)).terminate)
        eventually(lambda: get("realtime/changes.pb").status_code == 200)
        result = Output(home / "feed")
        assert {name: get(name).content for name in ("gtfs.zip", "netex.zip")} == result.feeds
        assert get("loaded/gtfs.zip").content == result.feeds["gtfs.zip"]
        assert result.report["unset"] == []
        assert [get(name).status_code for name in ("feed/report.json", "data/2026/JR2026.zip")] == [
            404,
            404,
        ]
        portal.fail("2026/", *[server.status(403)] * 9)
        assert night() == 0
        assert get("gtfs.zip").status_code == 200


def test_the_workflow_beats_as_the_timer_does_once_it_has_published():
    (beat,) = re.findall(
        r"(?m)^ExecStart=(curl .*) \S+$", (EXAMPLES / "systemd/cis2gtfs.service").read_text()
    )
    steps = (EXAMPLES / "nightly.yml").read_text().split("\n      - ")
    (index,) = (n for n, step in enumerate(steps) if beat in step)
    assert steps[index - 1].startswith("name: Publish") and "if:" not in steps[index]


@pytest.mark.parametrize(
    ("unit", "hours_since_handover", "restarted"),
    [("otp.service", 0, True), ("otp.service", 24, False), ("", 0, False)],
)
def test_the_publishers_planner_is_restarted_after_a_handover(
    tmp_path, unit, hours_since_handover, restarted
):
    (tmp_path / "loaded").mkdir()
    (tmp_path / "loaded/gtfs.zip").touch()
    os.utime(tmp_path / "loaded/gtfs.zip", (time.time() - hours_since_handover * 3600,) * 2)
    (tmp_path / "systemctl").write_text('#!/bin/sh\necho "$@"\n')
    (tmp_path / "systemctl").chmod(0o755)
    (words,) = commands((EXAMPLES / "systemd/cis2gtfs.service").read_text(), "ExecStopPost")
    env = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "PLANNER_UNIT": unit}
    run = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True, check=True)
    assert run.stdout == "try-restart --no-block otp.service\n" * restarted
