"""Finding a point list's delimiter, header, columns and units."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tribrach_host.errors import FileError
from tribrach_host.formats import columns, rows
from tribrach_host.formats.cells import BLANKS, DELIMITERS, split
from tribrach_host.formats.numbers import has_decimals, is_number, which_foot
from tribrach_host.formats.preamble import IN_FEET, stated_unit

COMMENT = re.compile(r"\s*(#|//)")
_FEET = re.compile(r"feet|foot|ft ?us|us ?ft", re.IGNORECASE)
_VALUES = re.compile(r"\d[.,]\d|[,;|\t]\W*\d|\s\d+\s+\d")
_HEADER_CELLS = 200
_HEAD_LINES = 200  # a header or a first point comes within this many lines that hold text


@dataclass
class Layout:
    delimiter: str
    columns: dict[str, int]  # by role: E and N, or P and Z, and perhaps others
    titles: list[str]  # empty without a header
    units: dict[str, str]
    start: int  # index of the first line after the header
    width: int
    stated: bool  # the file names its unit

    def is_point(self, cells: list[str]) -> bool:
        return _numbers(cells, self.columns) == 2


def titles_of(line: str, delimiter: str) -> list[str]:
    """The line's cells as a header, which may be written as a comment."""
    titles = split(re.sub(r"^\s*(#+|//)(?= *[\w\"])", "", line), delimiter)
    del titles[_HEADER_CELLS:]
    return columns.join_titles(titles) if delimiter == BLANKS else titles


def _numbers(cells: list[str], order: dict[str, int]) -> int:
    """How many of the two plan columns hold a number. A lone height counts for both."""
    return sum(order[r] < len(cells) and is_number(cells[order[r]]) for r in columns.axes(order))


def _find_header(
    head: dict[int, str], delimiters: tuple[str, ...], fits: Callable[[list[str]], bool]
) -> tuple[int, str] | None:
    """The last line before the points that names both axes: a title may name them too."""
    found = None
    for index, line in head.items():
        readings = [(d, titles_of(line, d)) for d in delimiters]
        if any(sum(map(is_number, cells)) >= 2 for _, cells in readings):
            if found and not COMMENT.match(line):
                break
        elif found and COMMENT.match(line) and not COMMENT.match(head[found[0]]):
            continue
        elif named := [d for d, cells in readings if fits(cells)]:
            found = index, named[0]
    return found


def _fits(line: str, delimiter: str, order: dict[str, int]) -> bool:
    cells = split(line, delimiter)
    if _numbers(cells, order) < 2:
        return False
    if delimiter == BLANKS and "\t\t" in line and len(cells) <= order.get("Z", 0):
        return False  # an empty cell between tabs, not padding
    first = cells[0]
    return not any(sum(map(is_number, split(first, d)[1:])) >= 2 for d in DELIMITERS)


def _delimiter(
    lines: list[str], delimiters: tuple[str, ...], order: dict[str, int], own: str | None
) -> str:
    """The header's own delimiter if any row bears it out, or else the one that fits most rows."""
    fitting = {d: sum(_fits(line, d, order) for line in lines) for d in delimiters}
    most = max(fitting.values())
    if own and (fitting[own] or not most):
        return own
    if not most:
        return next((d for d in delimiters if d in lines[-1]), delimiters[-1])
    # Decimal commas can pass for delimiters, so any other delimiter that fits comes first.
    if fitting.get(BLANKS) == most and 2 * sum(", " in line for line in lines) <= most:
        fitting.pop(",")
    return next(d for d, count in fitting.items() if 2 * count > most)


def _skip_titles(head: dict[int, str], delimiter: str, order: dict[str, int]) -> int:
    """Index of the first line that is a point, or looks like a damaged one."""
    for index, line in head.items():
        cells = split(line, delimiter)
        plan = [cells[order[role]] for role in columns.axes(order) if order[role] < len(cells)]
        damaged = any(map(has_decimals, plan)) or rows.has_values(line)
        if delimiter != BLANKS and len(plan) == 2 and all(plan):
            damaged |= any(map(is_number, plan))
        if not COMMENT.match(line) and (damaged or _numbers(cells, order) == 2):
            return index
    return 0


def _check_words(titles: list[str], order: dict[str, int]) -> None:
    """Between blanks, an unknown word may be half of a title, which would shift the columns."""
    for title in titles[: max(order.get(role, 0) for role in "PENZ")]:
        if not columns.role_of(title):
            raise ValueError(f"cannot tell whether {title!r} is a column of its own")


def _units(titles: list[str], order: dict[str, int], default: str) -> dict[str, str]:
    roles = [role for role in "ENZ" if role in order]
    named = {r: columns.unit_of(titles[order[r]]) for r in roles if order[r] < len(titles)}
    units = {}
    plan = named.get("E") or named.get("N")
    if "E" in order and not plan and named.get("Z") in ("ft", "usft") and default == "m":
        raise ValueError(
            f"only the height is marked as feet; {IN_FEET}, or name the unit of every coordinate"
        )
    for role in roles:
        unit = named.get(role) or plan or default
        if unit == "other":
            raise ValueError("coordinates must be in m, cm, mm, km, ft or US survey feet")
        units[role] = which_foot(unit, default)
    return units


def _remarks(lines: list[str]) -> list[str]:
    """Those among or below the points that speak of feet."""
    spoken = (line for line in lines if _FEET.search(line))
    return [line for line in spoken if COMMENT.match(line) or not _VALUES.search(line)][:20]


def _grids(lines: list[str], titles: list[str], delimiter: str, unit: str) -> list[str]:
    """The coordinate systems that a column names."""
    found: set[str] = set()
    for i in (i for i, title in enumerate(titles) if columns.names_grid(title)):
        names = {cell for line in lines for cell in split(line, delimiter)[i : i + 1]}
        names = {f"EPSG:{n}" if n.isdigit() else n for n in names - {"", titles[i]}}
        if len({stated_unit(name, unit) or unit for name in sorted(names)[:50]}) > 1:
            raise ValueError(f"the systems under {titles[i]!r} differ in unit; split the file")
        found |= names
    return sorted(found)[:50]


def _no_header(head: dict[int, str]) -> str:
    if any(columns.is_geographic(split(line, d)) for line in head.values() for d in DELIMITERS):
        return "the file has latitude and longitude; export it in a grid, or if it has one too,"
    return "no header names the easting and the northing;"


def find(path: Path | str, lines: list[str], letters: str | None, unit: str) -> Layout:
    head: dict[int, str] = {}
    delimiters: tuple[str, ...] = DELIMITERS
    for index, line in enumerate(lines):
        if not head and (hint := rows.named_delimiter(line)):
            delimiters = (hint,)
        elif line.strip(' \t,;|"'):
            head[index] = line
            if len(head) == _HEAD_LINES:
                break
    if not head:
        raise FileError(path, None, "the file is empty")

    header = _find_header(head, delimiters, columns.is_header)
    if not header and not (letters and "E" in columns.from_letters(letters)):
        header = _find_header(head, delimiters, columns.is_height_header)
        if header and not letters and any(rows.has_values(head[i]) for i in head if i < header[0]):
            header = None
    titles = titles_of(lines[header[0]], header[1]) if header else []
    if letters:
        order = columns.from_letters(letters)
    elif header:
        try:
            order = columns.from_header(titles)
            if header[1] == BLANKS:
                _check_words(titles, order)
        except ValueError as doubt:
            raise FileError(path, header[0] + 1, f"{doubt}; {columns.ASK}") from doubt
    else:
        cause = f"{_no_header(head)} {columns.ASK}"
        raise FileError(path, next(iter(head)) + 1, cause)

    own = header[1] if header else None
    delimiter = _delimiter(list(head.values()), delimiters, order, own)

    start = header[0] + 1 if header else _skip_titles(head, delimiter, order)
    named = titles
    if header:
        below = next((index for index in head if index >= start), None)
        cells = split(lines[below], delimiter) if below is not None else []
        if below is not None and rows.is_units(cells):
            start = below + 1
            if delimiter == BLANKS and len(cells) < len(titles):
                cells = [""] * min(order[role] for role in columns.axes(order)) + cells
            named = [f"{a} {b}" for a, b in zip(titles, cells + [""] * len(titles), strict=False)]
    elif above := [index for index in head if index < start]:
        named = titles_of(lines[above[-1]], delimiter)
        named = named if len(named) > max(order[role] for role in columns.axes(order)) else []
    notes = [line for i, line in head.items() if i < (header[0] if header else start)]
    stated, titled = None, sum(bool(columns.unit_of(title)) for title in named)
    try:
        try:
            notes += _remarks(lines[start:]) + _grids(lines[start:], titles, delimiter, unit)
            stated = stated_unit("\n".join(notes), unit)
        except ValueError:
            if titled < len(order.keys() & set("ENZ")):
                raise
        units = _units(named, order, stated or unit)
    except ValueError as doubt:
        raise FileError(path, start, str(doubt)) from doubt
    width, east = max(len(titles), max(order.values()) + 1), order.get("E", 0)
    said = bool(stated or columns.unit_of("".join(named[east : east + 1])))
    return Layout(delimiter, order, titles, units, start, width, said)
