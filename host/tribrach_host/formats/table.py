"""Small tables of numbers under a header, such as an alignment or cross-sections."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from tribrach.core import M, SurveyError
from tribrach.core.units import format_decimal, parse_angle
from tribrach_host.errors import FileError
from tribrach_host.formats.cells import BLANKS, DELIMITERS, split
from tribrach_host.formats.columns import unit_of
from tribrach_host.formats.numbers import UNITS, Notation, is_number, which_foot
from tribrach_host.formats.text import table_lines

_TITLE = re.compile(r"(.*?)[ _]*(?:[(\[](.*)[)\]]|[ _]((?:[mck]?m|(?:us)?ft)2?|gon|deg|dms))?")
_COMMENT = re.compile(r"\s*(#+(\s|$)|//)")  # not a spreadsheet's #REF!
_FEET = re.compile("ft|feet|foot")
_REMARKS = ("", "id", "no", "name", "note", "notes", "remark", "remarks", "comment", "description")
_ANGLE_UNITS = {"gon": "gon", "deg": "deg", "degrees": "deg", "°": "deg", "dms": "dms"}
_KILOMETRE_MARK = re.compile(r"^(-?\d+)\+(?=\d{3}(?!\d))")


def plain_chainage(text: str) -> str:
    """1+250.5 as 1250.5."""
    return _KILOMETRE_MARK.sub(r"\1", text)


@dataclass
class Row:
    """The accessors give None for an empty cell or a column that the table lacks."""

    path: Path | str
    line: int
    cells: dict[str, str]
    units: dict[str, str]  # as the header spells them
    notation: Notation
    unit: str

    def error(self, cause: str) -> FileError:
        return FileError(self.path, self.line, cause)

    def _number(self, name: str, unit: str) -> int | None:
        if not self.cells.get(name):
            return None
        try:
            return self.notation.length(self.cells[name], unit)
        except SurveyError as error:
            raise self.error(f"the {name} {error}") from error

    def _length_unit(self, name: str) -> str:
        spelt = self.units.get(name)
        unit = unit_of(spelt.removesuffix("2")) if spelt else self.unit
        in_feet = any(map(_FEET.search, self.units.values()))
        if in_feet and unit == "m" and not spelt and self.cells.get(name):
            raise self.error(f"another column is in feet; name the unit of the {name} too")
        if unit is None or unit not in UNITS:
            raise self.error(f"the {name} is in {spelt!r}, which is not a known unit")
        return which_foot(unit, self.unit)

    def length(self, name: str) -> int | None:
        return self._number(name, self._length_unit(name))

    def required(self, name: str) -> int:
        value = self.length(name)
        if value is None:
            raise self.error(f"the {name} is missing")
        return value

    def area(self, name: str) -> float | None:
        """In square metres."""
        value = self._number(name, "m")
        return value and value / M * float(UNITS[self._length_unit(name)] / M) ** 2

    def angle(self, name: str) -> int | None:
        value = self._number(name, "km")  # the number itself, with eight decimals
        if value is None:
            return None
        unit = _ANGLE_UNITS.get(self.units[name])
        if unit is None:
            raise self.error(f"name the unit in the header: {name} (gon), (deg) or (dms)")
        try:
            return parse_angle(format_decimal(value, 8, 10**8), unit)
        except SurveyError as error:
            raise self.error(f"the {name} {error}") from error


def _title(cell: str) -> tuple[str, str]:
    """(name without blanks, unit)."""
    match = _TITLE.fullmatch(unicodedata.normalize("NFKC", cell).casefold().strip())
    name, bracketed, suffix = match.groups("") if match else (cell, "", "")
    return re.sub(r"[\s_.-]", "", name), (bracketed or suffix).strip()


def _header(
    path: Path | str, lines: list[str], known: Mapping[str, str], wanted: str
) -> tuple[int, str, list[tuple[str, str]]]:
    """(line number, delimiter, (name, unit) of each column); a column of remarks has no name."""
    for number, line in enumerate(lines, 1):
        if _COMMENT.match(line):
            continue
        for delimiter in DELIMITERS:
            cells = split(line, delimiter)
            titles = [_title(cell) for cell in cells]
            names = [known[name] for name, _ in titles if name in known]
            if sum(map(is_number, cells)) > 1 and len(cells) - sum(map(is_number, cells)) < 2:
                raise FileError(path, number, f"numbers come before a header; {wanted}")
            if len(names) < 2 or (delimiter == BLANKS and 2 * len(names) <= len(cells)):
                continue
            for cell, (name, _) in zip(cells, titles, strict=True):
                if name not in known and name not in _REMARKS:
                    raise FileError(path, number, f"unknown column {cell!r}; {wanted}")
                if names.count(known.get(name, "")) > 1:
                    raise FileError(path, number, f"two columns give the {known[name]}")
            return number, delimiter, [(known.get(name, ""), unit) for name, unit in titles]
    raise FileError(path, None, f"no header; {wanted}")


def read_table(path: Path | str, data: bytes, columns: Mapping[str, str], unit: str) -> list[Row]:
    """The rows under the header. `columns` maps each name to its other spellings."""
    lines = table_lines(path, data)
    known = {w: name for name, more in columns.items() for w in [_title(name)[0], *more.split()]}
    start, delimiter, titles = _header(path, lines, known, f"the columns are {', '.join(columns)}")
    found = []
    for number, line in enumerate(lines[start:], start + 1):
        cells = split(line, delimiter)
        if _COMMENT.match(line) or not any(cells) or line == lines[start - 1]:
            continue
        if cells[-1].endswith("\n"):
            raise FileError(path, number, "a quotation mark is never closed")
        if any(cells[len(titles) :]) or (delimiter == BLANKS and len(cells) < len(titles)):
            hint = "; write - in an empty cell" if len(cells) < len(titles) else ""
            raise FileError(path, number, f"{len(cells)} cells under {len(titles)} titles{hint}")
        named = {name: cell for (name, _), cell in zip(titles, cells, strict=False) if name}
        if "chainage" in named:
            named["chainage"] = plain_chainage(named["chainage"])
        found.append((number, {name: cell for name, cell in named.items() if cell != "-"}))
    if not found:
        raise FileError(path, start, "the table has no rows")
    notation = Notation((cell for _, row in found for cell in row.values()), delimiter == ",")
    return [Row(path, number, row, dict(titles), notation, unit) for number, row in found]
