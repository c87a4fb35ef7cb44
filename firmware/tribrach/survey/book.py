"""The field book: a journal, and the job that follows from it.

To start quickly, the job's state is saved now and then as a mark. Opening and correcting are the
same thing: go back to the newest mark that no correction has outdated, and replay from there.
"""

import json

from tribrach import BUILD, VERSION
from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments import gsi
from tribrach.resident import age
from tribrach.store import files
from tribrach.store.index import Index, StaleIndex
from tribrach.store.journal import Journal, unpack_line
from tribrach.survey.checks import Outcome
from tribrach.survey.job import Job
from tribrach.survey.setup import Setup
from tribrach.survey.shots import reduce

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.survey.job import Entry

FORMAT = 1
FIELDS = {
    "J": ("version", "time", "name", "origin"),
    "L": ("time", "setup", "role", "id", "ht", "code", "line"),
    "S": ("time", "kind", "id", "hi", "bearing"),
    "P": ("kind", "id", "e", "n", "h", "code", "sigma"),
    "M": ("key", "value"),
    "O": ("key", "value"),
    "R": ("time", "old", "id"),
    "A": ("time", "refs", "key", "value"),
    "W": ("time", "workflow", "action"),
    "N": ("time", "kind", "text"),
}
# Mark n goes to the slot of the last of these that divides n, so that older marks thin out.
_SLOTS = (1, 2, 8, 32, 128)
BATCH = 40  # entries that may wait in RAM for the next mark


def named(fields: "Sequence[str]") -> "Entry":
    """An entry's fields by name. A workflow's arguments are "0", "1" and so on."""
    names = FIELDS.get(fields[0], ())
    entry = dict(zip(names, fields[1:]))
    for i in range(len(names) + 1, len(fields)):
        entry[str(i - len(names) - 1)] = fields[i]
    entry["tag"] = fields[0]
    return entry


class FieldBook:
    """With no cache folder, the index stays in memory and each recompute starts from the top.

    Call recompute before anything else. `progress` hears the percentage done, and `watch` each
    entry, corrected, with its outcome (None if it was withdrawn).
    """

    job: Job

    def __init__(self, path: str, cache: str | None = None) -> None:
        self.journal = Journal(path)
        self.cache = cache
        self.clock: "Callable[[], int | None]" = lambda: None
        self.progress: "Callable[[int], None] | None" = None
        self.pulse: "Callable[[], None] | None" = None  # as the index has it
        self.watch: "Callable[[int, Entry, Outcome | None], None] | None" = None
        self.room = 1 << 29  # bytes that the journal may still take
        self.unmarked = 0
        self._marks = 0

    def now(self) -> str:
        """The time field of an entry."""
        seconds = self.clock()
        return "" if seconds is None else "%x" % seconds

    def append(self, fields: "Sequence[str]") -> int:
        if self.room <= 0:
            raise SurveyError("the flash is full. Sync, then remove a job")
        ref = self.journal.append(fields)
        self.room -= self.journal.size - ref
        return ref

    def add(self, fields: "Sequence[str]", reading: "Reading | None" = None) -> Outcome:
        """Append an entry and apply it. It is safe only after journal.commit."""
        ref = self.append(fields)
        self.unmarked += 1
        try:
            return self.job.apply(ref, named(fields), reading)
        except StaleIndex:
            return self.recompute(True)

    def write(self, *fields: str) -> Outcome:
        try:
            return self.add(fields)
        finally:
            self.journal.commit()
            age()

    def act(self, workflow: str, action: str, *arguments: str) -> Outcome:
        return self.write("W", self.now(), workflow, action, *arguments)

    def amend(self, refs: "Sequence[int]", key: str, value: str) -> Outcome:
        """Correct a field of earlier entries; the key "void" with "1" withdraws them."""
        self.append(("A", self.now(), ",".join(["%x" % ref for ref in refs]), key, value))
        return self.recompute()

    def recompute(self, from_top: bool = False) -> Outcome:
        """Bring the job up to the end of the journal; returns the last entry's outcome."""
        from tribrach.survey.replay import replay

        self.journal.commit()
        try:
            return replay(self, from_top)
        except StaleIndex:
            return replay(self, True)

    def restart(self, mark: "list[Any] | None") -> None:
        self._marks = mark[1] if mark else 0
        self.unmarked = 0
        self.job = Job(Index(self.cache, mark[4] if mark else None), mark[5] if mark else None)
        if self.cache:
            self.job.index.recall, self.job.index.pulse = self.recall, self.pulse

    def recall(self, ref: int, foot: str) -> "list[Any] | None":
        """The sighting of the GSI shot at ref, from that entry alone."""
        self.journal.commit()
        # Read to the end, which closes the file. The collector might do that within a write.
        for _, fields in list(self.journal.entries(ref, ref + 1)):
            if fields[0] == "L":
                shot = gsi.parse(unpack_line(fields[7]), foot)
                outcome = Outcome(shot.kind, ref)
                outcome.ht = parse_length(fields[5]) if fields[5] else shot.ht
                return reduce(Setup(int(fields[2], 16), ""), outcome, shot)
        raise StaleIndex  # the entry has been damaged since: a replay will report it

    def mark_paths(self) -> list[str]:
        return ["%s/m%d" % (self.cache, slot) for slot in _SLOTS] if self.cache else []

    def mark(self, offset: int = -1) -> None:
        """Save the state as that of the journal up to offset, by default its end."""
        self.unmarked = 0
        if self.cache:
            self.journal.commit()
            index, size = self.job.index, self.journal.size
            index.flush()
            self._marks += 1
            slot = max([slot for slot in _SLOTS if not self._marks % slot])
            offset = size if offset < 0 else offset
            mark = [VERSION + BUILD, self._marks, offset, size, index.state, self.job.state()]
            files.save("%s/m%d" % (self.cache, slot), json.dumps(mark))
