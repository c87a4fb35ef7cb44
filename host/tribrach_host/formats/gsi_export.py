"""Points as a Leica GSI coordinate file."""

from tribrach.core import MM, SurveyError
from tribrach.instruments import gsi_words
from tribrach_host.errors import UserError
from tribrach_host.formats.figures import UNIT_NAMES, decimals
from tribrach_host.formats.notes import listing, note, valued
from tribrach_host.model import Point, Problem, Survey


def _unit_digit(survey: Survey, points: list[Point], wide: bool) -> int:
    """The finer one only where there is room and need for it."""
    values = [value for p in points for value in (p.e, p.n, p.h) if value]
    if survey.unit == "m":
        return gsi_words.MM_TENTH if wide and any(v % MM for v in values) else gsi_words.MM
    message = f"GSI does not say which foot; set its reader to {UNIT_NAMES[survey.unit]}"
    survey.problems.append(Problem(None, message))
    return gsi_words.FT_4 if wide and decimals(values, survey.unit) > 3 else gsi_words.FT_3


def _write(survey: Survey, wide: bool) -> bytes:
    points = valued(survey)
    unit = _unit_digit(survey, points, wide)
    lines, faults, uncoded = [], [], []
    as_read: dict[str, str] = {}
    for block, point in enumerate(points, 1):
        try:
            words = [gsi_words.text_word(11, point.id, wide, block)]
            for index, value in ((81, point.e), (82, point.n), (83, point.h)):
                if value is not None:
                    words.append(gsi_words.value_word(index, value, unit, wide, ".0", survey.unit))
            if (other := as_read.setdefault(point.id.lstrip("0"), point.id)) != point.id:
                raise SurveyError(f"GSI pads ids with zeros, so it would be the same as {other}")
        except SurveyError as error:
            faults.append(f"point {point.id}: {error}")
            continue
        if point.code:
            try:
                words.append(gsi_words.text_word(71, point.code, wide))
            except SurveyError:
                uncoded.append(point.id)
        lines.append(gsi_words.line(words) + b"\r\n")
    if faults:
        advice = "" if wide else " (gsi16 holds 16 characters a value, gsi8 only 8)"
        raise UserError(f"the points do not fit{advice}:\n  " + listing(faults, "\n  "))
    note(survey, "written without the code, which GSI cannot hold", uncoded)
    padded = [p.id for p in points if len(p.id) > 1 and p.id[0] == "0"]
    note(survey, "GSI readers drop the leading zeros of", padded)
    return b"".join(lines)


def write_gsi8(survey: Survey) -> bytes:
    return _write(survey, False)


def write_gsi16(survey: Survey) -> bytes:
    return _write(survey, True)
