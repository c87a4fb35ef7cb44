import pytest

from tribrach.core.air import air_correction


def test_topcons_example():
    """GPT-3100N manual: 20 °C and 847 hPa make 50 ppm."""
    assert round(air_correction(2000, 84_700) / 10) == 50


@pytest.mark.parametrize("standard", [1200, 1500])
def test_the_instruments_own_air_needs_none(standard):
    assert air_correction(standard, 101_325, standard) == 0


@pytest.mark.parametrize("celsius", [-40, -5, 12, 35, 60])
@pytest.mark.parametrize("hpa", [500, 950, 1100])
def test_the_integers_follow_the_formula(celsius, hpa):
    wanted = 279.85 - 79.585 * hpa / (273.15 + celsius)
    assert air_correction(celsius * 100, hpa * 100) / 10 == pytest.approx(wanted, abs=0.06)
