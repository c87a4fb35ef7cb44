"""The points and the break lines that make a surface."""

from collections.abc import Sequence
from typing import NamedTuple

from tribrach.core import SurveyError
from tribrach_host.formats.notes import listing
from tribrach_host.linework.joining import Line, has_code, join, rule, within
from tribrach_host.model import Point, Survey


class Ground(NamedTuple):
    points: list[Point]
    breaks: list[Line]


def _named(lines: list[Line], names: Sequence[str]) -> list[Line]:
    for name in names:
        if not any(line.is_of(name) for line in lines):
            strings = sorted({line.string for line in lines})
            known = f"the lines are {listing(strings)}" if strings else "there is none"
            raise SurveyError(f"no line has the code {name}; {known}")
    return [line for line in lines if any(map(line.is_of, names))]


def ground(
    survey: Survey,
    codes: Sequence[str] = (),
    given: bool = False,
    break_lines: bool = False,
    break_codes: Sequence[str] = (),
) -> Ground:
    """The measured points, or with `given` all; of these codes, if any.

    The lines between them break the surface if `break_lines`. With `break_codes` only the lines of
    those codes do, and their points count whatever the other codes are.
    """
    found = [
        point
        for point in survey.points
        if (given or point.kind == "measured") and point.id not in survey.other_grid
    ]
    if survey.points and not (found or given):
        raise SurveyError("only measured points make a surface, and there are none")
    held, strings = sorted({point.code for point in found} - {""}), rule(survey)
    passing = set()
    for code in codes:
        if not (texts := [text for text in held if has_code(strings, text, code)]):
            listed = f"the codes are {listing(held)}" if held else "none has a code"
            raise SurveyError(f"no {'' if given else 'measured '}point has code {code}; {listed}")
        passing.update(texts)
    chosen = [point for point in found if not codes or point.code in passing]
    if not (break_lines or break_codes):
        return Ground(chosen, [])
    lines = within(join(survey, noting=False), found if break_codes else chosen)
    if break_codes:
        lines = _named(lines, break_codes)
    elif not lines:
        raise SurveyError("the points' codes join no line that could be a break line")
    ids = {p.id for p in chosen} | {p.id for line in lines for p in line.points}
    points = [point for point in found if point.id in ids]
    if bare := [p.id for line in lines for p in line.points if p.h is None]:
        raise SurveyError(f"these points of break lines have no height: {listing(bare)}")
    return Ground(points, lines)
