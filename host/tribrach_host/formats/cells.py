"""Cutting the lines of a point list into cells."""

import csv
import re

from tribrach_host.formats.collector import tidy

BLANKS = " "
DELIMITERS = ("\t", ";", "|", ",", BLANKS)

_TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_FORMULA = re.compile(r"'*[=+\-@]")


def guard(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if _FORMULA.match(text.lstrip()) else text


def unguard(text: str) -> str:
    """The inverse of guard. ="007" is how some programs protect leading zeros."""
    if text[:1] == "'" and _FORMULA.match(text):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text


def split(line: str, delimiter: str) -> list[str]:
    """The cells, trimmed. If a quote stays open, the last one ends in a line feed."""
    if delimiter == BLANKS:
        return [tidy(bare or quoted.replace('""', '"')) for quoted, bare in _TOKEN.findall(line)]
    if '"' not in line:
        return [tidy(cell) for cell in line.split(delimiter)]
    reader = csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True)
    return [tidy(cell) for cell in next(reader)]


class Alignment:
    """Where the columns of a fixed-width list lie, which shows the cell that a short row lacks."""

    def __init__(self, lines: list[str], width: int) -> None:
        rows = [spans for line in lines if len(spans := self._spans(line)) >= width]
        self._columns = [
            (min(row[i][0] for row in rows), max(row[i][1] for row in rows))
            for i in range(width if rows else 0)
        ]
        if any(a[1] > b[0] for a, b in zip(self._columns, self._columns[1:], strict=False)):
            self._columns = []

    @staticmethod
    def _spans(line: str) -> list[tuple[int, int]]:
        return [match.span() for match in _TOKEN.finditer(line)]

    def place(self, line: str) -> list[str] | None:
        """The cells by position, or None if the row does not line up with the columns."""
        cells = [""] * len(self._columns)
        if not cells or "  " not in line:
            return None
        for (start, end), text in zip(self._spans(line), split(line, BLANKS), strict=True):
            under = [i for i, (a, b) in enumerate(self._columns) if start < b and a < end]
            if start >= self._columns[-1][1] and cells[-1]:
                under = [len(cells) - 1]
            if len(under) != 1:
                return None
            cells[under[0]] = f"{cells[under[0]]} {text}".lstrip()
        return cells
