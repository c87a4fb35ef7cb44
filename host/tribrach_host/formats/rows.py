"""The rows that people put among those of any table: rules, units, titles and totals."""

import re

from tribrach.core import SurveyError
from tribrach_host.formats import columns
from tribrach_host.formats.cells import DELIMITERS, split
from tribrach_host.formats.numbers import has_decimals
from tribrach_host.formats.text import MAX_LINE

FOOTER = re.compile(r"\W*(end|ende|eof|total|sum|summe|gesamt|anzahl|count)\b", re.IGNORECASE)

_RULE = re.compile(r"[-=_*+`|,;:\"\s]*")
_SUFFIX = re.compile(r"(?<=\d) ?(m[EN]?|ft|')$")


def named_delimiter(line: str) -> str | None:
    """Of a spreadsheet's first line, such as sep=;"""
    hint = re.fullmatch(r'"?sep=([^\w"])"?[,;\s]*', line, re.IGNORECASE)
    return hint[1] if hint else None


def is_filler(line: str, delimiter: str) -> bool:
    """An empty row, a rule, or a remark after a semicolon."""
    return bool(_RULE.fullmatch(line)) or (line.startswith(";") and delimiter != ";")


def is_units(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell.strip("-[]()")]
    return all(columns.is_unit(cell.rstrip("2²)]")) for cell in given)


def is_prose(line: str, cells: list[str], delimiter: str) -> bool:
    """A section title or a closing line such as "End of list"."""
    if sum(bool(re.search(r"\d", word)) for word in re.split(r"[\s,;|]+", line)) > 1:
        return False
    alone = delimiter not in line and len(re.findall(r"[^\W\d]{2,}", line)) > 1
    return alone or (bool(FOOTER.match(line)) and not any(map(has_decimals, cells)))


def whole_row(lines: list[str], index: int, delimiter: str) -> tuple[str, list[str], int]:
    """(text, cells, index of the next row), as a quoted cell may go on over several lines."""
    line = lines[index]
    cells = split(line, delimiter)
    while cells and cells[-1].endswith("\n"):
        index += 1
        if index == len(lines) or len(line) > MAX_LINE or has_values(lines[index]):
            raise SurveyError("a quotation mark is never closed")
        line += " " + lines[index]
        cells = split(line, delimiter)
    return line, cells, index + 1


def has_values(line: str) -> bool:
    """Whether two of its cells have decimals, by any delimiter."""
    return any(sum(map(has_decimals, split(line, d))) >= 2 for d in DELIMITERS)


def bare(cell: str, unit: str, axis: str = "") -> str:
    """Without a suffix that repeats its column's unit, as in 1.5 m or 1.5mE."""
    own = {"m": ("m", "m" + axis), "ft": ("ft", "'")}.get(unit.removeprefix("us"), ())
    if suffix := _SUFFIX.search(cell):
        if suffix[1] in ("ft", "'") and unit == "m":
            raise SurveyError(f"{cell} is in feet; give --unit ft or --unit usft")
        if suffix[1] in own:
            return cell[: suffix.start()]
    return cell
