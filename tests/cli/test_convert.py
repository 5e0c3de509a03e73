"""`cis2gtfs convert` and `cis2gtfs.convert()`: options, configuration, output and errors."""

import os
import subprocess
import sys
from datetime import date

import pytest

import cis2gtfs
from tests.support.messages import WEEK, path
from tests.support.running import PROGRAM, Output, command, process
from tests.support.shared import EXAMPLE


@pytest.fixture
def run(tmp_path, write, stations):
    def run(*options, exits=0, messages=None):
        folder = write(*messages or [path(days=WEEK)])
        result = command(
            "convert", folder, "--stations", stations, "--jobs=1", "-o", tmp_path / "out", *options
        )
        assert result.exit_code == exits, result.output
        return result.output

    return run


def test_the_summary_says_what_was_read_checked_and_written(run, tmp_path):
    said = run(messages=[path(), "junk"])
    assert "Messages  2: 1 timetable, 0 cancellations, 1 skipped" in said
    assert "002.xml: it is not XML" in said
    assert "GTFS, gtfs-guru: 0 errors" in said
    assert "NeTEx, EPIP schema: did not run" in said
    names = {file.name for file in (tmp_path / "out").iterdir()}
    assert names == {"gtfs.zip", "netex.zip", "report.html", "report.json"}


def test_quiet_says_nothing_when_all_is_well(run):
    assert run("-q", "--today=2026-01-01") == ""


@pytest.mark.parametrize("format", ["gtfs", "netex"])
def test_one_format(run, tmp_path, format):
    assert "did not run (--no-validate)" in run("--format", format, "--no-validate")
    assert list(Output(tmp_path / "out").feeds) == [f"{format}.zip"]


@pytest.mark.parametrize(
    "day", ["2026-06-05", "2026/06/05", "20260605", "5.6.2026", "05. 06. 2026"]
)
def test_date_spellings(run, tmp_path, day):
    run("--from", day, "--no-validate")
    assert Output(tmp_path / "out").report["timetable"]["first_day"] == "2026-06-05"


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--from", "06/05/2026"], "not a date like 2026-06-01"),
        (["--from", "2026-06-05", "--to", "2026-06-01"], "Swap them"),
        (["--format", "netx"], "Did you mean 'netex'?"),
        (["--jobs", "0"], "from 1 to 256"),
        (["--config", "absent.toml"], "absent.toml: No such file"),
    ],
)
def test_wrong_usage(run, options, advice):
    assert advice in run(*options, exits=2)


CONFIG = """
from = "5.6.2026"
to = 2026-06-06
route-types = "extended"
mappings = "tables"

[publisher]
name = "Dráhy, z. s."
url = "https://example.org"

[contact]
email = "data@example.org"

[licence]
name = "CC BY 4.0"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_configuration(run, write, tmp_path, encoding):
    files = {"c.toml": CONFIG.encode(encoding), "tables/operators.csv": "code,name\n1154,ČD"}
    run("--config", write(files=files) / "c.toml", "--to", "2026-06-07")
    result = Output(tmp_path / "out")
    (info,) = result.gtfs.tables["feed_info"]
    assert (info["feed_start_date"], info["feed_end_date"]) == ("20260605", "20260607")
    assert info["feed_publisher_name"] == "Dráhy, z. s."
    assert info["feed_contact_email"] == "data@example.org"
    assert result.gtfs.column("routes", "route_type") == ["106"]
    assert result.gtfs.column("agency", "agency_name") == ["ČD"]
    assert "Dráhy, z. s. (CC BY 4.0)" in result.gtfs.column("attributions", "organization_name")
    assert "Licence: CC BY 4.0" in result.netex.find("/*/n:Description/text()")[0]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("stirct = true", "unknown setting 'stirct'. Did you mean 'strict'?"),
        ('[contact]\nemial = "a@b.cz"', "Did you mean 'contact-email'?"),
        ('strict = "yes"', "neither true nor false"),
        ("from = 1.6.2026", "in quotes"),
        ("licence = 'Žďár".encode() + b"\xeb'", "Save it again as UTF-8"),
    ],
)
def test_a_wrong_setting_is_named_with_its_file(run, write, text, advice):
    said = run("--config", write(files={"c.toml": text}) / "c.toml", exits=2)
    assert "c.toml: " in said
    assert advice in said


@pytest.mark.parametrize(
    "option", [None, "--stations", "--mappings", "--codelists", "--netex-schema"]
)
def test_a_missing_file_is_one_line(run, option):
    said = run("-q", *filter(None, (option, "no-such-file")), exits=1)
    assert said.startswith("Error: no-such-file: ")
    assert said.count("\n") == 1


def test_an_unwritable_output_is_one_line(run, stations):
    for output in stations, stations / "below":
        said = run("-q", "-o", output, exits=1)
        assert said.startswith(f"Error: {output}: cannot write the output")
        assert said.count("\n") == 1


@pytest.mark.parametrize("room", [0, 1500, 6000])
@pytest.mark.slow
def test_a_full_disk_is_one_line_and_keeps_the_previous_feeds(convert, room):
    resource = pytest.importorskip("resource", reason="needs a limit on file size")
    first = convert(path())
    before = first.feeds
    limit = resource.RLIMIT_FSIZE, (room, room)
    # Under this limit, Python would leave cut-off bytecode behind, and later tests would load it.
    env = {"PYTHONDONTWRITEBYTECODE": "1"}
    words = "convert", *EXAMPLE, "-q", "-o", first.folder
    result = process(*words, env=env, preexec_fn=lambda: resource.setrlimit(*limit))
    assert result.returncode == 1
    assert "cannot write the output" in result.stderr
    assert result.stderr.count("\n") == 1
    assert first.feeds == before
    assert len(list(first.folder.iterdir())) == 4


def test_the_bytes_depend_on_neither_date_nor_locale_nor_zone(tmp_path):
    settings = {
        "2026-01-01": {"TZ": "Europe/Prague", "PYTHONHASHSEED": "1"},
        "2030-01-01": {"TZ": "Pacific/Auckland", "PYTHONHASHSEED": "2", "LC_ALL": "C"},
    }
    for today, env in settings.items():
        options = "-o", tmp_path / today, "--today", today, "--no-validate"
        assert process("convert", *EXAMPLE, *options, env=env | {"PYTHONUTF8": "0"}).returncode == 0
    first, second = (Output(tmp_path / today).feeds for today in settings)
    assert first == second != {}


@pytest.mark.slow
def test_a_bar_on_a_terminal_and_plain_lines_elsewhere(tmp_path):
    pty = pytest.importorskip("pty", reason="needs a pseudo-terminal")
    arguments = "convert", *EXAMPLE, "-o", tmp_path, "--no-validate"
    plain = process(*arguments).stderr
    assert "Reading...\n" in plain
    assert "\x1b" not in plain
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*PROGRAM, *arguments], stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(theirs)
        shown = b""
        while b"Publishing" not in shown:
            shown += os.read(ours, 1 << 16)
    os.close(ours)
    assert "━" in shown.decode(errors="replace")


def test_help_loads_no_heavy_library():
    script = "import sys, cis2gtfs.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "click" in loaded
    assert not {"lxml", "rich", "httpx", "jinja2", "pandas", "pyproj"} & set(loaded)


def test_the_python_api(tmp_path, write, stations):
    settings = cis2gtfs.Settings(stations=[stations], format="netex", to_date=date(2026, 6, 3))
    result = cis2gtfs.convert(str(write(path(days=WEEK))), tmp_path / "o", settings, format="gtfs")
    assert (result.gtfs, result.netex) == (tmp_path / "o/gtfs.zip", None)
    assert result.report == Output(tmp_path / "o").report
    assert result.report["timetable"]["last_day"] == "2026-06-03"
    with pytest.raises(cis2gtfs.SettingsError, match="Did you mean 'stations'"):
        cis2gtfs.convert(tmp_path, tmp_path / "o", station=stations)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    call = f"cis2gtfs.convert({str(EXAMPLE[0])!r}, 'out', stations={str(EXAMPLE[2])!r}, jobs=2)"
    script.write_text(f"import cis2gtfs\nprint('once')\n{call}\n")
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path).split() == [b"once"]
