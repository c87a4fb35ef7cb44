"""Point lists as people save them: CSV, tab-separated and blank-separated text."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median

from tribrach.core import M, SurveyError
from tribrach_host.errors import FileError
from tribrach_host.formats import columns, layout, plausible
from tribrach_host.formats.blanks import Alignment, untangle
from tribrach_host.formats.cells import BLANKS, EMPTY, split, unguard
from tribrach_host.formats.collector import MAX_POINTS, Collector
from tribrach_host.formats.layout import COMMENT, Layout
from tribrach_host.formats.numbers import (
    Notation,
    has_decimals,
    is_null_height,
    is_number,
    shown_in,
)
from tribrach_host.formats.rows import FOOTER, bare, has_values, is_filler, is_prose, whole_row
from tribrach_host.formats.text import table_lines
from tribrach_host.model import Point

MAX_LINES = 1_100_000  # a spreadsheet may save all of its 1,048,576 rows

_ERROR_VALUE = re.compile(r"\s*#(N/A|NV|[A-ZÄÖÜ/0]+[!?])(?!\w)")
_HIGHEST = 100_000 * M


def _check_comment(number: int, line: str, form: Layout, found: Collector) -> None:
    """An id that starts with # must not make its point vanish."""
    if not form.is_point(split(line, form.delimiter)):
        return
    if error := _ERROR_VALUE.match(line):
        found.refuse(number, f"{error[0].strip()} is a spreadsheet's error; repair that cell")
    elif re.match(r"\s*#\d", line):
        found.refuse(number, "is this a point or a comment? Quote the id, or write '# '")


def _rows(lines: list[str], form: Layout, found: Collector) -> Iterator[tuple[int, str, list[str]]]:
    """(line number, line, cells) of each row that should be a point."""
    for number, line in enumerate(lines[: form.start], 1):
        cells = split(line, form.delimiter)
        if COMMENT.match(line):
            _check_comment(number, line, form, found)
        elif number < form.start and form.is_point(cells) and has_values(line):
            found.refuse(number, "a point stands above the header")
    number = form.start
    while number < len(lines):
        line = lines[number]
        number += 1
        first = number
        if is_filler(line, form.delimiter):
            continue
        if COMMENT.match(line):
            _check_comment(first, line, form, found)
            continue
        try:
            line, cells, number = whole_row(lines, first - 1, form.delimiter)
        except SurveyError as error:
            found.refuse(first, str(error))
            continue
        if not any(cells):
            continue
        if not form.is_point(cells):
            titles = layout.titles_of(line, form.delimiter)
            if titles == form.titles or is_prose(line, cells, form.delimiter):
                continue
            if columns.is_header(titles):
                raise FileError(found.path, first, "a second, different header; split the file")
        yield first, line, cells


def _by_role(cells: list[str], form: Layout) -> dict[str, str]:
    row = {role: cells[i] if i < len(cells) else "" for role, i in form.columns.items()}
    surplus = [cell for cell in cells[form.width :] if cell]
    undotted = form.delimiter == "," and not any("." in row[r] for r in columns.axes(form.columns))
    spilled = any(map(is_number, surplus))
    if undotted and (spilled or any(re.fullmatch(r"0\d+", row[role]) for role in form.units)):
        raise SurveyError("commas separate the cells here, so they cannot be decimal marks too")
    if "P" not in row and cells[0].isdigit() and any(map(has_decimals, surplus)):
        raise SurveyError("the row has a number more than --columns; is its first an id (P)?")
    ends_in_code = form.columns.get("D") == form.width - 1
    if surplus and ends_in_code and form.delimiter == BLANKS:
        row["D"] = " ".join([row["D"], *surplus])
    elif surplus and form.titles:
        if spilled or is_number(row.get("D", "")):
            raise SurveyError(f"{form.width + len(surplus)} cells under {form.width} titles")
        if ends_in_code:
            row["D"] = f"{form.delimiter} ".join([row["D"], *surplus])
    own = next(iter(form.units.values()))
    for title, cell in zip(form.titles, cells, strict=False):
        stated = columns.names_units(title) and columns.unit_of(cell)
        if stated and stated not in (own, own.removeprefix("us")):
            raise SurveyError(f"the row is in {cell}, not {own}; give --unit")
    for role, unit in form.units.items():
        row[role] = bare(row[role], unit, role)
        if EMPTY.fullmatch(row[role]) or (role == "Z" and is_null_height(row[role])):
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
        for role in columns.axes(form.columns):
            if role not in values:
                raise SurveyError(f"the {columns.ROLES[role]} is missing")
    e, n, h = map(values.get, "ENZ")
    if abs(h or 0) > _HIGHEST:
        raise SurveyError(f"the height {row['Z']} is over 100 km; check the columns and the unit")
    id, code = unguard(row.get("P", "")), unguard(row.get("D", ""))
    return Point(id, e, n, h, code, line=number, unit=shown_in(next(iter(form.units.values()))))


def _check_unnamed(path: Path | str, cells: list[str], form: Layout) -> None:
    """Heights under a title that we do not know must not be dropped in silence."""
    for i, (title, cell) in enumerate(zip(form.titles, cells, strict=False)):
        if i > form.columns["E"] and has_decimals(cell) and columns.may_be_height(title):
            raise FileError(path, form.start, f"is column {title!r} the height? {columns.ASK}")


def _is_total(last: Point, others: list[Point]) -> bool:
    """Whether the last row is a spreadsheet's sum of the columns."""
    if not (others and FOOTER.match(last.id)):
        return False
    totals = ((getattr(last, a), sum(getattr(p, a) or 0 for p in others)) for a in "enh")
    return all(given is None or abs(given - total) < M for given, total in totals)


def _check_short_rows(points: list[Point], short: set[int], found: Collector) -> None:
    """A row that lacks a plan coordinate and its delimiter would pass for one without a height."""
    full = [(p.e, p.n, p.h) for p in points if not (p.e is None or p.n is None or p.h is None)]
    if not full:
        return
    east, north, height = map(median, zip(*full, strict=True))
    for point in points:
        if point.line in short and point.h is None:
            for value, usual in ((point.e, east), (point.n, north)):
                if value is not None and abs(value - height) < 1000 * M < abs(value - usual) / 50:
                    found.refuse(point.line, "a cell is missing, and a height has taken its place")
                    break


def _is_cut_off(rows: list[list[str]], form: Layout) -> bool:
    """Whether the last row stops within a coordinate, judged by the decimals of those above it."""
    *above, last = rows
    i = len(last) - 1
    if not above or i not in (form.columns[role] for role in form.units):
        return False
    if any(len(row) <= len(last) for row in above):
        return False
    own, *others = (len(re.sub(r"^.*[.,]|^[^.,]*$", "", row[i])) for row in (last, *above))
    return len(set(others)) == 1 and own < others[0]


def read(path: Path | str, data: bytes, letters: str | None, unit: str) -> list[Point]:
    if max(data.count(b"\n"), data.count(b"\r") - data.count(b"\n")) > MAX_LINES:
        raise FileError(path, None, f"more than {MAX_LINES:,} lines")
    lines = table_lines(path, data)
    form = layout.find(path, lines, letters, unit)
    found = Collector(path)
    raw = list(islice(_rows(lines, form, found), MAX_POINTS + 1))
    if len(raw) > MAX_POINTS:
        raise FileError(path, raw[-1][0], f"more than {MAX_POINTS:,} points")
    unended = raw and raw[-1][0] == len(lines) and not data.rstrip(b"\0").endswith((b"\n", b"\r"))
    if unended and _is_cut_off([cells for _, _, cells in raw], form):
        found.refuse(len(lines), "the file seems cut off here; if not, add a line break")
    blanks = form.delimiter == BLANKS
    if blanks and not form.titles and len(raw) > 1:
        (number, line, cells), (_, below, _) = raw[:2]
        if re.match(r"\s*[^\W\d]{4,}:?\s[^.,]*$", line) and has_values(below):
            found.refuse(number, "is this a title or a point? Start it with #, or add decimals")
    whole = [line for _, line, cells in raw if blanks and form.is_point(cells)]
    header = lines[form.start - 1 : form.start] if form.titles and blanks else []
    alignment = Alignment(whole + header, form.width)
    rows = []
    for number, line, cells in raw:
        if not letters and "Z" not in form.columns:
            _check_unnamed(path, cells, form)
        try:
            cells = untangle(line, cells, form, alignment) if blanks else cells
            rows.append((number, _by_role(cells, form)))
        except SurveyError as error:
            found.refuse(number, str(error))
    notation = Notation((row[r] for _, row in rows for r in form.units), form.delimiter == ",")
    if "E" in form.columns and not form.stated and unit == "m":
        advice = "If they are metres, write 'Units: m' above them"
        plausible.check_degrees(path, [(row["E"], row["N"]) for _, row in rows], advice)
    points = []
    for number, row in rows:
        try:
            points.append(_point(number, row, form, notation))
        except SurveyError as error:
            found.refuse(number, str(error))
    if points and _is_total(points[-1], points[:-1]):
        points.pop()
    _check_short_rows(points, {n for n, _, cells in raw if len(cells) < form.width}, found)
    for count, point in enumerate(points, 1):
        if "P" not in form.columns:
            point.id, point.numbered = str(count), True
        found.add(point)
    return found.result()
