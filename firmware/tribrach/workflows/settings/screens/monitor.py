"""The raw serial line, for finding the baud rate and the parity."""

from tribrach.core import SurveyError
from tribrach.instruments.any_line import form_of
from tribrach.job import options
from tribrach.job.checks import Outcome
from tribrach.ui import COLUMNS, CROSS, INVERSE, TICK, TITLE, padded, spread
from tribrach.ui.screen import Screen

_ROWS = 5


class Monitor(Screen):
    """Good lines are recorded here as anywhere else."""

    def foreground(self) -> None:
        self.shell.line.tap = self._hear
        self._reader = type(self.shell.line.reader)()
        self._tail, self._count, self._verdict = b"", 0, "Measure a point now"

    def _kind(self, line: bytes) -> str:
        """What a sound line is; nothing for any other."""
        if line.startswith(b"%R1P,"):
            return "GeoCOM reply"
        if line == b"?" or (line[:2] in (b"@E", b"@W") and line[2:].isdigit()):
            return "GSI Online reply"
        settings = self.job.settings
        for part in (line, line[max(line.rfind(b"$"), 0) :]):
            try:
                self.job.read(part, form_of(part, settings["protocol"], settings["line_units"]))
            except SurveyError:
                continue
            return "Good NMEA" if part[:1] == b"$" else "Good record"
        return ""

    def _hear(self, data: bytes) -> bool:
        self._tail = (self._tail + data)[-COLUMNS * _ROWS :]
        self._count += len(data)
        self.shell.dirty = True
        tail = self._tail
        lines = self._reader.feed(data)
        kind = self._kind(lines[-1]) if lines else ""
        if kind:
            self._verdict = TICK + " " + kind
        elif max(tail) > 127 and all(32 <= c & 127 < 127 or c & 127 in (10, 13) for c in tail):
            # Seven bits and parity, read as eight: the top bit evens or odds the count.
            odd = [bin(c).count("1") & 1 for c in tail]
            hint = "7O1" if all(odd) else "7E1" if not any(odd) else "7N2"
            self._verdict = "%s Try %s (key 2)" % (CROSS, hint)
        elif len([c for c in tail if not (32 <= c < 127 or c in (10, 13))]) * 4 > len(tail):
            self._verdict = CROSS + " Try another baud"
        elif lines:
            self._verdict = CROSS + " Text, but no record"
        return False

    def shot(self, outcome: Outcome) -> bool:
        return True

    def view(self) -> list[str]:
        settings = self.job.settings
        text = "".join(
            [chr(c) if 32 <= c < 127 else "<" if c in (10, 13) else "\x7f" for c in self._tail]
        )
        rows = [text[i : i + COLUMNS] for i in range(0, len(text), COLUMNS)]
        title = spread("%s %s" % (settings["baud"], settings["framing"]), "%d B" % self._count)
        keys = INVERSE + "1 Baud  2 Framing"
        return [TITLE + title] + padded(rows, _ROWS) + [self._verdict, keys]

    def press(self, key: str) -> None:
        if key in "12":
            name = "baud" if key == "1" else "framing"
            choices = options.find(name).allowed
            at = choices.index(self.job.settings[name]) + 1
            self.shell.book.write("O", name, choices[at % len(choices)])
            self.foreground()
        elif key == "C":
            self.shell.line.tap = None
            self.shell.pop()
