"""The atmospheric correction of a distance meter."""

from tribrach.core import divide

_STANDARD_PRESSURE = 101_325


def _refractivity(temperature: int, pressure: int) -> int:
    """In 0.01 ppm."""
    return divide(79_585 * pressure, 10 * (27_315 + temperature))


def air_correction(temperature: int, pressure: int, standard: int = 1500) -> int:
    """What to add to a distance that was measured with 0 ppm, in 0.1 ppm.

    Temperatures are in 0.01 °C and the pressure in Pa. The instrument needs no correction at
    `standard` and 1013.25 hPa. At 15 °C this is 279.85 - 79.585 P / (273.15 + t), from Topcon's
    GPT-3100N manual. Humidity is left out.
    """
    usual = _refractivity(standard, _STANDARD_PRESSURE)
    return divide(usual - _refractivity(temperature, pressure), 10)
