"""Points as SDR33, for sending to an instrument."""

import re

from tribrach.core.units import format_length
from tribrach_host.errors import UserError
from tribrach_host.formats.notes import listing, note, placed
from tribrach_host.model import Survey

_WIDTH = 16
_MAX_ID = 14  # of its 16 columns, as instruments keep no more
# Degrees, metres, hPa, Celsius, north first. Instruments ignore the date.
_HEADER = "00NMSDR33 V04-04.02     01-Jan-00 00:00 113111"


def _fits(text: str, width: int) -> bool:
    return len(text) <= width and text.isascii() and text.isprintable()


def _number(value: int | None) -> str:
    return ("" if value is None else format_length(value, "m", 5)).ljust(_WIDTH)


def write(survey: Survey) -> bytes:
    points = placed(survey)
    if unfit := [point.id for point, _, _ in points if not _fits(point.id, _MAX_ID)]:
        raise UserError(
            f"an SDR33 id has at most {_MAX_ID} characters, all of them ASCII: {listing(unfit)}"
        )
    job = re.sub("[^!-~]", "_", survey.name)[:_WIDTH]
    lines = ["\x02", _HEADER, f"10NM{job:{_WIDTH}}121111"]
    for point, e, n in points:
        code = point.code if _fits(point.code, _WIDTH) else ""
        values = "".join(map(_number, (n, e, point.h)))
        lines.append(f"08KI{point.id:>{_WIDTH}}{values}{code:{_WIDTH}}")
    uncoded = [point.id for point, _, _ in points if not _fits(point.code, _WIDTH)]
    note(survey, "written without the code, which SDR33 cannot hold", uncoded)
    # A checksum of zero is not checked.
    return "".join(f"{line}\r\n" for line in [*lines, "\x0300000"]).encode()
