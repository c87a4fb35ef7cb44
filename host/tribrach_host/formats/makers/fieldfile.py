"""What every maker's reader is given, and what it gives."""

from dataclasses import dataclass, field

from tribrach.instruments.reading import LEVEL, Reading
from tribrach_host.formats.code_page import CodePage
from tribrach_host.model import Problem

LEVELLING = "this is a level's file; 'tribrach level' gives its heights"


@dataclass(frozen=True)
class Hints:
    """The user's word on what a file leaves open. Whatever the file says comes first."""

    unit: str | None = None
    angle_unit: str | None = None
    columns: str | None = None
    page: CodePage = field(default_factory=CodePage)
    foot: str = "ft"  # what a file's plain foot is


@dataclass(slots=True)
class Record:
    line: int
    reading: Reading
    turn: int = 0  # a shot's Hz plus this is on the same circle as the rest of its setup
    implied: bool = False  # a shot that stands for the circle reading of a backsight record
    oriented: bool = False  # a station whose shots, once turned, are bearings
    continued: bool = False  # a station that is the one before, with its circle untouched
    lost: bool = False  # a station whose record is damaged
    blind: bool = False  # a station whose backsight record is damaged


@dataclass
class FieldFile:
    records: list[Record]
    damage: list[Problem]  # lines that could not be read
    notes: list[Problem]
    doubts: list[Problem]  # those of the notes that bear on its own coordinates
    lines: list[bytes]  # verbatim

    @property
    def is_levelling(self) -> bool:
        return any(record.reading.kind == LEVEL for record in self.records)

    @property
    def damage_reports(self) -> list[Problem]:
        return [Problem(p.line, f"Damaged record, not used: {p.message}.") for p in self.damage]
