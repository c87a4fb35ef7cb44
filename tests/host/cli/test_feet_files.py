"""Files in feet, outside a job: their unit is remembered, and a doubt about it is said."""

import json

import pytest

TITLE = "Lot 7, coordinates in US survey feet\n"
LOT = "Pt,N,E,Z\n1,5000,1000,100\n2,5000,1090,100\n3,5090,1090,106\n4,5090,1000,106\n"


def test_an_area_is_in_the_feet_that_its_file_names(office):
    found = json.loads(office.run("area", office.file(TITLE + LOT), "--json"))
    assert found["unit"] == "usft"
    assert found["areas"][0]["area"] == pytest.approx(8100, abs=0.01)


def test_messages_give_the_numbers_that_the_file_has(office):
    said = office.run("convert", office.file(TITLE + LOT + "5,5050,1050,1105\n"), "--to", "csv")
    assert "1105.0000 usft of point 5: the others lie from 100.0000 to 106.0000 usft" in said
    twice = office.file(TITLE + LOT + "1,5000.5,1000,100\n")
    assert "N 5000.5000 H 100.0000 here" in office.run("convert", twice, "--to", "csv", code=1)


@pytest.mark.parametrize(
    ("title", "note"),
    [
        ("", "names no unit, and is read in metres."),
        ("Lot 7 (feet)\n", "does not say which foot, and is read in international feet."),
    ],
)
def test_an_open_unit_is_noted_when_the_result_is_in_feet(office, title, note):
    lot, feet = office.file(title + LOT), ("--out-unit", "usft")
    for command in (("convert", lot, "--to", "csv", *feet), ("area", lot, *feet)):
        assert f"{note} For US survey feet, add --unit usft." in office.run(*command)
        assert "Note" not in office.run(*command, "--unit", "m")
    assert "Note" not in office.run("convert", lot, "--to", "csv")
    assert "Note" not in office.run("convert", office.file(TITLE + LOT), "--to", "csv", *feet)


def test_the_control_of_a_log_in_feet_is_noted_too(office):
    log = office.file("110001+00000002 21.322+10000000 22.322+10000000 31..01+00090000\n", "a.gsi")
    given = "--control", office.file(LOT), "--set", "length=usft"
    assert "names no unit" in office.run("convert", log, *given, "--to", "json")


def test_a_bare_interval_is_noted_for_a_file_in_feet(office):
    drawing = "--to", "dxf", "-o", office.folder / "lot.dxf"
    said = office.run("convert", office.file(TITLE + LOT), *drawing, "--contours", "1")
    assert "--contours 1 is in metres, which makes 3.281 usft" in said


def test_a_volume_in_feet_is_in_cubic_yards(office):
    ask = "volume", "surface", office.file(TITLE + LOT), "--level", "100usft"
    table = " ".join(office.run(*ask, "--out-unit", "usft").split())
    assert table == "volume yd³ area ft² Cut 900.00 8100.00 Fill 0.00 0.00 Net 900.00 8100.00"
    found = json.loads(office.run(*ask, "--out-unit", "usft", "--json"))
    assert (found["unit"], found["volume_unit"]) == ("usft", "yd3")
    assert (found["net"], found["cut_area"]) == pytest.approx((900, 8100), abs=0.01)
    plain = office.run(*ask)
    assert "688.10" in plain and "For feet, add --out-unit usft." in plain
    assert "unit" not in json.loads(office.run(*ask, "--json"))


XML = """<LandXML><Units><Imperial linearUnit="USSurveyFoot"/></Units>
<Alignments><Alignment name="CL" length="100000" staStart="1000"><CoordGeom><Line>
<Start>10070000 3110000</Start><End>10070000 3210000</End></Line></CoordGeom>
<StaEquation staInternal="1400" staBack="1400" staAhead="2000"/>
<Profile><ProfAlign name="FG"><PVI>1000 500</PVI><PVI>101000 1500</PVI></ProfAlign></Profile>
</Alignment></Alignments><Surfaces><Surface name="EG"><Definition><Pnts><P id="1">0 0 110</P>
<P id="2">0 90 110</P><P id="3">90 90 110</P></Pnts><Faces><F>1 2 3</F></Faces></Definition>
</Surface></Surfaces></LandXML>"""


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("surface", TITLE + LOT),
        ("surface", XML),
        ("sections", TITLE + "station,offset,ground\n0,0,1\n0,9,1\n50,0,1\n50,9,1\n"),
    ],
)
def test_a_bare_level_is_noted_for_ground_in_feet(office, kind, text):
    said = office.run("volume", kind, office.file(text), "--level", "100")
    assert "--level 100 is in metres, which makes 328.083 usft" in said


@pytest.mark.parametrize("option", ["--against", "--boundary"])
def test_a_second_file_in_another_foot_is_noted(office, option):
    pad = office.file("Pad (feet)\n" + LOT, "pad.csv")
    level = ("--level", "100usft") * (option == "--boundary")
    said = office.run("volume", "surface", office.file(TITLE + LOT), option, pad, *level)
    assert "pad.csv does not say which foot" in said


@pytest.mark.parametrize("square", ["sf", "SF", "sq ft", "sq.ft.", "ft²"])
def test_sections_in_square_feet(office, square):
    table = office.file(f"Station,Cut ({square}),Fill ({square})\n10+00,100,0\n10+54,120,10\n")
    ask = "volume", "sections", table, "--unit", "usft", "--out-unit", "usft"
    found = json.loads(office.run(*ask, "--json"))
    assert found["sections"][1] == {"chainage": 1054, "cut_area": 120, "fill_area": 10}
    assert found["end_areas"] == {"cut": 220, "fill": 10, "net": 210}
    assert "End areas 220.00 10.00 210.00" in " ".join(office.run(*ask).split())


def test_an_alignment_in_feet(office):
    road, feet = office.file(XML, "road.xml"), ("--out-unit", "usft")
    ask = "alignment", "point", road, "21+00usft", "-12usft"
    found = json.loads(office.run(*ask, *feet, "--json"))
    assert found == pytest.approx(
        {"chainage": 2100, "offset": -12, "e": 3110500, "n": 10070012, "h": 505}
        | {"bearing": 100, "grade": found["grade"], "stretch": 2, "unit": "usft"},
        abs=0.0002,
    )
    assert "2100.000 -12.000 3110500.000 10070012.000" in " ".join(office.run(*ask, *feet).split())
    assert "640.081" in (plain := office.run(*ask)) and "add --out-unit usft" in plain
    spans = "1000.000 to 1400.000 and 2000.000 to 101600.000"
    assert spans in office.run("alignment", "show", road, *feet)
    skipped = office.run("alignment", "point", road, "15+00usft", *feet, code=1)
    assert f"1500.000 is outside the alignment, {spans} usft" in skipped


def test_bare_lengths_are_noted_for_an_alignment_in_feet(office):
    road = office.file(XML, "road.xml")
    assert "write 1250usft" in office.run("alignment", "point", road, "1250")
    said = office.run("alignment", "points", road, "--interval", "5000usft", "--offset", "12")
    assert "--offset 12 is in metres, which makes 39.370 usft" in said


def test_pegs_in_feet_keep_to_whole_stations(office):
    ask = "--interval", "25usft", "--from", "1015+00usft", "--offset", "12usft"
    pegs = office.run("alignment", "points", office.file(XML), *ask, "--out-unit", "usft")
    assert pegs.splitlines()[:3] == [
        "id,e (usft),n (usft),h (usft),code",
        "101500R12,3209900.0000,10069988.0000,,R",
        "101525R12,3209925.0000,10069988.0000,,R",
    ]


BOOK = "Sta,BS (+),HI,FS (-),Elev\nBM1,4.52,104.52,,\nTP1,3.10,101.41,6.21,\nBM1,,,1.41,\n"


def test_a_level_book_with_signs_in_its_titles(office):
    ask = "--known", "BM1=100", "--unit", "usft"
    book = office.run("level", office.file(BOOK), *ask)
    assert "TP1 6.2100 98.3100" in " ".join(book.split()) and "Note" not in book
    signed = office.file(BOOK.replace("6.21", "-6.21"))
    assert "line 3: the fore is negative" in office.run("level", signed, *ask, code=1)


@pytest.mark.parametrize("command", ["level", "adjust"])
def test_a_bare_known_height_is_noted_for_a_book_in_feet(office, command):
    book = office.file("Level book, feet\n" + BOOK)
    said = office.run(command, book, "--known", "BM1=100")
    assert "--known BM1: 100 is in metres, which makes 328.084 ft" in said
    assert "--known" not in office.run(command, book, "--known", "BM1=100ft")
    assert "Note" not in office.run(command, office.file(BOOK), "--known", "BM1=100")


def test_a_bare_line_length_is_noted_for_a_book_in_feet(office):
    ask = "--known", "BM1=100", "--unit", "ft", "--length", "500"
    assert "--length 500 is in metres" in office.run("level", office.file(BOOK), *ask)


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("alignment show", "element,length,chainage,east,north,bearing (deg)\nline,90,0,5,5,0\n"),
        ("volume sections", "station,cut,fill\n0,100,0\n54,120,10\n"),
    ],
)
def test_a_table_with_an_open_unit_is_noted(office, command, text):
    ask = *command.split(), office.file(text), "--out-unit", "usft"
    assert "names no unit, and is read in metres" in office.run(*ask)
    assert "Note" not in office.run(*ask, "--unit", "usft")
