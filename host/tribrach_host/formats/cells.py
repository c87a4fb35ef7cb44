"""Cutting the lines of a point list into cells."""

import csv
import re

from tribrach_host.formats.collector import tidy

BLANKS = " "
DELIMITERS = ("\t", ";", "|", ",", BLANKS)

TOKEN = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
EMPTY = re.compile(r"[-\u2013\u2014?.]*|#?n/?a|n\.a\.|k\.a\.|nan|null|none|<null>", re.IGNORECASE)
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
        return [tidy(bare or quoted.replace('""', '"')) for quoted, bare in TOKEN.findall(line)]
    if '"' not in line:
        return [tidy(cell) for cell in line.split(delimiter)]
    reader = csv.reader([line + "\n"], delimiter=delimiter, skipinitialspace=True)
    return [tidy(cell) for cell in next(reader)]
