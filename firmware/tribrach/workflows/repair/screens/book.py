"""The field book: the journal's shots, setups, points and corrections, one a page."""

from tribrach.instruments.reading import FIX, SHOT
from tribrach.job.changes import RUN, Changes, is_sound, targets
from tribrach.job.corrections import entry_at, since
from tribrach.job.entries import RAW, SIGHT, named, optional_length, workflow_of
from tribrach.job.repairs import reading_of, station_field
from tribrach.ui import INVERSE, TITLE, fit, headline, mark, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.job.entries import Entry

_ROLES = {SIGHT: "Backsight", RAW: "Only logged", "stakeout check": "Check"}
_KEYS = {
    "ht": "HT", "hi": "HI", "e": "East", "n": "North", "h": "Height", "insert": "Setup on",
    "point": "Made point", "sight": "Sight to", "given": "Entered again", "1": "Station",
}  # fmt: skip
_BACK = 1500  # bytes whose corrections are read at once, on the way back


class Page(Screen):
    """By default the newest entry. With `then`, it is there to choose a shot."""

    modal, resumes = True, False
    entry: "Entry | None" = None
    _size = _from = -1  # the part of the journal whose corrections are in hand

    def __init__(
        self, shell: Shell, ref: int = 0, ask: str = "", then: "Callable[[int], Any] | None" = None
    ) -> None:
        self.shell, self.ref, self.ask, self.then = shell, ref, ask, then

    def _corrected(self, ref: int, entry: "Entry") -> "Entry":
        book = self.shell.book
        if self._size != book.journal.size or ref < self._from:
            self._from, self._size = ref, book.journal.size
            for earlier, _ in book.journal.backwards(ref):
                self._from = earlier
                if earlier < ref - _BACK:
                    break
            self._changes = since(book, self._from)
        return self._changes.apply(ref, entry)

    def foreground(self) -> None:
        book = self.shell.book
        if self.ref:
            self._show(self.ref, self._corrected(self.ref, entry_at(book, self.ref, Changes())))
        else:
            self._step(book.journal.size, True)

    def _is_shown(self, entry: "Entry") -> bool:
        if self.then:
            return reading_of(self.shell.book, entry).kind in (SHOT, FIX)
        return entry["tag"] in "LSPWR" or (entry["tag"] == "A" and entry["key"] != "undo")

    def _step(self, start: int, back: bool, setups: bool = False) -> None:
        book = self.shell.book
        for ref, fields in book.journal.backwards(start) if back else book.journal.entries(start):
            book.progress(ref * 100 // book.journal.size)
            if ref == start or not is_sound(fields) or not self._is_shown(named(fields)):
                continue
            entry = self._corrected(ref, named(fields))
            if not setups or entry.get("action") == "station" or self._station(entry):
                self._show(ref, entry)
                return
        self.shell.toast("No earlier one" if back else "No later one")

    def _station(self, entry: "Entry") -> str:
        reading = reading_of(self.shell.book, entry)
        key = station_field(entry, reading)
        return (entry[key] or reading.id or "?") if key else ""

    def _name(self, entry: "Entry") -> str:
        return entry.get("id") or reading_of(self.shell.book, entry).id or entry.get("action", "")

    def _correction(self, entry: "Entry") -> list[str]:
        key, value, refs = entry["key"], entry["value"], targets(entry)
        names = [self._name(entry_at(self.shell.book, ref, Changes())) for ref in refs[:2] if ref]
        run = key.startswith(RUN)
        key = key[len(RUN) :] if run else key
        what = "%s %s" % (_KEYS.get(key, key), "" if key == "given" else value)
        if key == "void":
            what = "Withdrawn" if value else "Restored"
        return [headline(" to ".join(names) if run else (names + ["Setting"])[0])] + wrap(what)

    def _shot(self, ref: int, entry: "Entry") -> tuple[str, list[str]]:
        reading, id = self.reading, self._name(entry)
        title = _ROLES.get(entry["role"], "Trial" if "stakeout" in entry["role"] else "Shot")
        point = self.job.points.get(id)
        own = point and ref in [point.ref] + [shot.ref for shot in point.sightings]
        ht = optional_length(entry["ht"]) if entry["ht"] else reading.ht
        rows = [
            headline("%s %s" % (mark(0, point.standing), id) if point and own else id),
            spread("Hz", self.angle(reading.hz)),
            spread("Slope", self.length(reading.slope)),
            spread("HT " + self.length(ht), fit(entry["code"] or reading.code or "", 10)),
        ]
        return title, rows

    def _show(self, ref: int, entry: "Entry") -> None:
        self.ref, self.entry, tag = ref, entry, entry["tag"]
        self.reading, station = reading_of(self.shell.book, entry), self._station(entry)
        if tag == "A":
            title, rows = "Correction", self._correction(entry)
        elif self.reading.kind in (SHOT, FIX):
            title, rows = self._shot(ref, entry)
            title = "Setup on " + station if station else title
        elif station:
            hi = optional_length(entry.get("hi") or entry.get("2")) or self.reading.hi
            title, rows = "Setup", [headline(station), spread("HI", self.length(hi))]
        elif tag == "P":
            at = [optional_length(entry[axis]) for axis in "enh"]
            title, rows = "Given point", [headline(entry["id"])] + self.position(at)
        elif tag == "R":
            title, rows = "Renamed", [headline(entry["id"]), "It was " + fit(entry["old"], 14)]
        else:
            title, rows = workflow_of(entry) or "Line", [headline(self._name(entry) or "Damaged")]
        state = "withdrawn" if entry.get("void") else "undone" if entry.get("undone") else ""
        self._rows = [TITLE + spread(title, state)] + padded(rows, 4)

    def view(self) -> list[str]:
        if not self.entry:
            return [headline("Empty"), "", "Nothing is logged."]
        keys = spread("A Older B Newer", "D Use" if self.then else "D Fix")
        return self._rows + [
            INVERSE + (self.ask or "Setups: 1 Back 2 On"),
            INVERSE + keys,
        ]

    def press(self, key: str) -> None:
        if key in "AB12" and self.entry:
            self._step(self.ref, key in "A1", key in "12" and not self.then)
        elif key == "D" and self.then:
            self.shell.pop()
            self.then(self.ref)
        elif key == "D" and self.entry:
            self.shell.go("repair.fixes.Fixes", self.ref, self.entry)
        else:
            super().press(key)
