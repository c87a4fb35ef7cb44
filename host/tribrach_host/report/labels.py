"""Places labels so that none covers another. One that finds no room is left out."""

from collections.abc import Iterator
from itertools import product
from math import dist
from typing import NamedTuple
from unicodedata import east_asian_width

SIZE = 10  # of the type, in the plan's pixels
_CELL = 2


class Label(NamedTuple):
    """x, y is the left end of the baseline. The text is fitted to width, whatever the font."""

    text: str
    x: float
    y: float
    width: float
    kind: str


def text_width(text: str) -> float:
    def em(c: str) -> float:
        if c in "MWmw@" or east_asian_width(c) in "WF":
            return 0.95
        return 0.3 if c in " .,:;'!|Iijlft()-" else 0.68 if c.isupper() else 0.56

    return round(SIZE * sum(map(em, text)), 1)


class Labels:
    def __init__(self, width: int, height: int) -> None:
        self._size = width, height
        self._taken: set[tuple[int, int]] = set()
        self._crossed: set[tuple[int, int]] = set()
        self.placed: list[Label] = []

    @staticmethod
    def _cells(x: float, y: float, width: float, height: float) -> Iterator[tuple[int, int]]:
        columns = range(int(x // _CELL), int((x + width) // _CELL) + 1)
        return product(columns, range(int(y // _CELL), int((y + height) // _CELL) + 1))

    def reserve(self, x: float, y: float, radius: float) -> None:
        self._taken.update(self._cells(x - radius, y - radius, 2 * radius, 2 * radius))

    def avoid(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        """A label lies on this line only if it has no other place."""
        steps = int(dist(start, end) / _CELL) + 1
        for i in range(steps + 1):
            x, y = (a + (b - a) * i / steps for a, b in zip(start, end, strict=True))
            self._crossed.add((int(x // _CELL), int(y // _CELL)))

    def put(self, text: str, x: float, top: float, kind: str) -> bool:
        """At this very place, if it is free."""
        width = text_width(text)
        box = x - 1, top - 1, width + 2, SIZE + 3
        inside = 2 <= x <= self._size[0] - width - 2 and 2 <= top <= self._size[1] - SIZE - 3
        if not (inside and self._taken.isdisjoint(self._cells(*box))):
            return False
        self._taken.update(self._cells(*box))
        self.placed.append(Label(text, round(x, 1), round(top + 0.9 * SIZE, 1), width, kind))
        return True

    def beside(self, text: str, x: float, y: float, radius: float, kind: str) -> bool:
        """At the first free one of eight places round a symbol."""
        gap, width = radius + _CELL + 1.5, text_width(text)
        right, left, centre = x + gap, x - gap - width, x - width / 2
        above, below, level = y - gap - SIZE - 1, y + gap, y - SIZE / 2
        places = (
            (right, level - 5), (left, level - 5), (right, level + 5), (left, level + 5),
            (centre, above), (centre, below), (right, above), (left, below),
        )  # fmt: skip
        clear = [p for p in places if self._crossed.isdisjoint(self._cells(*p, width, SIZE))]
        return any(self.put(text, *place, kind) for place in dict.fromkeys((*clear, *places)))
