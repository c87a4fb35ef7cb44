"""What was changed after it was recorded: corrections, withdrawals and the surveyor's choices."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments.reading import SHOT, Reading
from tribrach.job import options
from tribrach.job.changes import RUN, targets
from tribrach.job.entries import named
from tribrach.job.point import KINDS
from tribrach_host.events import Event
from tribrach_host.record import Record
from tribrach_host.report.basis import setting
from tribrach_host.report.parts import Block, Cell, Section, Table, count
from tribrach_host.report.units import Units, when

if TYPE_CHECKING:
    from tribrach.job.entries import Entry

Change = tuple[str, str, str]  # what, old, new
_LENGTHS = {
    "e": "east", "n": "north", "h": "height", "ht": "target height", "hi": "instrument height",
}  # fmt: skip
# Settings that bear on no result.
_IDLE_GROUPS = ("Units", "Instrument")
_IDLE_KEYS = ("baud", "framing", "ids", "viewpoint", "arrows", "target")


def _small(text: str) -> str:
    return text[:1].lower() + text[1:]


class _History:
    """Goes through the journal, keeping each entry as it stood at that moment."""

    def __init__(self, record: Record, units: Units) -> None:
        self.record, self.units = record, units
        self.entries = {ref: named(fields) for ref, fields in record.book.journal.entries()}
        self.settings = {option.key: option.default for option in options.options()}
        self.measuring = False

    def _reading(self, entry: "Entry") -> Reading | None:
        try:
            return self.record.job.read_entry(entry) if "line" in entry else None
        except (SurveyError, ValueError):
            return None

    def _subject(self, ref: int) -> str:
        entry, event = self.entries[ref], self.record.at.get(ref)
        reading = self._reading(entry)
        id = entry.get("id") or (reading and reading.id) or ""
        if entry["tag"] == "P":
            text = f"{KINDS.get(entry.get('kind', ''), 'given').capitalize()} point {id}"
        elif entry["tag"] == "S":
            text = f"Setup on {id}"
        elif entry["tag"] == "W":
            text = f"{entry.get('workflow', '').capitalize()}: {entry.get('action', '')}"
        else:
            text = f"Shot to {id}" if id and reading and reading.kind == SHOT else f"Record {id}"
        return text.strip() + (f" (line {event.line})" if event else "")

    def _value(self, key: str, text: str) -> str:
        try:
            return self._length(parse_length(text)) if text and key in _LENGTHS else text
        except SurveyError:
            return text

    def _length(self, value: int) -> str:
        """With more places only where three would hide the change."""
        places = 5 if self.units.metric and value % 100 else 3
        return f"{self.units.length(value, places)} {self.units.long}"

    def _was(self, ref: int, key: str) -> str:
        """A field that the keypad left empty has the instrument's value."""
        entry = self.entries[ref]
        if text := entry.get(key):
            return self._value(key, text)
        if key == "hi" and entry.get("workflow") == "traverse":
            return self._value(key, entry.get("2", ""))
        read = getattr(self._reading(entry), key, None)
        if read is None and "line" in entry and key in _LENGTHS:
            return "as the instrument last said"
        return self._length(read) if isinstance(read, int) else read or ""

    def _content(self, ref: int) -> str:
        entry, units = self.entries[ref], self.units
        if entry["tag"] == "W":
            return " ".join(text for key, text in entry.items() if key.isdigit() and text)
        parts = []
        if (shot := self._reading(entry)) and shot.kind == SHOT:
            angles = (("Hz", shot.hz), ("V", shot.zenith))
            parts = [f"{name} {units.named_angle(v)}" for name, v in angles if v is not None]
            parts += [f"slope {units.length(shot.slope)} {units.long}"] * bool(shot.slope)
        parts += [f"{name} {self._was(ref, k)}" for k, name in _LENGTHS.items() if entry.get(k)]
        return ", ".join(parts)

    def _setting(self, key: str, text: str) -> Iterator[Change]:
        """Those made before the first measurement are no changes."""
        try:
            option, new = options.find(key), setting(key, text, self.units)
        except SurveyError:
            return  # the replay has reported it
        old, self.settings[key] = setting(key, self.settings[key], self.units), text
        group = options.group_of(option)
        matters = group not in _IDLE_GROUPS and key not in _IDLE_KEYS
        if self.measuring and matters and old != new:
            reach = "for the whole job" if option.whole_job else "from here on"
            yield f"Setting {group}, {option.label}, {reach}", old, new

    def _amend(self, ref: int, key: str, text: str) -> Iterator[tuple[bool, Change]]:
        if not ref:
            yield from ((False, change) for change in self._setting(key, text))
            return
        if ref not in self.entries:
            yield False, (f"{key} of an entry that is lost", "", text)
            return
        subject = self._subject(ref)
        if key == "void":
            yield bool(text), (subject, self._content(ref), "" if text else "restored")
        elif key == "replace":
            yield False, (subject, "earlier shots count", "replaces them")
        else:
            what = f"{subject}: {_LENGTHS.get(key, key)}"
            yield False, (what, self._was(ref, key) or "none", self._value(key, text) or "none")
        self.entries[ref][key] = text

    def _repair(self, entry: "Entry") -> Change | None:
        """For the corrections that do more than set a field of each of their entries."""
        key, value, refs = entry["key"], entry["value"], targets(entry)
        if not self.entries.keys() >= set(refs):
            return None
        first, last = self._subject(refs[0]), self._subject(refs[-1])
        if key.startswith(RUN):
            key = key.removeprefix(RUN)
            new = f"{value} mm" if key == "prism" else self._value(key, value) or "none"
            name = {"prism": "prism constant", "ppm": "air, in ppm", **_LENGTHS}.get(key, key)
            return f"{first} up to {_small(last)}: {name}", self._was(refs[0], key), new
        if key == "insert":
            new = f"on {value}, with {_small(last)} as backsight {entry.get('1', '')}"
            return f"Setup before {_small(first)}", "none", new
        if key == "undo":
            line = self.record.at[refs[0]].line
            return f"The correction in line {line}", "", "undone" if value else "made again"
        if key == "given":
            at = ", ".join(self._value("e", entry.get(axis, "")) for axis in "012")
            return first, "withdrawn", f"entered again at {at}"
        if key == "point":
            return first, "only logged", f"point {value}"
        return (first, "no backsight", f"backsight to {value}") if key == "sight" else None

    def _choice(self, event: Event) -> Iterator[Change]:
        entry, outcome = event.entry, event.outcome
        if not outcome or outcome.kind == "refused":
            return
        step, first = (entry.get("workflow"), entry.get("action")), entry.get("0", "")
        if entry["tag"] == "O":
            yield from self._setting(entry["key"], entry["value"])
        elif entry["tag"] == "R":
            yield "Point renamed", entry["old"], entry["id"]
        elif entry["tag"] == "N" and entry.get("kind") == "set aside":
            yield "Office change set aside at a sync", entry.get("text", ""), "not used"
        elif step == (None, "follow"):
            yield "Setups on points that had moved", "as they were made", "recomputed"
        elif step == ("station", "use") and event.setup:
            old, new = ("off", "on") if entry.get("1") == "1" else ("on", "off")
            yield f"Sight to {first} from {event.setup.station}", old, new
        elif step == ("traverse", "use"):
            yield f"Traverse {first}, station {outcome.id}", "first round", "measured again"
        elif step == ("stakeout", "orient") and event.setup:
            yield f"Station {event.setup.station}", "first orientation", f"anew on {outcome.id}"
        elif step == ("calibration", "drop"):
            yield f"Site calibration, pair with {first}", "used", "dropped"

    def changes(self, event: Event) -> Iterator[tuple[bool, Change]]:
        """(whether it is a withdrawal, change) for each that this entry makes."""
        entry = event.entry
        self.measuring = self.measuring or entry["tag"] == "L" or entry.get("action") == "back"
        if entry["tag"] == "A" and "value" in entry and (repair := self._repair(entry)):
            yield False, repair
        elif entry["tag"] == "A" and "value" in entry:
            for ref in entry["refs"].split(","):
                yield from self._amend(int(ref, 16), entry["key"], entry["value"])
        else:
            yield from ((False, change) for change in self._choice(event))


def section(record: Record, units: Units) -> Section:
    history = _History(record, units)
    corrected: list[list[Cell]] = []
    withdrawn: list[list[Cell]] = []
    batch_end, batch_time = 0, ""
    for event in record.events:
        # A setting carries no time, but the note that leads a batch from the office does.
        if event.entry.get("kind") == "office" and event.entry.get("1", "").isdecimal():
            batch_end, batch_time = event.line + int(event.entry["1"]), when(event)
        time = when(event) or batch_time * (event.line <= batch_end)
        for gone, change in history.changes(event):
            row: list[Cell] = [str(event.line), time, *change[: 2 if gone else 3]]
            (withdrawn if gone else corrected).append(row)
    start = ["Line|", "Time, UTC", "What"]
    tables = (
        ("Corrections", Table([*start, "Old", "New"], corrected)),
        ("Withdrawn", Table([*start, "As recorded"], withdrawn)),
    )
    blocks = [Block(heading, tables=[table]) for heading, table in tables if table.rows]
    legend = (
        "Nothing is erased from a job: a change is a later line of its journal, and everything"
        " that depends on it is computed again. A time is blank where the clock was not set."
        if blocks
        else "Nothing was corrected or withdrawn."
    )
    extent = f"{count(len(corrected), 'correction')}, {len(withdrawn):,} withdrawn"
    return Section("corrections", "Corrections and withdrawals", extent, None, legend, blocks)
