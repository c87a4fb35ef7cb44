"""Rows separated by blanks, where a missing cell or a blank inside one would shift the rest."""

import re
from itertools import takewhile

from tribrach.core import SurveyError
from tribrach_host.formats.cells import BLANKS, EMPTY, TOKEN, split
from tribrach_host.formats.layout import Layout
from tribrach_host.formats.numbers import has_decimals, is_number


def _overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[1] and other[0] < one[1]


class Alignment:
    """Where the columns of a fixed-width list lie, which shows the cell that a short row lacks."""

    def __init__(self, lines: list[str], width: int) -> None:
        rows = [spans for line in lines if len(spans := self._spans(line)) >= width]
        rows = [row for row in rows if all(map(_overlap, row[:width], rows[0]))]
        self._columns = [
            (min(row[i][0] for row in rows), max(row[i][1] for row in rows))
            for i in range(width if rows else 0)
        ]
        if any(a[1] > b[0] for a, b in zip(self._columns, self._columns[1:], strict=False)):
            self._columns = []

    @staticmethod
    def _spans(line: str) -> list[tuple[int, int]]:
        return [match.span() for match in TOKEN.finditer(line)]

    def place(self, line: str) -> list[str] | None:
        """The cells by position, or None if the row does not line up with the columns."""
        cells = [""] * len(self._columns)
        if not cells or "  " not in line:
            return None
        for span, text in zip(self._spans(line), split(line, BLANKS), strict=True):
            under = [i for i, column in enumerate(self._columns) if _overlap(span, column)]
            if span[0] >= self._columns[-1][1] and cells[-1]:
                under = [len(cells) - 1]
            if len(under) != 1:
                return None
            cells[under[0]] = f"{cells[under[0]]} {text}".lstrip()
        return cells


def untangle(line: str, cells: list[str], form: Layout, alignment: Alignment) -> list[str]:
    """The cells of a blank-separated row, where a cell may be missing or hold blanks itself."""
    numeric = sorted(form.columns[role] for role in form.units)
    wide = re.split(r"\s{2,}|\t", line.strip())
    complete = len(wide) == form.width and '"' not in line
    if complete and all(" " not in wide[i] and is_number(wide[i]) for i in numeric):
        return wide
    height = form.columns.get("Z", len(cells))
    word = cells[height] if height < len(cells) else ""
    placed = alignment.place(line)
    if placed and form.is_point(placed) and not any(" " in placed[i] for i in numeric):
        strayed = has_decimals(word) and form.columns.get("D") == height + 1 and not placed[height]
        if not strayed:
            return placed
    if form.columns.get("D") == height + 1 and word[:1].isalpha() and not EMPTY.fullmatch(word):
        cells = [*cells[:height], "", *cells[height:]]
    if _is_torn(cells, numeric, form):
        raise SurveyError(
            "an id or a number seems to hold a blank; put it in quotation marks, "
            "or give every coordinate its decimals"
        )
    return cells


def _is_torn(cells: list[str], numeric: list[int], form: Layout) -> bool:
    """Whether blanks have cut an id such as "CP 1" or a number such as "512 345.6" in two."""
    values = list(takewhile(is_number, cells[numeric[0] :]))
    if len(values) < 3:
        return False
    expected = max(len(numeric), form.width - numeric[0] - ("D" in form.columns))
    if any(map(has_decimals, values[expected:])):
        grouped = re.search(r"(^| )-?[1-9]\d{0,2} \d{3}[.,]", " ".join(values))
        if grouped or (values[0].isdigit() and has_decimals(values[1])):
            return True
    numbered = cells[0][1:].isalpha() and re.fullmatch(r"\d{1,4}(?<!00)", values[0])
    return bool(numbered) and values[0] != "0" and all(map(has_decimals, values[1:3]))
