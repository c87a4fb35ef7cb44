"""Code lists, and the lines that coded points make."""

import json
import math
from xml.etree import ElementTree

import ezdxf
import pytest

from support.field import on_site
from tribrach.workflows.codes.rules import listed
from tribrach_host.sim import site

CODES = "code,kind,layer\nEP,line,V-ROAD\nBOX,line,V-BLDG\nOAK,point,V-TREE\n"
QUARTER = math.tan(math.pi / 8)
RING = (10, 0), (0, 10), (-10, 0), (0, -10)


def points(office, codes, places=None, origin=(0, 0)):
    """Numbered from 1, each as high as its number, and by default on a parabola."""
    places = places or [(i, i * i) for i in range(1, len(codes) + 1)]
    rows = [
        f"{i},{origin[0] + at[0]},{origin[1] + at[1]},{i},{code}" if at else f"{i},,,{i},{code}"
        for i, (at, code) in enumerate(zip(places, codes, strict=True), 1)
    ]
    return office.file("\n".join(["id,e,n,h,code", *rows, ""]))


def draw(office, *command):
    said = office.run(*command, "--to", "dxf", "-o", office.folder / "out.dxf")
    drawing = ezdxf.readfile(office.folder / "out.dxf")
    assert not drawing.audit().errors
    return drawing.modelspace(), said


def strings(space):
    """Each line as its layer and the ids of its corners, with a C if it is closed."""
    ids = {p.dxf.location.xyz[:2]: p.get_xdata("TRIBRACH")[0].value for p in space.query("POINT")}
    return [
        " ".join([line.dxf.layer, *(ids[at] for at in line.get_points("xy")), *"C" * line.closed])
        for line in space.query("LWPOLYLINE")
    ]


@pytest.mark.parametrize(
    ("codes", "lines"),
    [
        ("KERB,TREE,kerb,,KERB", ["KERB 1 3 5"]),
        ("KERB1,KERB2,KERB1,KERB2,KERB", ["KERB 1 3", "KERB 2 4"]),
        ("KERB,KERB,KERB B,KERB", ["KERB 1 2", "KERB 3 4"]),
        ("KERB,KERB E,KERB,KERB", ["KERB 1 2", "KERB 3 4"]),
        ("BLDG,BLDG,BLDG C,BLDG,BLDG C", ["BUILDING 1 2 3 C", "BUILDING 4 5"]),
        ("KERB,KERB E WALL B,WALL,KERB", ["KERB 1 2", "WALL 2 3"]),
        ("KERB,KERB TREE E,KERB KERB", ["KERB 1 2 3"]),
        ("TREE,TREE,MH1,MH1,OTHER,OTHER,B,B", []),
    ],
)
def test_the_joining_rule(office, codes, lines):
    space, _ = draw(office, "convert", points(office, codes.split(",")))
    assert strings(space) == lines
    layers = [(code or "POINTS") for code in codes.split(",")]
    assert [point.dxf.layer for point in space.query("POINT")] == layers


def test_a_code_list_gives_the_layers_and_replaces_the_built_in_one(office):
    path = points(office, ["EP1 B", "oak", "EP1", "KERB", "KERB", "BOX"])
    space, said = draw(office, "convert", path, "--codes", office.file(CODES, "codes.csv"))
    assert strings(space) == ["V-ROAD 1 3"]
    layers = [point.dxf.layer for point in space.query("POINT")]
    assert layers == ["V-ROAD", "V-TREE", "V-ROAD", "KERB", "KERB", "V-BLDG"]
    assert "not in the code list: KERB\n" in said and "only a point: 6" in said
    back = office.run("convert", office.folder / "out.dxf", "--to", "csv")
    assert back == office.run("convert", path, "--to", "csv")


@pytest.mark.parametrize(
    ("codes", "places", "bulges"),
    [
        ("KERB,KERB A,KERB,KERB", RING, [1, 1, 0, 0]),
        ("KERB,KERB A,KERB,KERB", RING[::-1], [-1, -1, 0, 0]),
        ("KERB,KERB A,KERB A,KERB", RING, [1, 1, 1, 0]),
        ("KERB A,KERB,KERB,KERB C", RING, [1, 0, 0, 1]),
        ("KERB,KERB A,KERB,KERB A,KERB C", (*RING, RING[0]), [1, 1, 1, 1]),
        ("KERB,KERB A,KERB", ((0, 0), (1, 1), (3, 3)), [0, 0, 0]),
    ],
)
def test_arcs(office, codes, places, bulges):
    space, _ = draw(office, "convert", points(office, codes.split(","), places))
    (line,) = space.query("LWPOLYLINE")
    assert [b / QUARTER for (b,) in line.get_points("b")] == pytest.approx(bulges)


@pytest.mark.parametrize(
    ("codes", "places", "lines", "told"),
    [
        ("KERB A,KERB", RING[:2], ["KERB 1 2"], "no arc: 1"),
        ("KERB,KERB A,KERB", ((0, 0), (9, 0), (4, 0)), ["KERB 1 2 3"], "no arc: 2"),
        ("KERB,KERB,KERB,KERB C", (RING[0], None, *RING[2:]), ["KERB 3 4 1"], "position, at: 2"),
    ],
)
def test_what_cannot_be_drawn_as_coded_is_named(office, codes, places, lines, told):
    space, said = draw(office, "convert", points(office, codes.split(","), places))
    assert strings(space) == lines and told in said
    assert not any(line.has_arc for line in space.query("LWPOLYLINE"))


def test_lines_with_heights_or_none(office):
    path = points(office, ["KERB", "KERB A", "KERB"], RING[:3])
    (line,) = draw(office, "convert", path, "--lines", "3d")[0].query("POLYLINE")
    corners = list(line.points())
    assert len(corners) > 20
    for x, y, z in corners:
        assert math.hypot(x, y) == pytest.approx(10, abs=2e-5)
        assert z == pytest.approx(1 + math.atan2(y, x) / (math.pi / 2), abs=2e-5)
    assert not draw(office, "convert", path, "--lines", "none")[0].query("POLYLINE LWPOLYLINE")


def test_landxml_and_geojson(office):
    path = points(office, ["KERB", "KERB A", "KERB", "KERB C"], RING, (32_500_000, 5_400_000))
    out = office.folder / "out"
    office.run("convert", path, "--epsg", 25832, "--to", "landxml", "-o", out)
    sides = ElementTree.parse(out).find(".//{*}PlanFeature/{*}CoordGeom")
    assert [side.tag.partition("}")[2] for side in sides] == ["Curve", "Curve", "Line", "Line"]
    assert sides[0].attrib == {"rot": "ccw", "radius": "10.0000"}
    assert [part.text for part in sides[0]] == [
        "5400000.0000 500010.0000 1.0000",
        "5400000.0000 500000.0000",
        "5400010.0000 500000.0000 2.0000",
    ]
    office.run("convert", path, "--epsg", 25832, "--to", "geojson", "-o", out)
    *spots, line = json.loads(out.read_text())["features"]
    path = line["geometry"]["coordinates"]
    assert line["properties"] == {"id": "KERB from 1", "code": "KERB", "layer": "KERB"}
    assert len(path) > 20 and path[0] == path[-1]
    assert all(spot["geometry"]["coordinates"] in path for spot in spots)


def test_a_job_keeps_its_list_and_the_order_of_its_shots(office, tmp_path):
    crew = on_site(tmp_path / "flash")
    job, codes = crew.journal.parent, office.file(CODES, "codes.csv")
    crew.set_up()
    crew.press("2")
    crew.enter("EP")
    for mark in site.DETAIL:
        crew.shoot(mark)
    assert "3 code(s), 2 of them" in office.run("job", "import", job, codes, "--as", "codes")
    assert "already" in office.run("job", "import", job, codes, "--as", "codes")
    office.run("job", "correct", job, "2", "--id", "X")
    office.run("job", "correct", job, "4", "--code", "EP C")
    design = points(office, ["", "", "", "", "EP", "EP"], origin=(32392600, 5489000))
    design.write_text("id,e,n,h,code\n" + "".join(design.read_text().splitlines(True)[5:]))
    office.run("job", "import", job, design, "--as", "design")
    assert strings(draw(office, "job", "export", job)[0]) == ["V-ROAD 1 X 3 4 C", "V-ROAD 5 6"]
    part, _ = draw(office, "job", "export", job, "--ids", "1-4")
    assert strings(part) == ["V-ROAD 3 4 1"]
    office.run("report", job, "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert 'class="line feature"' in page and "Design line" in page


def test_the_list_reaches_the_controller(office, tmp_path):
    crew = on_site(tmp_path / "flash")
    office.sync(crew)
    for text in (CODES, "code,kind,layer\nZAUN,line,Zäune\nMH,point,\n"):
        office.run("job", "import", "JOB1", office.file(text), "--as", "codes")
    office.sync(crew)
    held = [(code.name, code.kind, code.layer) for code in listed(crew.job)]
    assert held == [("ZAUN", "line", "Zäune"), ("MH", "point", "MH")]


def test_a_logs_report_takes_a_list(office):
    shots = "".join(
        f"11000{i}+0000000{i} 21.322+0{i}000000 22.322+10000000 31..00+00010000 71....+000000EP \n"
        for i in (1, 2, 3)
    )
    log, page = office.file(shots, "day.gsi"), office.folder / "r.html"
    for options in ((), ("--codes", office.file(CODES))):
        office.run("report", log, "-o", page, *options)
        assert ("Coded line" in page.read_text("utf-8")) == bool(options)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("EP,curve,ROAD", "line 2: the kind of EP is 'curve'"),
        ("EP,,ROAD", "line 2: the kind of EP is missing"),
        (",line,ROAD", "line 2: the code is missing"),
        ("E P,line,ROAD", "has a blank"),
        ("EP,line,A/B", "has a /"),
        ("EP,line,ROAD\nep,point,ROAD", "line 3: ep is a point on ROAD here, but a line"),
        ("\n".join(f"C{i},point,L" for i in range(251)), "a job holds 250"),
    ],
)
def test_a_faulty_list_is_refused(office, rows, cause):
    path = office.file(f"code,kind,layer\n{rows}\n")
    assert cause in office.run("job", "import", "A", path, "--as", "codes", code=1)
    assert office.store.find("A").waiting() == 0


@pytest.mark.parametrize(
    ("text", "page"),
    [("Süd", "1252"), ("Łąka", "1250"), ("Šárka", "1250"), ("Дуб", "1251"), ("道路表", "932")],
)
def test_letters_are_in_the_code_page_that_the_drawing_names(office, text, page):
    path = office.file(f"id,e,n,h,code\n{text},1,2,3,{text}\n")
    space, _ = draw(office, "convert", path)
    assert space.query("POINT")[0].dxf.layer == space.query("TEXT")[0].dxf.text == text
    # GDAL goes by the code page alone, and takes 1252 for Latin-1.
    data = (office.folder / "out.dxf").read_bytes()
    content = data.decode("latin-1" if page == "1252" else "cp" + page)
    assert f"ANSI_{page}\n" in content and content.count(f"\n{text}\n") == 3
    assert f"{text},1.0000" in office.run("convert", office.folder / "out.dxf", "--to", "csv")


def test_letters_of_no_one_code_page_stay_whole(office):
    space, said = draw(office, "convert", office.file("id,e,n,h\nשער,1,2,3\nДуб,4,5,6\n"))
    assert "DXF_ENCODING=UTF-8" in said and space.query("TEXT")[0].dxf.text == "שער"


@pytest.mark.parametrize(
    ("east", "epsg", "written", "named"),
    [
        (32512345, 25832, 512345, True),
        (512345, 4647, 32512345, True),
        (512345, 25832, 512345, True),
        (33512345, 25832, 33512345, False),
        (512345, 4326, 512345, False),
    ],
)
def test_landxml_names_only_the_grid_that_it_is_in(office, east, epsg, written, named):
    path, out = office.file(f"id,e,n\nA,{east}.678,5400123.456\n"), office.folder / "out.xml"
    said = office.run("convert", path, "--epsg", epsg, "--to", "landxml", "-o", out)
    root = ElementTree.parse(out)
    assert root.find(".//{*}CgPoint").text == f"5400123.4560 {written}.6780"
    assert (root.find("{*}CoordinateSystem") is not None) == named
    assert bool(said) == (east != written or not named)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_no_code_is_taken_for_a_title_or_a_total(office, delimiter):
    text = "code,kind,layer\nEP,line,ROAD\nSUM,point,PITS\nEND,point,PIPES\n".replace(
        ",", delimiter
    )
    assert "3 code(s)" in office.run("job", "import", "A", office.file(text), "--as", "codes")
