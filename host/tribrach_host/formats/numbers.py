"""Numbers as files spell them, to and from integers without passing through a float."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from tribrach.core import M, SurveyError, divide
from tribrach.core.units import LENGTHS, MAX_COORDINATE, format_length

# The size of each unit in 0.01 mm.
UNITS = {name: Fraction(*size) for name, size in LENGTHS.items()} | {
    "mm": Fraction(M, 1000),
    "cm": Fraction(M, 100),
    "km": Fraction(M * 1000),
    "in": Fraction(*LENGTHS["ft"]) / 12,
}

_SPELLINGS = str.maketrans("\u2212\u2013\u2010\u2011\u2019\u02bc", "----''")
_FORMS = {
    mark: re.compile(
        rf"([-+]?)(\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\3\d{{3}})*)"
        rf"(?:[{mark}](\d*))?(?:[eE]([-+]?\d{{1,3}}))?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"-?[0-9]{1,20}\.[0-9]{1,20}")
_MANTISSA = re.compile(r"[.,](\d+)[eE]")
_LONGEST = 60


def metres(value: int) -> str:
    """Four decimals, and the fifth where the value has one."""
    return format_length(value, "m", 5).removesuffix("0")


def number(value: int | None, unit: int = M) -> float | None:
    """For JSON. No value has over 13 digits, so its 64-bit float prints as the exact decimal."""
    return None if value is None else value / unit


def which_foot(stated: str, default: str) -> str:
    """The stated unit, except that a plain foot is the US survey foot if that is the default."""
    return default if (stated, default) == ("ft", "usft") else stated


def shown_in(unit: str) -> str:
    """The unit for messages about a file in this one: its foot, or else metres."""
    return unit if unit in LENGTHS else "m"


def to_length(given: Decimal, unit: str) -> int:
    if not given.is_finite():
        raise SurveyError(f"{given} is not a number")
    if given.adjusted() < -20:
        return 0
    if given.adjusted() < 20:
        numerator, denominator = given.as_integer_ratio()
        size = UNITS[unit]
        value = divide(numerator * size.numerator, denominator * size.denominator)
        if abs(value) < MAX_COORDINATE:
            return value
    raise SurveyError(f"{given} {unit} is beyond 99,999,999 m")


def _match(text: str, mark: str) -> re.Match[str] | None:
    if not text.isascii():
        text = text.translate(_SPELLINGS)
    match = _FORMS[mark].fullmatch(text) if len(text) <= _LONGEST else None
    return match if match and (match[2] or match[4]) and not (match[3] and match[5]) else None


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _match(text, ".") or _match(text, ","))


def has_decimals(text: str) -> bool:
    return any((match := _match(text, mark)) and match[4] for mark in ".,")


def is_null_height(text: str) -> bool:
    """Whether it is -9999, 1e30 or the like, which no height is. See also `plausible`."""
    return bool(re.fullmatch(r"-9{4,}([.,]9*0*)?|-?\d([.,]\d+)?[eE]\+?0?(20|3\d|308)", text))


def _sure_mark(text: str) -> str | None:
    """The decimal mark, where the number can be read in one way only."""
    dot, comma = _match(text, "."), _match(text, ",")
    if dot and not comma and dot[4] is not None:
        return "."
    return "," if comma and not dot and comma[4] is not None else None


class Notation:
    """How one file writes numbers: 1,234 and 1.234 are read only as its other values allow."""

    def __init__(self, values: Iterable[str], comma_separated: bool) -> None:
        sure: set[str | None] = set()
        likely: set[str] = set()
        whole = False
        self._mantissas: set[int] = set()  # how many decimals the values have before an exponent
        for text in values:
            if mantissa := _MANTISSA.search(text[:_LONGEST]):
                self._mantissas.add(len(mantissa[1]))
            if _EITHER.fullmatch(text.translate(_SPELLINGS)):
                likely.add(text[-4])
            elif _PLAIN.fullmatch(text):
                sure.add(".")
            else:
                sure.add(_sure_mark(text))
                whole = whole or (text.isdigit() and text != "0")
        self._sure = sure - {None}
        # "1,234" beside 987 in a comma-separated file is as likely to be thousands.
        if comma_separated and whole:
            likely.add(".")
        self._marks = self._sure or likely

    def length(self, text: str, unit: str) -> int:
        if "," not in self._marks and _PLAIN.fullmatch(text):
            return to_length(Decimal(text), unit)
        matches = {mark: match for mark in ".," if (match := _match(text, mark))}
        if not matches:
            raise SurveyError(f"{text[:_LONGEST]!r} is not a number")
        mark, match = next(iter(matches.items()))
        if len(matches) == 2 and ("." in text or "," in text):
            mark = "." if "." in text else ","
            match = matches[mark]
            unclear = self._marks != {mark}
        else:
            # 12.345.678 is what a spreadsheet in another language makes of 12345.678.
            unclear = match[3] in (".", ",") and match[4] is None and self._sure != {mark}
        if unclear:
            raise SurveyError(
                f"{text!r} may have decimals or thousands; "
                "save the file with one decimal mark and no thousands separator"
            )
        sign, whole, group, fraction, exponent = match.groups("")
        # A spreadsheet pads to a fixed length; a program that drops trailing zeros loses nothing.
        places = len(fraction) if fraction.endswith("0") else max(self._mantissas, default=0)
        places -= int(exponent or 0)
        # Only a fixed format shortens a number of four digits, as it fits any cell.
        exact = places > 1 or (int(exponent or 0) < 4 and (places > 0 or len(self._mantissas) > 1))
        if exponent and not exact and (whole + fraction).strip("0"):
            raise SurveyError(
                f"{text!r} may have been rounded; format the column as a number and save it again"
            )
        digits = whole.replace(group, "")
        return to_length(Decimal(f"{sign}{digits or 0}.{fraction}e{exponent or 0}"), unit)
