"""Lengths and angles to and from text, never through a float."""

from tribrach.core import FULL, M, SurveyError, divide

# Unit: (numerator, denominator) of its size in 0.01 mm or 0.000001 gon.
LENGTHS = {"m": (M, 1), "ft": (30_480, 1), "usft": (120_000_000, 3937)}
ANGLES = {"gon": (FULL // 400, 1), "deg": (FULL // 40, 9), "mil": (62_500, 1), "dms": (25_000, 81)}
MAX_COORDINATE = 100_000_000 * M
MAX_REACH = 20_000 * M  # of a sight, and of a height


def _split(text: str) -> tuple[int, str, str]:
    body = text.strip()
    sign = -1 if body[:1] == "-" else 1
    whole, _, fraction = (body[1:] if body[:1] in "+-" else body).partition(".")
    digits = whole + fraction
    if not digits or len(digits) > 40 or digits.strip("0123456789"):
        raise SurveyError("'%s' is not a number" % text[:40])
    return sign, whole, fraction


def parse_decimal(text: str, numerator: int = 1, denominator: int = 1) -> int:
    """A decimal number times numerator/denominator, rounded to an integer."""
    sign, whole, fraction = _split(text)
    return sign * divide(int(whole + fraction) * numerator, 10 ** len(fraction) * denominator)


def format_decimal(value: int, places: int, numerator: int = 1, denominator: int = 1) -> str:
    """The inverse of parse_decimal, with a fixed number of places."""
    scale = 10**places
    count = divide(value * (denominator * scale), numerator)
    if not places:
        return str(count)
    whole, fraction = divmod(abs(count), scale)
    return "%s%d.%0*d" % ("-" if count < 0 else "", whole, places, fraction)


def parse_length(text: str, unit: str = "m") -> int:
    numerator, denominator = LENGTHS[unit]
    value = parse_decimal(text, numerator, denominator)
    if abs(value) >= MAX_COORDINATE:
        raise SurveyError("%s is beyond 99,999,999 m" % text)
    return value


def format_length(value: int, unit: str = "m", places: int = 3) -> str:
    numerator, denominator = LENGTHS[unit]
    return format_decimal(value, places, numerator, denominator)


def exact_length(value: int) -> str:
    """The shortest text in metres that parse_length reads back unchanged."""
    return format_length(value, "m", 5).rstrip("0").rstrip(".")


def parse_angle(text: str, unit: str = "gon") -> int:
    """An angle in the unit; "dms" is typed as on a calculator, DDD.MMSSs."""
    numerator, denominator = ANGLES[unit]
    if unit != "dms":
        return parse_decimal(text, numerator, denominator)
    sign, whole, fraction = _split(text)
    fraction += "0000"
    minutes, seconds = int(fraction[:2]), int(fraction[2:4])
    if minutes > 59 or seconds > 59:
        raise SurveyError("%s has minutes or seconds over 59" % text)
    seconds += (int(whole or "0") * 60 + minutes) * 60
    return sign * parse_decimal("%d.%s" % (seconds, fraction[4:]), numerator, denominator)


def format_angle(value: int, unit: str = "gon", places: int | None = None) -> str:
    """An angle in the unit; for "dms", places are those of the seconds."""
    numerator, denominator = ANGLES[unit]
    if places is None:
        places = 0 if unit == "dms" else 3 if unit == "mil" else 4
    if unit != "dms":
        return format_decimal(value, places, numerator, denominator)
    text = format_decimal(abs(value), places, numerator, denominator)
    whole, dot, fraction = text.partition(".")
    minutes, seconds = divmod(int(whole), 60)
    sign = "-" if value < 0 and text.strip("0.") else ""
    return "%s%d°%02d'%02d%s%s\"" % (sign, minutes // 60, minutes % 60, seconds, dot, fraction)
