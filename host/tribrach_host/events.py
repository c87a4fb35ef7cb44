"""A journal entry with what came of it, and its place in the log that it was imported from."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tribrach.job.checks import Check, Outcome
from tribrach.job.setup import Setup
from tribrach.store.entry import unpack_line

if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach.job.entries import Entry

# An imported line that the file does not have so, one that the journal has already, and one that
# stands for the circle reading in a backsight's record.
MADE, COPY, IMPLIED = "m", "c", "i"
_ORIGIN = re.compile(r"@(\d+)(?:/(\d+))?(?:\+(\d+))?([mci]?)")


def origin(line: int, mark: str = "", part: int = 0, turn: int = 0) -> str:
    """The last field of an imported entry. Line 0 is none."""
    return f"@{line}" + f"/{part}" * bool(part) + f"+{turn}" * bool(turn) + mark


@dataclass(slots=True)
class Event:
    """One entry, with its corrections made. A withdrawn one has no outcome."""

    ref: int
    line: int  # of the journal; of the log, if the job was made only to compute that
    entry: "Entry"
    outcome: Outcome | None
    setup: Setup | None  # the one that was open after it
    settings: "Settings"  # as they were after it
    log: int = 0  # the ref of the note that began its import
    source: int = 0  # its line there
    mark: str = ""
    part: int = 0  # the shots before it on that line
    turn: int = 0  # what was added to the Hz that the file has

    def follow(self, last: "Event | None") -> None:
        """Find out whether it is part of an import."""
        entry = self.entry
        if (entry["tag"], entry.get("kind")) == ("N", "import"):
            self.log = self.ref
        elif last and last.log and not last.is_step("office", "end"):
            extra = [text for key, text in entry.items() if key.isdigit()]
            if found := _ORIGIN.fullmatch(extra[-1] if extra else ""):
                self.source, self.part, self.turn = (int(text or 0) for text in found.groups()[:3])
                self.mark = found[4]
            if found or entry["tag"] == "P":
                self.log = last.log
        if self.log and self.outcome and entry.get("kind") == "problem":
            title, _, advice = entry["text"].partition(". ")
            self.outcome.checks = [Check(int(entry["0"]), title.removesuffix("."), advice)]

    def is_step(self, workflow: str, action: str) -> bool:
        return (self.entry.get("workflow"), self.entry.get("action")) == (workflow, action)

    @property
    def order(self) -> tuple[int, ...]:
        """In which things happened. An import is written in the order of its computation."""
        return (self.log, self.source, self.part) if self.log else (self.ref, 0)


def raw_lines(events: list[Event]) -> list[bytes]:
    """As they came from the instrument or the file."""
    lines: dict[tuple[int, ...], bytes] = {}
    for event in events:
        entry = event.entry
        if entry["tag"] == "L" and not event.mark:
            lines[event.order] = unpack_line(entry["line"])
        elif event.log and entry.get("kind") == "line":
            lines[event.order] = lines.get(event.order, b"") + unpack_line(entry["text"])
    return [lines[order] for order in sorted(lines)]
