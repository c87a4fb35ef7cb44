import pytest

from tribrach_host.errors import FileError


def landxml(body, units='<Metric linearUnit="meter"/>', head=""):
    return (
        f'{head}<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.1">\n'
        f"<Units>{units}</Units>\n<CgPoints>{body}</CgPoints></LandXML>"
    )


def test_north_comes_first_and_references_resolve(imported):
    body = (
        '<CgPoint name="B" pntRef="01"/><CgPoint pntRef="01"/>'
        '<CgPoint name="01" desc="pin"> 20.5\n10.25 3 </CgPoint><CgPoint name="C">2 1</CgPoint>'
    )
    assert imported(landxml(body)) == [
        ("B", 1025000, 2050000, 300000, ""),
        ("01", 1025000, 2050000, 300000, "pin"),
        ("C", 100000, 200000, None, ""),
    ]


@pytest.mark.parametrize(("name", "value"), [("foot", 30480000000), ("USSurveyFoot", 30480060960)])
def test_feet(imported, name, value):
    content = landxml('<CgPoint name="A">1e6 0 1e6</CgPoint>', f'<Imperial linearUnit="{name}"/>')
    assert imported(content) == [("A", 0, value, value, "")]


@pytest.mark.parametrize(("encoding", "name"), [("utf-16", "Ä"), ("iso-8859-2", "Ř")])
def test_declared_encoding_and_prefix(imported, encoding, name):
    content = (
        f'<?xml version="1.0" encoding="{encoding}"?><x:LandXML xmlns:x="urn:x">'
        f'<x:CgPoint name="{name}">2 1</x:CgPoint></x:LandXML>'
    )
    assert imported(content.encode(encoding)) == [(name, 100000, 200000, None, "")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (landxml('<CgPoint name="A">1,5 2,5</CgPoint>'), "line 3: point A: .* not a list"),
        (landxml('<CgPoint name="A">INF 1</CgPoint>'), "not a number"),
        (landxml('<CgPoint name="A">1e999999999 1</CgPoint>'), "beyond"),
        (landxml('<CgPoint name="A" pntRef="A"/>'), "leads to no coordinates"),
        (landxml('<CgPoint name="A" pntRef="B"/>'), "not in the file"),
        (landxml("", '<Imperial linearUnit="mile"/>'), "line 2: the length unit 'mile'"),
        (landxml("<a>" * 70), "nested more than 64"),
        (landxml("&a;", head='<!DOCTYPE LandXML [<!ENTITY a "b">]>'), "entities"),
        (landxml("")[:-5], "line 3: the XML is damaged"),
        ('<?xml version="1.0"?><gpx/>', "not <LandXML>"),
    ],
)
def test_refusals(imported, content, cause):
    with pytest.raises(FileError, match=cause):
        imported(content)
