"""The forms of a rail network, and files that are none."""

import json

import pytest
from pyproj import Transformer

from cis2gtfs import ConversionError
from cis2gtfs.base import limits
from tests.support.networks import CURVY, feature, geojson, near, same_line, shape
from tests.support.packing import gzipped

_KROVAK = [Transformer.from_crs(4326, 5514, always_xy=True).transform(*at) for at in CURVY]
_SHORT_CUT = [near("A"), near("B"), near("C")]
_OSM = [
    feature(CURVY, railway="rail"),
    feature(_SHORT_CUT, railway="tram"),
    feature(_SHORT_CUT, railway="abandoned"),
    feature(_SHORT_CUT, highway="primary"),
]
FORMS = {
    "gzip": gzipped(geojson(CURVY)),
    "a name in a code page": geojson(feature(CURVY, name="é ?")).encode().replace(b"?", b"\x83"),
    "UTF-16": geojson(CURVY).encode("utf-16"),
    "in pieces, turned round and twice": geojson(CURVY[2:][::-1], CURVY[:3], CURVY[1:4]),
    "one feature": json.dumps(feature([CURVY[:2], CURVY[1:]], "MultiLineString")),
    "a feature on each line": "\n".join(json.dumps(feature(x)) for x in (CURVY[:2], CURVY[1:])),
    "heights": geojson([[*at, 300] for at in CURVY]),
    "latitude first": geojson([at[::-1] for at in CURVY]),
    "S-JTSK": geojson(_KROVAK),
    "S-JTSK, positive and turned": geojson([[-y, -x] for x, y in _KROVAK]),
    "OpenStreetMap": geojson(*_OSM),
}


@pytest.mark.parametrize("form", FORMS)
def test_form(on_network, form):
    result = on_network(FORMS[form], format="gtfs")
    assert same_line(shape(result), CURVY)
    assert ("axes_swapped" in result.counts) == (form == "latitude first")


def test_the_order_of_the_lines_changes_no_byte(on_network):
    assert on_network(FORMS["in pieces, turned round and twice"]).feeds == on_network([CURVY]).feeds


def test_what_is_no_line_is_counted(on_network):
    others = feature(near("A"), "Point"), feature([near("A")]), feature([[1, "x"], None])
    result = on_network([CURVY, *others, {"type": "Feature", "geometry": None}])
    assert same_line(shape(result), CURVY)
    assert result.counts["feature_passed_over"] == 4


@pytest.mark.parametrize(
    ("network", "options", "credit"),
    [
        (geojson(*_OSM), {}, "OpenStreetMap contributors"),
        (geojson(feature(CURVY, FID_ZBG="1")), {}, "Český úřad zeměměřický"),
        (geojson(CURVY, attribution="Mapy <&> s.r.o."), {}, "Mapy <&> s.r.o."),
        (geojson(CURVY), {"rail_network_credit": "Our survey"}, "Our survey"),
    ],
)
def test_both_feeds_credit_the_source(on_network, network, options, credit):
    result = on_network(network, validate=True, **options)
    assert credit in result.gtfs.column("attributions", "organization_name")[-1]
    assert credit in result.netex.find("/*/n:Description/text()")[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        (geojson(), "it has no railway line"),
        (geojson(feature(near("A"), "Point")), "only 1 Point"),
        (geojson(CURVY)[:-30], "cut short or not GeoJSON"),
        ("<osm></osm>", "not GeoJSON"),
        ("[" * 100_000, "nested too deep"),
        (gzipped(geojson(CURVY))[:-12], "ended before"),
        (geojson([near("A"), near("A")]), "has a length"),
        (geojson([[1.6e6, 6.4e6], [1.7e6, 6.4e6]]), "not in Europe"),
        (gzipped(" " * 2**21), "over the limit of 1 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_is_no_network(on_network, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "NETWORK_BYTES", 1 << 20)
    with pytest.raises(ConversionError, match=f"rail.geojson: .*{cause}.*--rail-network"):
        on_network(content)


def test_a_small_file_does_not_reserve_its_whole_limit(on_network, monkeypatch):
    for limit in "NETWORK_BYTES", "TABLE_BYTES", "MESSAGE_BYTES":
        monkeypatch.setattr(limits, limit, 1 << 60)
    assert same_line(shape(on_network([CURVY])), CURVY)
