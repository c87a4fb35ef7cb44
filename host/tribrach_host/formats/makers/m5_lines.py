"""The lines of Zeiss and Trimble M5, R4 and R5: blocks between bars, each value with its unit."""

import re
from collections import Counter
from dataclasses import dataclass

from tribrach.core import SurveyError
from tribrach_host.formats.makers.notebook import Notebook

_LINE = re.compile(r"For[ _](M5|R4|R5)\|(?:Adr[ _]*\d+ *\|)?([^|]*)\|([^|]*)\|([^|]*)\|([^|]*)\|.*")
_VALUE = re.compile(r"([A-Za-z][A-Za-z1-9_]?) *([-+]?\d*\.?\d+) *([A-Za-z%]*)")
_LENGTHS = {"m": "m", "ft": "ft"}
_ANGLES = {"DMS": "dms", "gon": "gon", "grd": "gon", "deg": "deg", "DEG": "deg", "mil": "mil"}


@dataclass
class Line:
    book: Notebook
    number: int
    is_point: bool
    info: str  # the text, or the point's id and code
    values: dict[str, tuple[str, str]]  # name: number and unit, in the line's order

    def _text(self, name: str, units: dict[str, str]) -> tuple[str, str | None]:
        text, unit = self.values.get(name, ("", ""))
        if text and unit not in units:
            raise SurveyError(f"{name} has the unit {unit!r}, which is not read")
        return text, units.get(unit)

    def in_length(self, name: str) -> str:
        """The number, after which the book's units are those to read it in."""
        text, self.book.units.lengths = self._text(name, _LENGTHS)
        return text

    def in_angle(self, name: str) -> str:
        text, self.book.units.angles = self._text(name, _ANGLES)
        return text

    def length(self, name: str) -> int | None:
        return self.book.units.length(self.in_length(name))


def _widths(text: str) -> tuple[int, ...]:
    """Of its value blocks, and of the block before them, in which a wide letter may count twice."""
    *_, info, first, second, third, _ = ["", "", "", "", *text.split("|")]
    return len(first), len(second), len(third), len(info)


def parse_all(book: Notebook, texts: list[tuple[int, str]]) -> list[Line | SurveyError | None]:
    """An instrument's blocks have fixed widths, so a line with others has lost or gained a byte."""
    usual, count = (Counter(_widths(text) for _, text in texts).most_common(1) or [((), 0)])[0]
    lines: list[Line | SurveyError | None] = []
    for number, text in texts:
        try:
            line, compared = _parse(book, number, text), 3 + text.isascii()
            odd = _widths(text)[:compared] != usual[:compared]
            if line and line.values and odd and count >= 0.7 * len(texts):
                raise SurveyError("characters are missing or added: its blocks do not line up")
            lines.append(line)
        except SurveyError as error:
            lines.append(error)
    return lines


def _parse(book: Notebook, number: int, text: str) -> Line | None:
    """None for the line that ends a transfer, and for one that was measured again."""
    if text.strip() == "END":
        return None
    if not (found := _LINE.fullmatch(text.strip())):
        raise SurveyError("it is not a whole line of M5")
    kind, info = found[2][:2], found[2][4 if found[1] == "M5" else 3 :]
    if "#####" in info:
        return None
    if kind[:1] not in ("P", "K", "T") or text.count("For") > 1 + info.count("For"):
        raise SurveyError("its blocks do not line up")
    values = {}
    for block in map(str.strip, found.groups()[2:]):
        if value := _VALUE.fullmatch(block):
            values[value[1]] = value[2], value[3]
        elif re.match(r"0[56] ", block):
            values[block[:2]] = block[2:].strip(), ""
        elif block and (kind[0] != "T" or block[:2] in ("th", "ih", "Om")):
            raise SurveyError(f"{block[:24]!r} is not a name, a number and a unit")
    return Line(book, number, kind[0] != "T", info, values)
