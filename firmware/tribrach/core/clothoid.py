"""The curve whose curvature changes evenly, in integers of any size.

Straights and arcs are its special cases. A 32-bit float is 1 mm coarse at 10 km, so nothing here
is a float. Angles are radians, and they and the results have BITS binary places.
"""

from tribrach.core import HALF, divide
from tribrach.core.fixed import ONE, PI

BITS = 40
_PI = divide(PI << BITS, ONE)


def radians(angle: int) -> int:
    return divide(angle * _PI, HALF)


def angle(radians: int) -> int:
    return divide(radians * HALF, _PI)


def integrate(a: int, b: int) -> tuple[int, int, int, int]:
    """(x, y, cos, sin) at the end of a curve of length 1 that has turned by a*t + b*t*t at t.

    It starts along x and turns towards y. This is the Taylor series of f = exp(i(at + bt²)), whose
    terms follow from f' = i(a + 2bt)f.
    """
    # The terms grow to exp(|a| + |b|) before they cancel, and take as many spare bits.
    spare = 4 + 2 * ((abs(a) + abs(b)) >> BITS)
    b *= 2
    x = cos = real = 1 << (BITS + spare)
    y = sin = imag = last_real = last_imag = 0
    n = 1
    while abs(real) + abs(imag) + abs(last_real) + abs(last_imag) > 8:
        real, imag, last_real, last_imag = (
            -((a * imag + b * last_imag) >> BITS) // n,
            ((a * real + b * last_real) >> BITS) // n,
            real,
            imag,
        )
        n += 1
        x, y, cos, sin = x + real // n, y + imag // n, cos + real, sin + imag
    return x >> spare, y >> spare, cos >> spare, sin >> spare


def rotate(x: int, y: int, cos: int, sin: int) -> tuple[int, int]:
    half = 1 << (BITS - 1)
    return (x * cos - y * sin + half) >> BITS, (x * sin + y * cos + half) >> BITS
