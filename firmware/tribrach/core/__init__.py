"""Arithmetic only: no I/O and no state.

Lengths and coordinates are integers of 0.01 mm, angles integers of 0.000001 gon. Bearings run
clockwise from north and a position is (east, north). Floats have 32 bits on the device, so they
carry only differences and corrections.
"""

M = 100_000
MM = 100
GON = 1_000_000
MGON = 1_000
QUARTER = 100 * GON
HALF = 200 * GON
FULL = 400 * GON


class SurveyError(ValueError):
    """The input has no answer. The message gives the cause in a surveyor's words."""


def divide(numerator: int, denominator: int) -> int:
    """Integer quotient, rounded half away from zero. The denominator is positive."""
    if numerator < 0:
        return -((denominator - 2 * numerator) // (2 * denominator))
    return (2 * numerator + denominator) // (2 * denominator)
