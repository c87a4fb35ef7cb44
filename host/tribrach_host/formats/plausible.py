"""Numbers that are well formed, and yet are not what their column says."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from tribrach.core import M
from tribrach_host.errors import FileError
from tribrach_host.formats.figures import figure
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import to_length
from tribrach_host.model import Point, Problem

# What programs write for no height, although a mine or a mountain could have it.
_MARKERS = {
    to_length(Decimal(text), unit): text
    for unit in ("m", "ft", "usft")
    for text in (
        *(f"{w}.{'9' * n}".rstrip(".") for w in (-999, -9999, 9999, 99999) for n in range(6)),
        *("-999.25", "-32767", "-32768"),
    )
}
_NEAR = 50 * M
_DECIMAL = re.compile(r"[-+]?\d{1,3}(?:[.,](\d+))?")


def check_degrees(path: Path | str, places: Sequence[tuple[str, str]], advice: str) -> None:
    """Refuses (east, north), as written, that as metres would lie within a hand's reach."""
    values, decimals = [], 0
    for place in filter(all, places):
        for text in place:
            if not (match := _DECIMAL.fullmatch(text)):
                return
            decimals = max(decimals, len((match[1] or "").rstrip("0")))
        values.append([float(text.replace(",", ".")) for text in place])
    if not values:
        return
    axes = list(zip(*values, strict=True))
    lesser, greater = sorted(max(map(abs, axis)) for axis in axes)
    span = max(max(axis) - min(axis) for axis in axes)
    close = (decimals >= 6 and span < 3) or (decimals >= 4 and 0 < span < 0.1)
    if close and lesser <= 90 and 3 < greater <= 180:
        east, north = next(filter(all, places))
        cause = f"{east} and {north} look like latitude and longitude in degrees"
        raise FileError(path, None, f"{cause}; export the points in a grid. {advice}")


def markers(heights: Iterable[int | None]) -> dict[int, str]:
    """Those that stand for no height, as written: they have no true height near them."""
    given = {h for h in heights if h is not None}
    true = sorted(given - _MARKERS.keys())
    found = {}
    for h in given & _MARKERS.keys():
        at = bisect_left(true, h - _NEAR)
        if at == len(true) or true[at] > h + _NEAR:
            found[h] = _MARKERS[h]
    return found


def _ids(points: list[Point]) -> str:
    return f"point{'s' * (len(points) > 1)} {listing([point.id for point in points])}"


def _wild(points: list[Point]) -> list[Problem]:
    """A height that lies ten times as far from all others as they do from each other."""
    heights = sorted(p.h for p in points if p.h is not None)
    distinct = sorted(set(heights))
    if len(heights) < 4 or len(distinct) < 2:
        return []
    found = []
    for lone, rest in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        gap = min(abs(lone - rest[0]), abs(lone - rest[-1]))
        if gap > max(_NEAR, 10 * (rest[-1] - rest[0])) and 4 * heights.count(lone) <= len(heights):
            odd = [point for point in points if point.h == lone]
            unit = odd[0].unit
            text = (
                f"check the height {figure(lone, unit)} {unit} of {_ids(odd)}: the others"
                f" lie from {figure(rest[0], unit)} to {figure(rest[-1], unit)} {unit}"
            )
            found.append(Problem(odd[0].line, text))
    return found


def screen_heights(points: list[Point]) -> list[Problem]:
    """Takes the markers off the points, and tells of them and of wild heights."""
    found = []
    for h, text in sorted(markers(point.h for point in points).items()):
        marked = [point for point in points if point.h == h]
        found.append(Problem(marked[0].line, f"{text} is taken for no height: {_ids(marked)}"))
        for point in marked:
            point.h = None
    return found + _wild(points)
