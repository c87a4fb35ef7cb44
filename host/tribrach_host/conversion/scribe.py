"""Writes a log into a job, in the order in which it can be computed. Every line is kept."""

from tribrach.instruments import gsi, gsi_words
from tribrach.instruments.reading import Reading
from tribrach.job.book import FieldBook
from tribrach.job.checks import WARN, Outcome
from tribrach.job.entries import length_field, point_entry
from tribrach.job.point import CONTROL, Point
from tribrach.store.entry import MAX_ENTRY, pack_line
from tribrach_host.conversion.log import Block, Shot
from tribrach_host.events import COPY, IMPLIED, MADE, origin
from tribrach_host.formats.makers.spelling import gsi16

_PIECE = MAX_ENTRY // 4  # bytes of a line that fit one entry, whatever they are


def _word(index: int, value: int | None, wide: bool = True) -> str:
    unit = gsi_words.MM_HUNDREDTH if wide or abs(value or 0) < 10**8 else gsi_words.MM
    return gsi_words.value_word(index, value, unit, wide)


class Scribe:
    def __init__(self, book: FieldBook, name: str, lines: list[bytes]) -> None:
        self.book, self.job, self.lines = book, book.job, lines
        self.local = False  # a height that is not given counts as 0
        self.poles: dict[tuple[int, str], int | None] = {}  # by setup and target
        self._verbatim: set[int] = set()
        self._written: set[Shot] = set()
        book.append(("N", book.now(), "import", ascii(name)))

    def problem(self, line: int | None, text: str, level: int = WARN) -> None:
        text = "".join(c if c.isprintable() else "?" for c in text[:_PIECE])
        self.book.append(("N", "", "problem", text, str(level), origin(line or 0)))

    def point(self, kind: str, id: str, at: tuple[int | None, ...], code: str = "") -> None:
        self.book.add(point_entry(kind, id, at, code))

    def act(self, line: int, workflow: str, action: str, *arguments: str) -> Outcome:
        return self.book.add(("W", "", workflow, action, *arguments, origin(line)))

    def _line(
        self, number: int, data: bytes, *fields: str, mark: str = "", part: int = 0, turn: int = 0
    ) -> Outcome:
        if not mark and data != self.lines[number - 1]:
            mark = MADE
        if not mark:
            self._verbatim.add(number)
        setup = f"{self.job.setup.ref:x}" if self.job.setup else ""
        where = origin(number, mark, part, turn)
        return self.book.add(("L", "", setup, *fields, pack_line(data), where))

    def coordinates(self, number: int, reading: Reading, spelled: bool) -> None:
        """A new point of a `spelled` log is entered as such, as GSI may not hold its code."""
        id, at = reading.id or "", (reading.e, reading.n, reading.h)
        if spelled and not self.job.points.get(id):
            self.point(CONTROL, id, at, reading.code or "")
        elif reading.e is not None:
            data = gsi16(reading, number) if spelled else self.lines[number - 1]
            self._line(number, data, "", id, "", "")

    def hi(self, block: Block) -> int | None:
        heights = (block.station.hi, *(shot.reading.hi for shot in block.shots))
        return next((hi for hi in heights if hi is not None), 0 if self.local else None)

    def station(self, block: Block) -> None:
        """Its record, without what the log has shown to be wrong in it."""
        record = block.station
        values = {84: record.e, 85: record.n, 86: record.h, 88: self.hi(block)}
        data = gsi_words.line([_word(index, value) for index, value in values.items()])
        self._line(block.line, data, "", record.id or "", "", "", mark=MADE)

    def oriented(self, block: Block, on: Point) -> None:
        hi = length_field(self.hi(block))
        self.book.add(("S", "", "oriented", on.id, hi, "", origin(block.line)))

    def shot(self, shot: Shot, role: str) -> Outcome:
        """A shot that serves twice is written twice, and marked as a copy."""
        setup, reading, data = self.job.setup, shot.reading, shot.data
        assert setup
        if reading.hi not in (None, setup.hi) and gsi.parse(data).hi is None:
            data = data.rstrip() + b" " + _word(88, reading.hi, b"*" in data).encode()
        ht = 0 if shot.ht is None and self.local else shot.ht
        self.poles.setdefault((setup.ref, shot.id), ht)
        fields = "" if ht == reading.ht else length_field(ht), "" if reading.code else shot.code
        mark = COPY if shot in self._written else IMPLIED * shot.implied
        self._written.add(shot)
        return self._line(
            shot.line, data, role, shot.id, *fields, mark=mark, part=shot.part, turn=shot.turn
        )

    def finish(self) -> None:
        """The lines that no entry holds as they came are kept as notes."""
        for number, line in enumerate(self.lines, 1):
            if line.strip() and number not in self._verbatim:
                for at in range(0, len(line), _PIECE):
                    piece = pack_line(line[at : at + _PIECE])
                    self.book.append(("N", "", "line", piece, origin(number)))
        self.act(0, "office", "end")
