from tests.support.feeds import key_of
from tests.support.messages import at, path
from tests.support.networks import geojson, near


def test_a_call_names_its_link_only_where_two_join_the_same_stops(convert, tmp_path):
    """From B to E, one train passes D and the other X. From A to B there is one way."""
    lines = [[near(name) for name in way] for way in ("ABCDE", "CXE")]
    (network := tmp_path / "lines.geojson").write_text(geojson(*lines))
    trains = [
        path(
            [at("A", "08:00"), at("B", "08:10"), at(via, "08:15", ""), at("E", "08:30")],
            core=via,
            number=number,
        )
        for number, via in enumerate("DX", 1)
    ]
    netex = convert(*trains, rail_network=network).netex
    links = {link.get("id"): link for link in netex.find("//n:ServiceLink")}
    named = netex.find("//n:OnwardServiceLinkRef")
    assert len(links) == 3
    assert [ref.getparent().get("order") for ref in named] == ["2", "2"]
    ways = [links[ref.get("ref")] for ref in named]
    assert {key_of(way.find("{*}FromPointRef"), "ref") for way in ways} == {"CZ90002_train"}
    assert ["50.030000" in way.findtext(".//{*}posList") for way in ways] == [False, True]
