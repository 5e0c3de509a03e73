import pytest

from tests.support.messages import path

NAMES = ["Šťáhlavy", "Žďár nad Sázavou", "Ústí nad Orlicí", "Březová", "Aš", "Čížová"]


@pytest.mark.parametrize(
    ("codec", "label"),
    [
        ("cp1250", "Windows-1250"),
        ("iso8859_2", "ISO-8859-2"),
        ("cp852", "CP852"),
        ("mac_latin2", "Mac Central European"),
    ],
)
def test_the_code_page_that_gives_czech_letters(convert, write, codec, label):
    rows = "".join(f"9000{n},{name}\n" for n, name in enumerate(NAMES, 1))
    mappings = write(files={"station_names.csv": f"code,name\n{rows}".encode(codec)})
    points = ", ".join(f"{name} 08:{n}0" for n, name in enumerate("ABCDEF"))
    result = convert(path(points), mappings=mappings, format="gtfs", validate=False)
    assert [station["stop_name"] for station in result.gtfs.stations.values()] == NAMES
    assert result.details("encoding_guessed") == [f"read as {label}"]
