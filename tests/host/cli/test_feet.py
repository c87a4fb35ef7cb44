"""Delivering in feet."""

import io
import json
import random
import re
import sys
from xml.etree import ElementTree

import ezdxf
import pytest

from support.field import with_two_points

LIST = "1,2104567.123,6012345.678,1234.56,IP\n2,2104600.001,6012399.999,1240.07,KERB\n"
US = "--columns", "PNEZD", "--unit", "usft"
METRIC = re.compile(r"(?<![\w'])(mm|km|m|met(er|re)s?)\b|\dmm?\b")


@pytest.fixture
def feet(office):
    office.run("job", "set", "A", "length=usft")
    office.run("job", "import", "A", office.file(LIST), "--as", "control", *US)
    return office


def written(office, *arguments):
    office.run(*arguments, "-o", office.folder / "out")
    return office.folder / "out"


@pytest.mark.parametrize("unit", ["ft", "usft"])
@pytest.mark.parametrize(("plan", "height"), [(2, 2), (3, 2), (3, 3), (4, 3), (4, 4)])
def test_a_list_comes_back_digit_for_digit(office, unit, plan, height):
    draw = random.Random(plan).uniform
    text = "".join(
        f"{i},{draw(-1e4, 3e7):.{plan}f},{draw(0, 3e7):.{plan}f},{draw(-200, 9e3):.{height}f},GS\n"
        for i in range(200)
    )
    given = "--columns", "PNEZD", "--unit", unit
    wanted = "--to", "csv", "--out-unit", unit, "--out-columns", "PNEZD"
    assert office.run("convert", office.file(text), *given, *wanted) == text
    office.run("job", "import", "A", office.file(text), "--as", "design", *given)
    assert office.run("job", "export", "A", *wanted) == text


@pytest.mark.parametrize("unit", ["ft", "usft"])
@pytest.mark.parametrize("name", ["csv", "gsi16", "sdr33", "dxf", "landxml"])
def test_each_format_states_its_feet_and_reads_back(office, name, unit):
    given = "--columns", "PNEZD", "--unit", unit
    path = written(office, "convert", office.file(LIST), *given, "--to", name, "--out-unit", unit)
    foot = ("--set", f"foot={unit}") * (name == "gsi16")
    back = "--to", "csv", "--out-unit", unit, "--out-columns", "pnezd"
    assert (
        written(office, "convert", path.rename(office.folder / "in"), *foot, *back).read_text()
        == LIST
    )


def test_what_other_programs_see(feet):
    def export(name):
        return written(feet, "job", "export", "A", "--to", name, "--out-unit", "usft")

    drawing = ezdxf.readfile(export("dxf"))
    assert (drawing.units, drawing.header["$MEASUREMENT"]) == (21, 0)
    assert drawing.query("POINT")[0].dxf.location.xyz == (6012345.678, 2104567.123, 1234.56)
    assert "1234.560" in {text.dxf.text for text in drawing.query("TEXT")}
    root = ElementTree.parse(export("landxml"))
    assert root.find(".//{*}Imperial").get("linearUnit") == "USSurveyFoot"
    assert root.find(".//{*}CgPoint").text == "2104567.1230 6012345.6780 1234.5600"
    document = json.loads(export("json").read_text())
    assert (document["unit"], document["points"][0]["n"]) == ("usft", 2104567.123)
    feet.run("job", "set", "A", "epsg=2227")
    first = json.loads(export("geojson").read_text())["features"][0]
    assert (first["properties"]["e"], first["properties"]["unit"]) == (6012345.678, "usft")
    assert first["geometry"]["coordinates"] == pytest.approx([-122.40, 37.76], abs=0.01)


def test_the_default_stays_metres_and_says_so(feet):
    said = feet.run("job", "export", "A", "--to", "csv")
    assert "id,e,n,h,code\n1,1832566.62779,641473.34204,376.29464,IP" in said
    assert "add --out-unit usft" in said
    assert feet.points("A")["1"][2] == 376.29464
    assert "376.2946" in feet.run("job", "show", "A", "--out-unit", "m")


def test_columns_and_header(feet):
    def first(*options):
        return feet.run("job", "export", "A", "--to=csv", "--out-unit=usft", *options).split("\n")[
            0
        ]

    assert first() == "id,e (usft),n (usft),h (usft),code"
    assert first("--out-columns", "PNEZ", "--header") == "id,n (usft),e (usft),h (usft)"
    assert first("--out-columns", "ENSP") == "6012345.678,2104567.123,,1"
    assert first("--no-header") == "1,6012345.678,2104567.123,1234.56,IP"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--to csv --out-columns PNZ", "needs P, E and N"),
        ("--to dxf --out-columns PNEZD", "go with --to csv"),
        ("--to gama --out-unit ft", "only metres"),
        ("--to raw --out-unit ft", "as they came"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(feet, options, cause):
    assert cause in feet.run("job", "export", "A", *options.split(), code=2)


def test_no_metre_in_sight(office, tmp_path):
    job = with_two_points(tmp_path / "flash").journal
    page, far = tmp_path / "r.html", office.file("id,e,n\nF,1,2\n")
    said = [
        office.run("job", "set", job, "length=usft", "tol_height=0.05usft").replace(
            "m ft usft", ""
        ),
        office.run("job", "correct", job, "1", "--ht", "5.25usft"),
        office.run("job", "show", job, "--shots"),
        office.run("adjust", job, "--accept"),
        office.run("job", "export", job, "--to", "csv", "--out-unit", "usft"),
        office.run("area", job, "S1", "1", "2"),
        office.run("report", job, "-o", page),
        re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", page.read_text("utf-8")),
        office.run("job", "import", job, far, "--as", "design", "--unit", "usft"),
        office.add(job, "F,1,3,\n", "--unit", "usft", kind="design", code=1),
    ]
    assert not METRIC.findall("\n".join(said))
    assert "0.05usft" in said[0] and "-0.3287" in said[1] and "5.2500" in said[2]
    assert "miles" in said[-2] and "N 3.0000 here" in said[-1]


def test_contours_lie_on_whole_feet(office):
    path = office.file("id,e,n,h\n1,0,0,8999\n2,100,0,9011\n3,0,100,9011\n")
    options = "--unit", "usft", "--out-unit", "usft", "--contours", "2ft"
    lines = ezdxf.readfile(written(office, "convert", path, "--to", "dxf", *options)).query(
        "LWPOLYLINE"
    )
    assert [line.dxf.elevation for line in lines] == [9000, 9002, 9004, 9006, 9008, 9010]
    assert [line.dxf.elevation for line in lines if line.dxf.layer == "CONTOUR_INDEX"] == [
        9000,
        9010,
    ]


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("1240", "4068.233 usft"),
        ("1240ft", "1239.998 usft"),
        ("1240usft", ""),
        ("378m", ""),
        ("0", ""),
    ],
)
def test_a_length_that_may_be_meant_otherwise_is_told_in_feet(feet, typed, told):
    said = feet.run("job", "correct", "A", "1", "--height", typed)
    assert told in said and ("Note" in said) == bool(told)


@pytest.mark.parametrize(("answer", "code", "height"), [("n", 1, 376.29464), ("y", 0, 1240)])
def test_at_a_terminal_it_asks_first(feet, monkeypatch, answer, code, height):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("tribrach_host.cli._feet.sys", type(sys)("sys"))
    monkeypatch.setattr("tribrach_host.cli._feet.sys.stdin", Terminal(), raising=False)
    said = feet.run("job", "correct", "A", "1", "--height", "1240", code=code, typed=answer)
    assert "Is that what you mean?" in said and feet.points("A")["1"][2] == height
