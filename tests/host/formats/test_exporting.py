import csv
import io
import json
from decimal import Decimal
from xml.etree import ElementTree

import ezdxf
import pygeoif
import pytest
from geocompy.gsi.gsiformat import GsiBlock
from totalopenstation.formats import landxml, leica_gsi

from tribrach.core import GON, M
from tribrach_host.errors import UserError
from tribrach_host.formats.exporting import render
from tribrach_host.model import Observation, Point, Problem, Survey

HOSTILE = ["=1+1", "@A1", "-2", "<b>&\"'", "%%d", r"a\Pb", r"\U+0041", "x^J", "Süd 1/2", "x^"]


def job(*points, **fields):
    default = [
        Point("A1", 51234567800, 540012345600, 31245000, "PIN"),
        Point("B2", 51240010010, 540020025000, -123400, "TREE"),
        Point("C3", 51240110000, 540020125000),
    ]
    return Survey("job", list(points) or default, **fields)


def rows(survey):
    return [(p.id, p.e, p.n, p.h, p.code) for p in survey.points]


def notes(survey):
    return "\n".join(problem.message for problem in survey.problems)


@pytest.mark.parametrize("name", ["csv", "gsi16", "dxf", "landxml"])
def test_reads_back(imported, name):
    assert imported(render(job(), name)) == rows(job())


@pytest.mark.parametrize("name", ["csv", "dxf", "landxml"])
def test_any_text_reads_back(imported, name):
    survey = job(*[Point(text, 1, 2, 0, text) for text in HOSTILE])
    assert imported(render(survey, name)) == rows(survey)


@pytest.mark.parametrize("name", ["csv", "gsi16"])
def test_a_benchmark_reads_back(imported, name):
    survey = job(Point("BM", None, None, 500000))
    assert imported(render(survey, name)) == rows(survey)


@pytest.mark.parametrize("name", ["csv", "gsi8", "dxf", "geojson", "landxml"])
def test_a_point_without_coordinates_is_left_out_and_named(name):
    survey = job(Point("SPIRE", None, None), epsg=25832)
    assert b"SPIRE" not in render(survey, name)
    assert "SPIRE" in notes(survey)


def test_csv_runs_no_formula():
    data = render(job(Point("=A1", -150000, 123456, None, "+x;=y")), "csv")
    assert list(csv.reader(io.StringIO(data.decode()))) == [
        ["id", "e", "n", "h", "code"],
        ["'=A1", "-1.5000", "1.23456", "", "'+x;=y"],
    ]


def test_json_is_exact():
    shot = Observation(None, "A", 399999999, None, 1, None, 150000)
    survey = job(Point("A", 9999999999999, None), observations=[shot], problems=[Problem(3, "x")])
    assert json.loads(render(survey, "json"), parse_float=Decimal) == {
        "points": [{"id": "A", "e": Decimal("99999999.99999"), "n": None, "h": None, "code": ""}],
        "observations": [
            {"station": None, "target": "A", "hz": Decimal("399.999999"), "v": None}
            | {"slope": Decimal("0.00001"), "hi": None, "ht": Decimal("1.5")}
        ],
        "problems": [{"line": 3, "message": "x"}],
    }


def test_raw():
    assert render(job(raw=[b"a \xff", b"", b"b"]), "raw") == b"a \xff\r\n\r\nb\r\n"
    with pytest.raises(UserError, match="no instrument lines"):
        render(job(), "raw")


@pytest.mark.parametrize(("name", "east"), [("gsi8", 1234.568), ("gsi16", 1234.5678)])
def test_gsi_in_other_readers(name, east):
    text = render(job(Point("K4", 123456780, -200000, 300000, "PIN")), name).decode()
    block = GsiBlock.parse(text.splitlines()[0])
    assert block.value == "K4"
    assert [word.value for word in block][:3] == pytest.approx([east, -2, 3], abs=1e-9)
    (point,) = leica_gsi.FormatParser(text).points
    place = point.geometry
    assert (place.x, place.y, place.z) == pytest.approx((east, -2, 3), abs=1e-9)


@pytest.mark.parametrize(
    "points",
    [
        [Point("A", 100_000 * M, 0)],
        [Point("A", 100_000 * M - 1, 0)],
        [Point("123456789", 0, 0)],
        [Point("Süd", 0, 0)],
        [Point("7", 0, 0), Point("007", M, M)],
    ],
)
def test_gsi_refuses_what_does_not_fit(points):
    with pytest.raises(UserError, match=f"point {points[-1].id}: "):
        render(job(*points), "gsi8")


def test_gsi_notes_what_it_loses():
    survey = job(Point("007", 0, 0, code="iron pin"))
    assert render(survey, "gsi8") == b"110001+00000007 81..00+00000000 82..00+00000000 \r\n"
    assert "without the code" in notes(survey) and "leading zeros of: 007" in notes(survey)


def test_dxf_passes_the_audit():
    survey = job(*job().points, *[Point(text, 0, 0, 0, text) for text in HOSTILE])
    doc = ezdxf.read(io.StringIO(render(survey, "dxf").decode("cp1252")))
    audit = doc.audit()
    assert not audit.errors and not audit.fixes and doc.units == 6
    first = doc.modelspace().query("POINT")[0]
    assert (first.dxf.layer, first.dxf.location.xyz) == ("PIN", (512345.678, 5400123.456, 312.45))
    texts = {text.dxf.text for text in doc.modelspace().query("TEXT")}
    assert {"A1", "312.450", "%%%%%%d", r"\U+005CU+0041", "x^ J"} <= texts
    assert notes(survey) == "drawn at Z = 0 for lack of a height: C3"


def test_landxml_in_another_reader():
    root = ElementTree.fromstring(render(job(), "landxml"))
    # Total Open Station looks only inside Survey, and wants a Feature for every point.
    space = root.tag.removesuffix("LandXML")
    group = root.find(space + "CgPoints")
    for point in group:
        point.set("featureRef", "f")
    ElementTree.SubElement(group, space + "Feature", name="f")
    ElementTree.SubElement(root, space + "Survey").append(group)
    first = landxml.FormatParser(ElementTree.tostring(root, encoding="unicode")).points[0]
    values = [float(v) for v in (first.geometry.x, first.geometry.y, first.geometry.z)]
    assert (first.point_name, values) == ("A1", [5400123.456, 512345.678, 312.45])


# On a zone's central meridian, 48° N is 5,316,300.224 m north in UTM.
@pytest.mark.parametrize("epsg", [25832, 4647, 3044])
@pytest.mark.parametrize("east", [500_000, 32_500_000])
def test_geojson_with_and_without_zone_prefix(epsg, east):
    survey = job(Point("A", east * M, 531630022400, 5 * M), epsg=epsg)
    (feature,) = json.loads(render(survey, "geojson"))["features"]
    place = pygeoif.shape(feature["geometry"])
    assert (place.x, place.y) == pytest.approx((9, 48), abs=1e-8)
    assert feature["properties"]["h"] == 5 and not survey.problems


def test_geojson_from_a_grid_in_feet():
    # The false origin of New York Long Island: 300 km east, at 74° W, 40°10' N.
    survey = job(Point("A", 300_000 * M, 0), epsg=2263)
    (feature,) = json.loads(render(survey, "geojson"))["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx([-74, 40 + 1 / 6], abs=3e-5)
    assert "outside the stated area" in notes(survey)


@pytest.mark.parametrize(
    ("epsg", "east", "north", "cause"),
    [
        (None, 500_000, 5_400_000, "needs the EPSG code"),
        (1, 500_000, 5_400_000, "not a known"),
        (4326, 9, 48, "not a grid"),
        (25832, 5_400_000, 500_000, "far outside"),
        (25832, 33_500_000, 5_400_000, "far outside"),
        (32632, 1000, 2000, "far outside"),
        (2056, 600_000, 200_000, "far outside"),
    ],
)
def test_geojson_refusals(epsg, east, north, cause):
    with pytest.raises(UserError, match=cause):
        render(job(Point("A", east * M, north * M), epsg=epsg), "geojson")


def gama(survey, tag):
    root = ElementTree.fromstring(render(survey, "gama"))
    return [element.attrib for element in root.iterfind(".//{*}" + tag)]


def test_gama():
    points = [
        Point("S", 10 * M, 20 * M, 5 * M),
        Point("B", 10 * M, 120 * M),
        Point("N", 110 * M, 20 * M, 5 * M, kind="measured"),
    ]
    shots = [
        Observation("S", "B", 0, None, None, None, None),
        Observation("S", "N", 300 * GON, 300 * GON, 100 * M, 160000, 150000, 0, 9996000),
        Observation("S", "B", 7 * GON, 100 * GON, 100 * M, 160000, None, 1),
    ]
    survey = job(*points, observations=shots)
    assert gama(survey, "network") == [{"axes-xy": "ne", "angles": "left-handed"}]
    assert gama(survey, "obs") == [{"from": "S"}] * 2
    assert gama(survey, "point") == [
        {"id": "S", "x": "20.0000", "y": "10.0000", "z": "5.0000", "fix": "xyz"},
        {"id": "B", "x": "120.0000", "y": "10.0000", "fix": "xy"},
        {"id": "N", "x": "20.0000", "y": "110.0000", "z": "5.0000", "adj": "xyz"},
    ]
    assert gama(survey, "direction")[1] == {"to": "N", "val": "100.000000", "stdev": "10"}
    assert gama(survey, "distance")[0] == {"to": "N", "val": "99.9600", "stdev": "2.200"}
    assert [dh["val"] for dh in gama(survey, "dh")] == ["0.10068"]
    assert "target heights, to: B" in notes(survey)


def test_gama_without_control_is_a_free_network():
    points = [Point("S", 0, 0, kind="station"), Point("N", 0, M, kind="measured")]
    survey = job(*points, observations=[Observation("S", "N", 0, 100 * GON, M, None, None)])
    assert [point["adj"] for point in gama(survey, "point")] == ["XY", "XY"]
    assert "free network" in notes(survey)
    with pytest.raises(UserError, match="needs shots"):
        render(job(), "gama")
