"""Points as SDR33, for sending to an instrument."""

import re

from tribrach.core.units import format_length
from tribrach_host.errors import UserError
from tribrach_host.formats.notes import listing, note, placed
from tribrach_host.model import Survey

_WIDTH = 16
_MAX_ID = 14  # of its 16 columns, as instruments keep no more
# Degrees, metres (1) or feet (2), hPa, Celsius, north first. Instruments ignore the date.
_HEADER = "00NMSDR33 V04-04.02     01-Jan-00 00:00 1{}3111"
_US_FEET = "13DU3:US Feet:"


def _fits(text: str, width: int) -> bool:
    return len(text) <= width and text.isascii() and text.isprintable()


def _number(value: int | None, unit: str) -> str:
    places = 5 if unit == "m" else 4
    return ("" if value is None else format_length(value, unit, places)).ljust(_WIDTH)


def write(survey: Survey) -> bytes:
    points = placed(survey)
    if unfit := [point.id for point, _, _ in points if not _fits(point.id, _MAX_ID)]:
        raise UserError(
            f"an SDR33 id has at most {_MAX_ID} characters, all of them ASCII: {listing(unfit)}"
        )
    job = re.sub("[^!-~]", "_", survey.name)[:_WIDTH]
    unit = survey.unit
    lines = ["\x02", _HEADER.format(1 if unit == "m" else 2), f"10NM{job:{_WIDTH}}121111"]
    lines += [_US_FEET] * (unit == "usft")
    for point, e, n in points:
        code = point.code if _fits(point.code, _WIDTH) else ""
        values = "".join(_number(value, unit) for value in (n, e, point.h))
        lines.append(f"08KI{point.id:>{_WIDTH}}{values}{code:{_WIDTH}}")
    uncoded = [point.id for point, _, _ in points if not _fits(point.code, _WIDTH)]
    note(survey, "written without the code, which SDR33 cannot hold", uncoded)
    # A checksum of zero is not checked.
    return "".join(f"{line}\r\n" for line in [*lines, "\x0300000"]).encode()
