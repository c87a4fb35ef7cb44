"""What the page is made of. Everything is plain text, which the template escapes."""

from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

GOOD, NEUTRAL, WARNING, BAD = "good", "neutral", "warning", "bad"
STATES = {"checked": GOOD, "unchecked": WARNING, "overridden": WARNING, "in doubt": BAD}
_ORDER = (NEUTRAL, GOOD, WARNING, BAD)


class Mark(NamedTuple):
    """Words with a verdict. They must say it too, for a page printed in black."""

    text: str
    state: str


Cell = str | Mark
OUTDATED = Mark("Out of date", BAD)


def worst(states: list[str]) -> str:
    return max(states, key=_ORDER.index, default=NEUTRAL)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@dataclass
class Table:
    """A column is "Title" for text or "Title|unit" for figures; the unit may be empty."""

    columns: list[str]
    rows: list[list[Cell]]
    total: list[Cell] = field(default_factory=list)

    def without_blank_columns(self) -> "Table":
        used = [any(cells) for cells in zip(*self.rows, strict=True)]
        rows = [list(compress(row, used)) for row in self.rows]
        return Table(list(compress(self.columns, used)), rows, list(compress(self.total, used)))


@dataclass
class Block:
    heading: str = ""
    badge: Mark | None = None
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[Mark] = field(default_factory=list)


@dataclass
class Section:
    """extent and result make its row in the summary; cautions go to the top of the page."""

    id: str
    title: str
    extent: str
    result: Mark | None
    legend: str
    blocks: list[Block]
    cautions: list[str] = field(default_factory=list)
