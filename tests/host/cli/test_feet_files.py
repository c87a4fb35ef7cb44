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
