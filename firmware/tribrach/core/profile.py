"""Design heights along an alignment: grades and vertical curves.

A segment is (chainage, length, height, start grade, end grade, circular). Grades are in parts per
billion, rising with chainage. Where they differ the segment is a parabola, or with circular = 1
an arc. Segments come in order of chainage and may stream from flash.
"""

from math import sqrt

from tribrach.core import SurveyError, divide
from tribrach.core.alignment import find

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    Segment = tuple[int, int, int, int, int, int]

GRADE = 1_000_000_000  # a grade of 100%


def _sine(grade: int) -> float:
    slope = grade / GRADE
    return slope / sqrt(1.0 + slope * slope)


def level(segments: "Iterable[Segment]", chainage: int) -> tuple[int, int]:
    """(height, grade) of the centre line."""
    segment = find(segments, chainage)
    if segment is None:
        raise SurveyError("the chainage is outside the profile")
    start, length, height, first, last, circular = segment
    run = chainage - start
    if circular:
        # On a circle the sine of the slope changes evenly with chainage.
        sin0 = _sine(first)
        sin = sin0 + (_sine(last) - sin0) * (run / length)
        cos = sqrt(1.0 - sin * sin)
        rise = run * (sin0 + sin) / (sqrt(1.0 - sin0 * sin0) + cos)
        return height + round(rise), round(sin / cos * GRADE)
    grade = first + divide((last - first) * run, length)
    return height + divide((first + grade) * run, 2 * GRADE), grade
