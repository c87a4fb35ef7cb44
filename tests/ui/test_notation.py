"""Northing first, quadrant bearings and stationing: on the screens, and as input."""

import pytest
from pytest import approx

from support.field import Crew
from support.frames import assert_recorded
from support.staking import DESIGNS, hold, near, stake, with_receiver, with_station
from support.unix_port import assert_same_on_micropython
from tribrach.core import GON, M, SurveyError
from tribrach.core.notation import (
    format_bearing,
    format_chainage,
    from_quadrant,
    to_quadrant,
    without_plus,
)


def initials(rows):
    return [row.split()[0] for row in rows]


@pytest.mark.parametrize(
    ("gon", "text"),
    [(0, "N0E"), (50, "N45E"), (100, "N90E"), (110, "S81E"), (200, "S0E"), (210, "S9W"),
     (300, "N90W"), (390, "N9W")],
)  # fmt: skip
def test_quadrants(gon, text):
    assert format_bearing(gon * GON, "deg", "quadrant") == f"{text[:-1]}.0000{text[-1]}"
    assert from_quadrant(*to_quadrant(gon * GON)) == gon * GON


@pytest.mark.parametrize(
    ("metres", "style", "text"),
    [(1005.5, "10+00", "10+05.500"), (1005.5, "1+000", "1+005.500"), (-5, "10+00", "-0+05.000"),
     (1099.9996, "10+00", "11+00.000"), (1005.5, "plain", "1005.500")],
)  # fmt: skip
def test_stationing(metres, style, text):
    assert format_chainage(round(metres * M), "m", style) == text
    assert float(without_plus(text, style)) == round(metres, 3)


@pytest.mark.parametrize("text", ["10+5", "10+", "10+005", "1.5+00"])
def test_a_station_with_the_wrong_digits_is_refused(text):
    with pytest.raises(SurveyError, match="2 digits"):
        without_plus(text, "10+00")


def test_northing_first(tmp_path):
    crew = with_station(tmp_path / "flash")
    crew.set("Units", "Coordinates", "NE")
    crew.enter_point("9", (5489000.0, 32392600.0, 300.0))
    assert crew.at("9") == (32392600, 5489000, 300)
    crew.press("51")
    assert crew.rows[1].split() == ["N", "5489000.000"] and crew.rows[2][0] == "E"
    crew.home()
    crew.press("1")
    crew.shoot(DESIGNS["C1"])
    assert initials(crew.rows[1:4]) == ["N", "E", "H"]
    stake(crew, "C1")
    crew.shoot(DESIGNS["C1"])
    crew.press("5")
    assert initials(crew.rows[1:4]) == ["dN", "dE", "dH"]
    crew.home()
    crew.choose("Geometry", "Paper plan", "N line")
    crew.enter("500")
    assert crew.rows[4].split() == ["4", "N", "line", "500.000"]
    crew.press("D")
    assert "north" in crew.rows[5] and crew.controller.top.value_of("E line") is None


def test_the_rover_moves_north_first(tmp_path):
    crew = with_receiver(tmp_path / "flash", order="NE")
    stake(crew, "C1")
    hold(crew, near(DESIGNS["C1"]))
    assert initials(crew.rows[1:3]) == ["↑N", "←W"]


@pytest.fixture
def crew(tmp_path):
    crew = Crew(tmp_path / "flash")
    crew.load({"1": (0, 0, 0), "2": (-400, -400, 0)}, angle="dms", length="ft", order="NE")
    crew.set("Units", "Bearings", "quadrant")
    crew.set("Units", "Stationing", "10+00")
    return crew


def test_bearings_and_stations_in_geometry(crew, tmp_path):
    crew.press("61" + "D1D" + "D2D" + "D")
    assert crew.rows[1].split() == ["Brg", "S45°00'00\"W"]
    frames = [crew.frame]
    crew.press("CC2" + "D1D" + "D")
    frames.append(crew.frame)
    crew.press("2" + "91D")
    assert "right angle" in " ".join(crew.rows)
    crew.press("30D" + "2DD")
    assert "S30°00'00\"E" in crew.rows[2]
    crew.press("D100D" + "D")
    assert [row.split() for row in crew.rows[1:3]] == [["N", "-86.603"], ["E", "50.000"]]
    crew.press("CC6" + "D1D" + "D2D" + "4" + "10#5D")
    assert "2 digits" in " ".join(crew.rows)
    crew.press("10#50*5")
    assert_recorded("notation", *frames, crew.frame)
    crew.press("D4D")
    assert crew.rows[4].endswith("10+50.500")
    crew.press("6")
    assert crew.rows[1].split() == ["N", f"{-1050.5 / 2**0.5:.3f}"]
    assert_same_on_micropython(crew, tmp_path)


def test_a_setup_and_a_traverse_take_a_quadrant(crew):
    crew.press("23" + "1D" + "5D" + "4" + "45D")
    assert crew.job.setup.bearing == 350 * GON
    crew.home()
    crew.choose("Traverse", "New", "Backsight bearing")
    crew.press("1D" + "5D" + "3" + "9D")
    assert "\tbearing\t210.000000\t" in crew.journal.read_text()


def test_staking_by_station(tmp_path):
    crew = with_station(tmp_path / "flash", stationing="10+00")
    e, n, h = DESIGNS["C1"]
    crew.load({"1": (e, n, h), "2": (e + 200, n, h)})
    crew.home()
    crew.choose("Stake out", "Line", "New line")
    crew.press("1D2D" + "12" + "#5D")
    assert crew.rows[2].endswith("-0+05.000")
    crew.press("2" + "1#20D" + "1")
    assert "1+20.000" in crew.text
    assert crew.controller.top.design.e / M == approx(e + 120 * 0.9997, abs=0.01)
    crew.press("C42")
    crew.shoot((e + 105, n, h))
    assert "1+05.03" in crew.text
