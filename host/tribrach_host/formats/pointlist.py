"""Point lists as people save them: CSV, tab-separated and blank-separated text."""

import re
from collections.abc import Iterator
from pathlib import Path

from tribrach.core import SurveyError
from tribrach_host.errors import FileError
from tribrach_host.formats import columns, layout
from tribrach_host.formats.cells import BLANKS, Alignment, split, unguard
from tribrach_host.formats.collector import MAX_POINTS, Collector
from tribrach_host.formats.layout import COMMENT, Layout, looks_like_point
from tribrach_host.formats.numbers import Notation, has_decimals, is_null_height, is_number
from tribrach_host.formats.text import text_lines
from tribrach_host.model import Point

MAX_LINE = 4096

_EMPTY = re.compile(r"[-\u2013\u2014?.]*|#?n/?a|n\.a\.|k\.a\.|nan|null|none|<null>", re.IGNORECASE)
_RULE = re.compile(r"[-=_*+|,;:\"\s]*")
_FOOTER = re.compile(r"\W*(end|ende|eof|total|sum|summe|gesamt|anzahl|count)\b", re.IGNORECASE)
_SUFFIX = re.compile(r"(?<=\d) ?(m|ft)$")


def _is_point(cells: list[str], form: Layout) -> bool:
    return all(form.columns[r] < len(cells) and is_number(cells[form.columns[r]]) for r in "EN")


def _is_prose(line: str, cells: list[str], form: Layout) -> bool:
    """A section title or a closing line such as "End of list"."""
    if sum(bool(re.search(r"\d", word)) for word in re.split(r"[\s,;|]+", line)) > 1:
        return False
    alone = form.delimiter not in line and len(re.findall(r"[^\W\d]{2,}", line)) > 1
    return alone or (bool(_FOOTER.match(line)) and not any(map(has_decimals, cells)))


def _rows(lines: list[str], form: Layout, found: Collector) -> Iterator[tuple[int, str, list[str]]]:
    """(line number, line, cells) of each row that should be a point."""
    for number, line in enumerate(lines[: max(form.start - 1, 0)], 1):
        cells = split(line, form.delimiter)
        if not COMMENT.match(line) and _is_point(cells, form) and looks_like_point(line):
            found.refuse(number, "a point stands above the header")
    number = form.start
    while number < len(lines):
        line = lines[number]
        number += 1
        first = number
        if _RULE.fullmatch(line):
            continue
        cells = split(line, form.delimiter)
        if COMMENT.match(line):
            if re.match(r"\s*#\d", line) and _is_point(cells, form):
                found.refuse(first, "is this a point or a comment? Quote the id, or write '# '")
            continue
        while cells and cells[-1].endswith("\n"):
            if number == len(lines) or len(line) > MAX_LINE or looks_like_point(lines[number]):
                found.refuse(first, "a quotation mark is never closed")
                cells = []
            else:
                line += " " + lines[number]
                number += 1
                cells = split(line, form.delimiter)
        if not any(cells):
            continue
        if not _is_point(cells, form):
            titles = layout.titles_of(line, form.delimiter)
            if titles == form.titles or _is_prose(line, cells, form):
                continue
            if columns.is_header(titles):
                raise FileError(found.path, first, "a second, different header; split the file")
        yield first, line, cells


def _untangle(line: str, cells: list[str], form: Layout, alignment: Alignment) -> list[str]:
    """The cells of a blank-separated row, where a cell may be missing or hold blanks itself."""
    numeric = sorted(form.columns[role] for role in form.units)
    wide = re.split(r"\s{2,}|\t", line.strip())
    complete = len(wide) == form.width and '"' not in line
    if complete and all(" " not in wide[i] and is_number(wide[i]) for i in numeric):
        return wide
    placed = alignment.place(line)
    if placed and _is_point(placed, form) and not any(" " in placed[i] for i in numeric):
        return placed
    height = form.columns.get("Z", len(cells))
    word = cells[height] if height < len(cells) else ""
    if form.columns.get("D") == height + 1 and word[:1].isalpha() and not _EMPTY.fullmatch(word):
        cells = [*cells[:height], "", *cells[height:]]
    # "CP 1 100.0 200.0" must not become point CP at easting 1, nor "512 345.6" two numbers.
    values = [cell for cell in cells[numeric[0] : numeric[-1] + 2] if is_number(cell)]
    spare = len(values) > len(numeric) and has_decimals(values[-1])
    if len(values) > 2 and any(v.isdigit() for v in values[:2]) and has_decimals(values[2]):
        numbered = cells[0].isalpha() and values[0].isdigit() and int(values[0]) % 100
        if spare or (numbered and len(values[0]) < 5 and has_decimals(values[1])):
            raise SurveyError("an id or a number seems to hold a blank; put it in quotation marks")
    return cells


def _by_role(cells: list[str], form: Layout) -> dict[str, str]:
    row = {role: cells[i] if i < len(cells) else "" for role, i in form.columns.items()}
    surplus = [cell for cell in cells[form.width :] if cell]
    undotted = form.delimiter == "," and "." not in row["E"] + row["N"]
    if undotted and surplus and any(map(is_number, cells[form.width :])):
        raise SurveyError("more cells than columns: commas cannot be decimal marks here too")
    if surplus and form.columns.get("D") == form.width - 1:
        if form.delimiter == BLANKS:
            row["D"] = " ".join([row["D"], *surplus])
        elif form.titles and not any(map(is_number, [row["D"], *surplus])):
            row["D"] = f"{form.delimiter} ".join([row["D"], *surplus])
        elif form.titles:
            raise SurveyError(f"{form.width + len(surplus)} cells under {form.width} titles")
    elif surplus and form.titles:
        raise SurveyError(f"{form.width + len(surplus)} cells under {form.width} titles")
    for role, unit in form.units.items():
        if (suffix := _SUFFIX.search(row[role])) and unit.removeprefix("us") == suffix[1]:
            row[role] = row[role][: suffix.start()]
        if _EMPTY.fullmatch(row[role]) or (role == "Z" and is_null_height(row[role])):
            row[role] = ""
    return row


def _point(number: int, row: dict[str, str], form: Layout, notation: Notation) -> Point:
    values = {}
    for role, unit in form.units.items():
        if row[role]:
            try:
                values[role] = notation.length(row[role], unit)
            except SurveyError as error:
                raise SurveyError(f"the {columns.ROLES[role]} {error}") from error
    if values.keys() != {"Z"}:
        for role in "EN":
            if role not in values:
                raise SurveyError(f"the {columns.ROLES[role]} is missing")
    e, n, h = map(values.get, "ENZ")
    return Point(unguard(row["P"]), e, n, h, unguard(row.get("D", "")), line=number)


def _check_unnamed(path: Path | str, cells: list[str], form: Layout) -> None:
    """Heights under a title that we do not know must not be dropped in silence."""
    for i, (title, cell) in enumerate(zip(form.titles, cells, strict=False)):
        if i > form.columns["E"] and has_decimals(cell) and columns.may_be_height(title):
            raise FileError(path, form.start, f"is column {title!r} the height? {columns.ASK}")


def read(path: Path | str, data: bytes, letters: str | None, unit: str) -> list[Point]:
    lines = text_lines(data)
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise FileError(path, number, f"the line is longer than {MAX_LINE:,} characters")
    if sum(map(bool, lines)) > 2 * MAX_POINTS:
        raise FileError(path, None, f"more than {2 * MAX_POINTS:,} lines")
    form = layout.find(path, lines, letters, unit)
    found = Collector(path)
    raw = list(_rows(lines, form, found))
    blanks = form.delimiter == BLANKS
    whole = [line for _, line, cells in raw if blanks and _is_point(cells, form)]
    alignment = Alignment(whole, form.width)
    rows = []
    for number, line, cells in raw:
        if not letters and "Z" not in form.columns:
            _check_unnamed(path, cells, form)
        try:
            cells = _untangle(line, cells, form, alignment) if blanks else cells
            rows.append((number, _by_role(cells, form)))
        except SurveyError as error:
            found.refuse(number, str(error))
    notation = Notation((row[r] for _, row in rows for r in form.units), form.delimiter == ",")
    for number, row in rows:
        try:
            found.add(_point(number, row, form, notation))
        except SurveyError as error:
            found.refuse(number, str(error))
    return found.result()
