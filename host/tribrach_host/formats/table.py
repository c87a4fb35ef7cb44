"""Small tables of numbers under a header, such as an alignment or cross-sections."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from tribrach.core import M, SurveyError
from tribrach.core.units import format_decimal, parse_angle
from tribrach_host.errors import FileError
from tribrach_host.formats import rows
from tribrach_host.formats.cells import BLANKS, DELIMITERS, EMPTY, split, unguard
from tribrach_host.formats.columns import is_remark, is_unit, names_units, role_of, unit_of
from tribrach_host.formats.numbers import UNITS, Notation, is_number, shown_in, which_foot
from tribrach_host.formats.preamble import IN_FEET, stated_unit
from tribrach_host.formats.text import table_lines

_TITLE = re.compile(r"(.*?)[ _]*(?:[(\[](.*)[)\]]|[ _]((?:[mck]?m|(?:us)?ft)2?|gon|deg|dms))?")
_COMMENT = re.compile(r"\s*(#+(\s|$)|#+[a-z]|#+[A-Z][a-z]|//)")  # not a spreadsheet's #REF!
_FEET = re.compile("ft|feet|foot")
_SQUARE_FEET = re.compile(r"s\.?f\.?|sq\.?ft\.?")
_REMARKS = ("id", "no", "nr", "#", "name", "description", "code")
_ROLES = {"P": "point", "E": "east", "N": "north", "Z": "height"}
_TOTAL = re.compile(r"(?i)(sums?|summen?|totals?|gesamt|[\u03a3\u2211])( ?[bf]s)?\W*")
_QUALIFIER = re.compile(
    r"(?i)[lrcf+]|[lr][th]|left|right|links|rechts|c?cw|cut|fill|inv(erted)?\.?"
)
_ANGLE_UNITS = {"gon": "gon", "deg": "deg", "degrees": "deg", "°": "deg", "dms": "dms"}
_STATION = re.compile(r"^(-?\d+)\+(?=(\d{2,3})(?!\d))")


def plain_chainage(text: str, in_feet: bool) -> str:
    """1+250.5 as 1250.5, and in feet 12+50.5 too."""
    if not (match := _STATION.match(text)):
        return text
    if len(match[2]) == 2 and not in_feet:
        raise SurveyError(f"{text} is not a number of metres, but a station of 100 feet")
    return match[1] + text[match.end() :]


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
            return self.notation.length(rows.bare(self.cells[name], unit), unit)
        except SurveyError as error:
            raise self.error(f"the {name} {error}") from error

    def _length_unit(self, name: str) -> str:
        spelt = self.units.get(name)
        unit = unit_of(spelt.removesuffix("2")) if spelt else self.unit
        in_feet = any(map(_FEET.search, self.units.values()))
        if in_feet and unit == "m" and not spelt and self.cells.get(name):
            raise self.error(
                f"another column is in feet; {IN_FEET}, or name the unit of the {name} too"
            )
        if unit is None or unit not in UNITS:
            raise self.error(f"the {name} is in {spelt!r}, which is not a known unit")
        return which_foot(unit, self.unit)

    @property
    def own_unit(self) -> str:
        """The table's foot, if it has one, or else metres."""
        named = (unit_of(spelt.removesuffix("2")) or "" for spelt in self.units.values())
        feet = (which_foot(unit, self.unit) for unit in named if unit.endswith("ft"))
        return next(feet, shown_in(self.unit))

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
    unit = (bracketed or suffix).strip()
    return re.sub(r"[\s_.-]", "", name), "ft2" if _SQUARE_FEET.fullmatch(unit) else unit


@dataclass
class _Header:
    line: int
    delimiter: str
    titles: list[str]  # as written
    names: list[str]  # "" for a column that is not read
    units: list[str]

    @property
    def of_words(self) -> bool:
        """In a list of codes any word may be a value, even SUM, END, M or none."""
        return "code" in self.names


def _titles(line: str, delimiter: str) -> list[str]:
    """A header may be written as a comment. Between blanks, a unit stays with its name."""
    found: list[str] = []
    for cell in split(re.sub(r"^\s*(#+|//)(?= *[\w\"])", "", line), delimiter):
        if delimiter == BLANKS and found and cell[:1] in ("(", "["):
            found[-1] += " " + cell
        else:
            found.append(cell)
    return found


def _names(titles: list[str], known: Mapping[str, str]) -> list[str]:
    """By the table's own spellings, and then by those of a point list."""
    names = [known.get(_title(title)[0], "") for title in titles]
    roles = [(own[1], i, own[0]) for i, title in enumerate(titles) if (own := role_of(title))]
    for _, i, role in sorted(roles):
        name = known.get(_ROLES.get(role, ""), "")
        if not names[i] and name not in names and len(_title(titles[i])[0]) > 1:
            names[i] = name
    return names


def _header(path: Path | str, lines: list[str], known: Mapping[str, str], wanted: str) -> _Header:
    """Of the lines above the numbers, the one that names most columns; a title may name some."""
    best, most = None, 2
    delimiters: tuple[str, ...] = DELIMITERS
    for number, line in enumerate(lines, 1):
        if hint := rows.named_delimiter(line):
            delimiters = (hint,)
        remark = bool(_COMMENT.match(line))
        for delimiter in delimiters:
            titles = _titles(line, delimiter)
            numbers = sum(map(is_number, titles))
            if best and numbers and not remark and delimiter == best.delimiter:
                return best
            labels = len(titles) - numbers  # an id, if the row has decimals
            if not (best or remark) and numbers > 1 and labels <= rows.has_values(line):
                raise FileError(path, number, f"numbers come before a header; {wanted}")
            names = _names(titles, known) if len(titles) < 200 and not numbers else []
            count = sum(map(bool, names))
            if count >= most + bool(best) and (delimiter != BLANKS or 2 * count > len(titles)):
                units = [_title(title)[1] for title in titles]
                best, most = _Header(number, delimiter, titles, names, units), count
    if not best:
        cause = f"no header; {wanted}" if "".join(lines).strip() else "the file is empty"
        raise FileError(path, None, cause)
    return best


def _is_aside(line: str, cells: list[str], head: _Header) -> bool:
    """A repeated header, a title, or a row of totals."""
    filled = [cell for cell in cells if cell]
    if not filled or _titles(line, head.delimiter) == head.titles:
        return True
    if head.of_words:
        return False
    if _TOTAL.fullmatch(filled[0]):
        return True
    if head.delimiter == BLANKS:
        if len(set(cells) & set(head.titles)) > 1:
            return False  # another header, which must not pass for a title
        return not re.search(r"\d", line) or bool(rows.FOOTER.match(line) and len(cells) < 3)
    return len(filled) == 1 and rows.is_prose(filled[0], filled, "\n")


def _value(head: _Header, name: str, cell: str) -> str:
    """A spreadsheet's #N/A is an error, and a point may be called NA."""
    word = name == "point" or head.of_words or cell[:1] == "#"
    empty = cell == "-" or (not word and EMPTY.fullmatch(cell))
    return "" if empty else unguard(cell)


def _body(path: Path | str, lines: list[str], head: _Header) -> Iterator[tuple[int, list[str]]]:
    """(line number, a cell for each title). A row of units goes into the header."""
    index, delimiter, width, first = head.line, head.delimiter, len(head.titles), True
    while index < len(lines):
        line, number = lines[index], index + 1
        if _COMMENT.match(line) or rows.is_filler(line, delimiter):
            index += 1
            continue
        try:
            line, cells, index = rows.whole_row(lines, index, delimiter)
        except SurveyError as error:
            raise FileError(path, number, str(error)) from error
        if first and not head.of_words and rows.is_units(cells):
            if delimiter == BLANKS:
                cells = [""] * (width - len(cells)) + cells
            for i, cell in enumerate(cells[:width]):
                head.units[i] = head.units[i] or _title(f"({cell.strip('-[]()')})")[1]
        elif not _is_aside(line, cells, head):
            if delimiter == BLANKS and not head.names[-1] and len(cells) > width:
                cells[width - 1 :] = [" ".join(cells[width - 1 :])]
            if any(cells[width:]) or (delimiter == BLANKS and len(cells) < width):
                hint = "; write - in an empty cell" if len(cells) < width else ""
                raise FileError(path, number, f"{len(cells)} cells under {width} titles{hint}")
            first = False
            yield (
                number,
                [
                    _value(head, *pair)
                    for pair in zip(head.names, cells + [""] * width, strict=False)
                ],
            )


def _counts(cell: str) -> bool:
    """Whether it is a value, or may change the sign or the unit of another."""
    return is_number(cell) or is_unit(cell) or bool(_QUALIFIER.fullmatch(cell))


def _check_titles(
    path: Path | str, head: _Header, body: list[list[str]], known: Mapping[str, str], wanted: str
) -> None:
    """An unknown column is passed over only if no misspelt title can lose values that way."""
    missing = [word for word, name in known.items() if name not in head.names]
    for i, (title, name) in enumerate(zip(head.titles, head.names, strict=True)):
        if name and head.names.count(name) > 1:
            raise FileError(path, head.line, f"two columns give the {name}")
        word = _title(title)[0]
        if name or not word or word in _REMARKS or (is_remark(title) and not names_units(title)):
            continue
        if get_close_matches(word, missing, 1, 0.8) or any(_counts(row[i]) for row in body):
            advice = "To pass it over, call it 'note'"
            raise FileError(path, head.line, f"unknown column {title!r}; {wanted}. {advice}")


def read_table(path: Path | str, data: bytes, columns: Mapping[str, str], unit: str) -> list[Row]:
    """The rows under the header. `columns` maps each name to its other spellings."""
    lines = table_lines(path, data)
    known = {w: name for name, more in columns.items() for w in [_title(name)[0], *more.split()]}
    wanted = f"the columns are {', '.join(columns)}"
    head = _header(path, lines, known, wanted)
    body = dict(_body(path, lines, head))
    _check_titles(path, head, list(body.values()), known, wanted)
    if not body:
        raise FileError(path, head.line, "the table has no rows")
    units = {name: spelt for name, spelt in zip(head.names, head.units, strict=True) if name}
    try:
        asides = (t for n, t in enumerate(lines, 1) if n not in body and t != lines[head.line - 1])
        unit = stated_unit("\n".join(asides), unit) or unit
    except ValueError as doubt:
        if not all(map(is_unit, (spelt for name, spelt in units.items() if name != "point"))):
            raise FileError(path, head.line, str(doubt)) from doubt
    found = {}
    for number, cells in body.items():
        row = found[number] = {n: cell for n, cell in zip(head.names, cells, strict=True) if n}
        if "chainage" in row:
            try:
                in_feet = bool(_FEET.search(units["chainage"] or unit))
                row["chainage"] = plain_chainage(row["chainage"], in_feet)
            except SurveyError as error:
                raise FileError(path, number, f"{error}; give --unit usft or --unit ft") from error
    values = (cell for row in found.values() for name, cell in row.items() if name != "point")
    notation = Notation(values, head.delimiter == ",")
    return [Row(path, number, row, units, notation, unit) for number, row in found.items()]
