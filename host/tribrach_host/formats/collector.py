"""What every importer checks: limits, duplicates, and all or nothing."""

import re
import unicodedata
from pathlib import Path

from tribrach_host.errors import FileError
from tribrach_host.formats.code_page import ADVICE
from tribrach_host.formats.notes import coordinates
from tribrach_host.formats.text import MAX_LINE
from tribrach_host.model import Point

MAX_TEXT = 32
MAX_POINTS = 200_000
MAX_LISTED = 20

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffd-\uffff]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def tidy(text: str) -> str:
    """Text without what cannot be seen, so that ids which look the same are the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = re.sub("[\u00a0\u2007\u2009\u202f\u3000]", " ", text)
    return text.strip(" \t")


def text_fault(what: str, text: str, longest: int = MAX_TEXT) -> str | None:
    if len(text) > longest:
        return f"the {what} {text[:MAX_TEXT]!r}... is longer than {longest:,} characters"
    if "\ufffd" in text:
        return f"the {what} {text!r} has an unreadable byte; {ADVICE}"
    if _UNPRINTABLE.search(text):
        return f"the {what} {text!r} has a control character or an unreadable byte"
    return None


class Collector:
    """Gathers a file's points and faults. One fault refuses the whole file."""

    def __init__(self, path: Path | str) -> None:
        self.path = path
        self.points: dict[str, Point] = {}
        self._faults: list[tuple[int | None, str]] = []

    def refuse(self, line: int | None, cause: str) -> None:
        self._faults.append((line, cause))
        if len(self._faults) > MAX_LISTED:
            raise self._error()

    def add(self, point: Point) -> None:
        point.id, point.code = tidy(point.id), tidy(point.code)
        fault = text_fault("id", point.id) or text_fault("code", point.code, MAX_LINE)
        if fault or not point.id:
            self.refuse(point.line, fault or "the point has no id")
        elif (first := self.points.setdefault(point.id, point)) is not point:
            self._merge(first, point)
        elif len(self.points) > MAX_POINTS:
            raise FileError(self.path, point.line, f"more than {MAX_POINTS:,} points")

    def _merge(self, first: Point, again: Point) -> None:
        new = {k: v for k in ("e", "n", "h", "code") if (v := getattr(again, k)) not in (None, "")}
        if any(getattr(first, name) not in (None, "", value) for name, value in new.items()):
            where = "elsewhere" if first.line is None else f"on line {first.line}"
            here, there = coordinates(again, again.unit), coordinates(first, again.unit)
            self.refuse(again.line, f"point {again.id} is {here} here, but {there} {where}")
        else:
            for name, value in new.items():
                setattr(first, name, value)

    def result(self) -> list[Point]:
        if self._faults:
            raise self._error()
        if not self.points:
            raise FileError(self.path, None, "the file holds no points with coordinates")
        return list(self.points.values())

    def _error(self) -> FileError:
        (line, cause), *others = sorted(self._faults, key=lambda f: f[0] or 0)[:MAX_LISTED]
        for number, other in others:
            cause += f"\n  {other}" if number is None else f"\n  line {number}: {other}"
        if len(self._faults) > MAX_LISTED:
            cause += "\n  and more"
        return FileError(self.path, line, cause + "\nNothing was imported.")
