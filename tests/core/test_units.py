import random

import pytest

from support import float32
from tribrach.core import FULL, GON, M, SurveyError, divide, units


@pytest.mark.parametrize("module", [units, float32.load("tribrach.core.units")])
def test_coordinates_keep_every_digit(module):
    assert module.parse_length("32392674.84") == 3_239_267_484_000
    assert module.format_length(module.parse_length("-99999999.999")) == "-99999999.999"


@pytest.mark.parametrize(
    ("text", "unit", "metres"),
    [("1000", "ft", "304.8"), ("3937", "usft", "1200"), (" +.5 ", "m", "0.5"), ("10.", "m", "10")],
)
def test_lengths(text, unit, metres):
    assert units.exact_length(units.parse_length(text, unit)) == metres


@pytest.mark.parametrize(
    ("text", "unit", "gon"),
    [("90", "deg", 100), ("1600", "mil", 100), ("22.3", "dms", 25), ("-0.54", "dms", -1)],
)
def test_angles(text, unit, gon):
    assert units.parse_angle(text, unit) == gon * GON


def test_seconds_carry_when_rounded():
    assert units.format_angle(units.parse_angle("12.59596", "dms"), "dms") == "13°00'00\""
    assert units.format_angle(units.parse_angle("-0.01025", "dms"), "dms", 1) == "-0°01'02.5\""


def test_rounding_is_symmetric_and_zero_has_no_sign():
    assert [divide(n, 2) for n in (-3, -1, 1, 3)] == [-2, -1, 1, 2]
    assert units.format_length(-49) == "0.000"
    assert units.format_length(-50) == "-0.001"
    assert units.format_angle(-1, "dms") == "0°00'00\""


@pytest.mark.parametrize(
    "text", ["", "-", ".", "1,5", "1.2.3", "1e3", "nan", "1 2", "1_0", "--1", "١٢", "9" * 41]
)
def test_refuses_what_is_no_number(text):
    with pytest.raises(SurveyError, match="not a number"):
        units.parse_length(text)


def test_refuses_what_is_out_of_range():
    with pytest.raises(SurveyError, match="beyond"):
        units.parse_length("100000000")
    for text in ("1.60", "1.0060"):
        with pytest.raises(SurveyError, match="over 59"):
            units.parse_angle(text, "dms")


def test_round_trips():
    rng = random.Random(1)
    for _ in range(500):
        length, angle = rng.randrange(-99_999_999 * M, 99_999_999 * M), rng.randrange(FULL)
        assert units.parse_length(units.exact_length(length)) == length
        for unit in units.LENGTHS:
            assert units.parse_length(units.format_length(length, unit, 6), unit) == length
        for unit in ("gon", "deg", "mil"):
            assert units.parse_angle(units.format_angle(angle, unit, 7), unit) == angle
