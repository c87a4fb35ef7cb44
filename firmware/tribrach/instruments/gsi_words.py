"""Writes GSI8 and GSI16 words and lines. What does not fit is refused, never cut."""

from tribrach.core import FULL, SurveyError, divide
from tribrach.core.units import ANGLES, LENGTHS

# The unit digits, by what their last place is worth.
MM, FT_3, GON, DEGREE, DMS, MIL, MM_TENTH, FT_4, MM_HUNDREDTH = 0, 1, 2, 3, 4, 5, 6, 7, 8

# By unit digit: the unit and its decimal places. Those of "dms" are the seconds'.
_UNITS = (
    ("m", 3),
    ("ft", 3),
    ("gon", 5),
    ("deg", 5),
    ("dms", 1),
    ("mil", 4),
    ("m", 4),
    ("ft", 4),
    ("m", 5),
)


def _padded(index: int, text: str, width: int) -> str:
    if len(text) > width:
        raise SurveyError("%s is too long for GSI word %d" % (text[:24], index))
    return "0" * (width - len(text)) + text


def _signed(index: int, count: int, width: int) -> str:
    return ("-" if count < 0 else "+") + _padded(index, str(abs(count)), width)


def _name(index: int) -> str:
    if not 10 <= index <= 999:
        raise SurveyError("%d is not a GSI word" % index)
    return (str(index) + ".")[:3]


def value_word(
    index: int, value: int | None, unit: int, gsi16: bool, flags: str = "..", foot: str = "ft"
) -> str:
    """A length or angle, rounded to the unit digit's last place; None gives dashes.

    flags are the compensator and input mode characters; foot is "ft" or "usft". Word 21 is
    brought within the circle.
    """
    head = "%s%s%d" % (_name(index), flags, unit)
    width = 16 if gsi16 else 8
    if value is None:
        return head + "+" + _padded(index, "-----", width) + " "
    name, places = _UNITS[unit]
    numerator, denominator = ANGLES.get(name) or LENGTHS[foot if name == "ft" else name]
    denominator *= 10**places
    count = divide(value * denominator, numerator)
    if index == 21 and name in ANGLES:
        count %= FULL * denominator // numerator
    if unit == DMS:
        minutes, tenths = divmod(abs(count), 600)
        packed = minutes // 60 * 100_000 + minutes % 60 * 1000 + tenths
        count = -packed if count < 0 else packed
    return head + _signed(index, count, width) + " "


def text_word(index: int, text: str, gsi16: bool, block: int | None = None) -> str:
    """A point id, code or remark. Words 11 and 41 take a block number, which wraps at 10,000.

    A reader cannot tell the text's leading zeros from the padding.
    """
    for character in text:
        if not "!" <= character <= "~":
            raise SurveyError("'%s' has a blank or a letter that GSI lacks" % text[:24])
    head = _name(index) + "..." if block is None else "%d%04d" % (index, block % 10_000)
    return head + "+" + _padded(index, text, 16 if gsi16 else 8) + " "


def corrections_word(ppm: int, prism_mm: int, gsi16: bool) -> str:
    """Word 51: the corrections that the instrument has already applied to its distance."""
    return "51...." + _signed(51, ppm, 12 if gsi16 else 4) + _signed(51, prism_mm, 3) + " "


def line(words: list[str]) -> bytes:
    """Words of one width as a line, without its end."""
    size = len(words[0]) if words else 0
    if size not in (16, 24) or any(len(word) != size for word in words):
        raise SurveyError("a GSI line needs words of one width")
    return (("*" if size == 24 else "") + "".join(words)).encode()
