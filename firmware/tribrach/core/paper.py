"""Coordinates scaled from a paper plan (Tomkiewicz).

Readings are ground lengths as a scale rule gives them; to_ground converts those made in paper
millimetres. scale is the plan's denominator. Each axis is worked on its own, with its own
shrinkage.
"""

from math import sqrt

from tribrach.core import SurveyError, divide

OUTLIER = 4.0  # sigmas of one reading between the largest and the smallest
_MOST_SHRINKAGE = 30_000  # ppm; beyond this the scale or the grid interval is wrong
USUAL_SHRINKAGE = 10_000  # ppm


def to_ground(micrometres: int, scale: int) -> int:
    return divide(micrometres * scale, 10)


def reading_errors(count: int, scale: int) -> tuple[int, int]:
    """Standard errors (offset, side) of a mean of `count` readings.

    At 1:1000 they are 35 and 54 mm for ten readings and 47 and 83 mm for two. Other counts follow
    a + b / count in the variance through those two; more than ten gain nothing.
    """
    part = (10 / min(count, 10) - 1) / 4
    offset, side = [sqrt(a * a + (b * b - a * a) * part) for a, b in ((3.5, 4.7), (5.4, 8.3))]
    return round(offset * scale), round(side * scale)


def shrinkage(grid_side: int, sides: list[int]) -> int:
    """By how many ppm the paper is shorter than it was drawn."""
    if not sides or grid_side <= 0:
        raise SurveyError("the grid square needs a length and a reading")
    true = grid_side * len(sides)
    return divide((true - sum(sides)) * 1_000_000, true)


def coordinate(
    line: int, grid_side: int, offsets: list[int], sides: list[int], far: bool = False
) -> int:
    """One coordinate, Tomkiewicz (11) and (11').

    line is the grid line that the offsets start from: west or south of the point, or with `far`
    east or north of it. sides are readings of the square's side through the point.
    """
    if not offsets:
        raise SurveyError("the offset needs a reading")
    if abs(shrinkage(grid_side, sides)) > _MOST_SHRINKAGE:
        raise SurveyError("the square reads over 3% off its size: check the scale and the grid")
    offset = divide(sum(offsets) * grid_side * len(sides), sum(sides) * len(offsets))
    if min(offsets) < 0 or offset > grid_side:
        raise SurveyError("the offset lies outside the grid square")
    return line - offset if far else line + offset


def uncertainty(grid_side: int, offsets: list[int], sigma_offset: int, sigma_side: int) -> int:
    """Standard error of one coordinate, Tomkiewicz (40)."""
    part = sum(offsets) / (len(offsets) * grid_side) * sigma_side
    return round(sqrt(sigma_offset * sigma_offset + part * part))


def disagree(readings: list[int], sigma: int) -> bool:
    """Whether readings lie further apart than their standard error explains."""
    return max(readings) - min(readings) > OUTLIER * sigma


def scaled(
    line: int, grid_side: int, offsets: list[int], sides: list[int], scale: int, far: bool = False
) -> tuple[int, int, list[str]]:
    """(coordinate, standard error, warnings) with the usual reading errors of the scale.

    Readings that disagree raise the error to half their spread.
    """
    value = coordinate(line, grid_side, offsets, sides, far)
    warnings, sigmas = [], []
    for i, (name, readings) in enumerate((("offset", offsets), ("side", sides))):
        sigma = reading_errors(len(readings), scale)[i]
        if len(readings) < 2:
            warnings.append("one %s reading has no check" % name)
        elif disagree(readings, reading_errors(2, scale)[i]):
            warnings.append("%s readings disagree" % name)
            sigma = (max(readings) - min(readings)) // 2
        sigmas.append(sigma)
    if abs(shrinkage(grid_side, sides)) > USUAL_SHRINKAGE:
        warnings.append("the square reads over 1% off its size")
    if 2 * abs(value - line) > grid_side:
        warnings.append("the other grid line is nearer")
    return value, uncertainty(grid_side, offsets, sigmas[0], sigmas[1]), warnings
