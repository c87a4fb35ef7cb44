"""What every maker's reader is given, and what it gives."""

from dataclasses import dataclass, field

from tribrach.instruments.reading import Reading
from tribrach_host.formats.code_page import CodePage
from tribrach_host.model import Problem


@dataclass(frozen=True)
class Hints:
    """The user's word on what a file leaves open. Whatever the file says comes first."""

    unit: str | None = None
    angle_unit: str | None = None
    columns: str | None = None
    page: CodePage = field(default_factory=CodePage)


@dataclass(slots=True)
class Record:
    line: int
    reading: Reading
    turn: int = 0  # a shot's Hz plus this is on the same circle as the rest of its setup
    implied: bool = False  # a shot that stands for the circle reading of a backsight record
    oriented: bool = False  # a station whose shots, once turned, are bearings
    continued: bool = False  # a station that is the one before, with its circle untouched
    lost: bool = False  # a station whose record is damaged


@dataclass
class FieldFile:
    records: list[Record]
    damage: list[Problem]  # lines that could not be read
    notes: list[Problem]
    lines: list[bytes]  # verbatim

    @property
    def problems(self) -> list[Problem]:
        damage = [Problem(p.line, f"Damaged record, not used: {p.message}.") for p in self.damage]
        return sorted(damage + self.notes, key=lambda problem: problem.line or 0)
