"""Roots and trigonometry in integers, for what 32-bit floats cannot carry.

A real number x is the integer x * ONE; angles are in radians. Results are good to about 1e-13.
"""

import math

BITS = 48
ONE = 1 << BITS
PI = 884_279_719_003_555


def root(square: int) -> int:
    """Square root of a whole number, rounded to the nearest."""
    if not square:
        return 0
    shift = 0
    while square >> 2 * shift + 100:  # a 32-bit float ends at 2**128
        shift += 8
    x = int(math.sqrt(square >> 2 * shift) * 1.00001 + 1.0) << shift
    while True:
        lower = (x + square // x) >> 1
        if lower >= x:
            return x + 1 if square - x * x > x else x
        x = lower


def sincos(angle: int) -> tuple[int, int]:
    halves = (angle + (PI >> 1)) // PI
    x = angle - halves * PI
    minus_square = -(x * x >> BITS)
    sine, cosine, term, k = 0, 0, ONE, 1
    while term > 1 or term < -1:
        cosine += term
        term //= k
        sine += term
        term = (term * minus_square >> BITS) // (k + 1)
        k += 2
    sine = sine * x >> BITS
    return (-sine, -cosine) if halves & 1 else (sine, cosine)


def atan2(y: int, x: int) -> int:
    """A float's answer and one correction, which cubes its error. x and y are not both 0."""
    guess = int(math.atan2(y, x) * 0x100000) << BITS - 20
    sine, cosine = sincos(guess)
    return guess + ((y * cosine - x * sine) << BITS) // (x * cosine + y * sine)
