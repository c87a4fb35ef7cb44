"""The field book: a journal, and the job that follows from it.

To start quickly, the job's state is saved now and then as a mark. Opening and correcting are the
same thing: go back to the newest mark that no correction has outdated, and replay from there.
"""

import json

from tribrach import BUILD, VERSION
from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments import gsi
from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome
from tribrach.job.entries import named
from tribrach.job.job import Job, idle
from tribrach.job.replay import corrections, replay
from tribrach.job.setup import Setup
from tribrach.job.shots import reduce
from tribrach.job.sightings import Sighting
from tribrach.job.state import State, unpack
from tribrach.store import files
from tribrach.store.entry import unpack_line
from tribrach.store.index import Index, StaleIndex
from tribrach.store.journal import Journal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tribrach.job.entries import Entry
    from tribrach.job.ports import Visit, Workflows
    from tribrach.job.replay import Changes

# Mark n goes to the slot of the last of these that divides n, so that older marks thin out.
_SLOTS = (1, 2, 8, 32, 128)
_LAYOUT = 2  # of the marks and the index. Raise it with any change to what they hold


class Mark(State):
    """The job as the journal up to `offset` made it, when the journal had `size` bytes."""

    FIELDS = "number", "offset", "size", "index", "job"

    def __init__(self, number: int, offset: int, size: int, job: Job) -> None:
        self.number, self.offset, self.size = number, offset, size
        self.index, self.job = job.index.state, job.state()


def _stamp(build: str) -> str:
    """Another build may compute otherwise, so a mark says which one made it."""
    return "%s %s %d" % (VERSION, build, _LAYOUT)


def _load(path: str) -> Mark | None:
    stamp, *data = json.loads(files.load(path) or '[""]')
    # A flash image that was prepared on the host has the source's marks.
    return unpack(Mark, data) if stamp in (_stamp(BUILD), _stamp("source")) else None


class FieldBook:
    """With no cache folder, the index stays in memory and each recompute starts from the top.

    Call recompute before anything else.
    """

    job: Job

    def __init__(self, workflows: "Workflows", path: str, cache: str | None = None) -> None:
        self.workflows = workflows
        self.journal = Journal(path)
        self.cache = cache
        self.clock: "Callable[[], int | None]" = lambda: None
        self.progress: "Callable[[int], None]" = idle  # these two as the job has them
        self.pulse: "Callable[[], None]" = idle
        self.visit: "Visit | None" = None
        # Hears each entry of a replay, corrected, with its outcome: None if it was withdrawn.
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

    def add(self, fields: "Sequence[str]", reading: Reading | None = None) -> Outcome:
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

    def act(self, workflow: str, action: str, *arguments: str) -> Outcome:
        """Write an entry for a workflow's rules to apply."""
        return self.write("W", self.now(), workflow, action, *arguments)

    def amend(self, refs: "Sequence[int]", key: str, value: str) -> Outcome:
        """Correct a field of earlier entries; the key "void" with "1" withdraws them."""
        self.append(("A", self.now(), ",".join(["%x" % ref for ref in refs]), key, value))
        return self.recompute()

    def recompute(self, from_top: bool = False) -> Outcome:
        """Bring the job up to the end of the journal; returns the last entry's outcome."""
        self.journal.commit()
        try:
            return replay(self, *self._rewind(from_top))
        except StaleIndex:
            return replay(self, *self._rewind(True))

    def _rewind(self, from_top: bool) -> "tuple[int, Changes]":
        """Go back to the newest mark that holds: (its offset, the corrections from there on).

        Later marks go, before the index is written over.
        """
        order = []
        for path in ["%s/m%d" % (self.cache, slot) for slot in _SLOTS] if self.cache else ():
            mark = None if from_top else _load(path)
            if mark and mark.size <= self.journal.size:
                order.append((-mark.number, path))
            else:
                files.remove(path)
            self.progress(0)
        for _, path in sorted(order):
            mark = _load(path)
            changes = corrections(self, mark.offset, mark.size) if mark else None
            if mark and changes is not None:
                self.restart(mark)
                return mark.offset, changes
            files.remove(path)
        self.restart(None)
        return 0, corrections(self) or {}

    def restart(self, mark: Mark | None) -> None:
        self._marks, self.unmarked = mark.number if mark else 0, 0
        index = Index(self.cache, mark.index if mark else None)
        job = self.job = Job(self.workflows, index, mark.job if mark else None)
        job.progress, job.pulse = self.progress, self.pulse
        if self.cache:
            job.points.recall = self.recall

    def recall(self, ref: int, foot: str) -> Sighting:
        """The sighting of the GSI shot at ref, from that entry alone."""
        self.journal.commit()
        for _, fields in self.journal.entries(ref, ref + 1):
            if fields[0] == "L":
                _, _, setup, _, _, ht, _, line = fields[:8]
                shot = gsi.parse(unpack_line(line), foot)
                outcome = Outcome(shot.kind, ref)
                outcome.ht = parse_length(ht) if ht else shot.ht
                sighting = reduce(Setup(int(setup, 16), ""), outcome, shot)
                if sighting:
                    return sighting
        raise StaleIndex  # the entry has been damaged since: a replay will report it

    def mark(self, offset: int = -1) -> None:
        """Save the state as that of the journal up to offset, by default its end."""
        self.unmarked = 0
        if self.cache:
            self.journal.commit()
            self.job.index.flush(self.pulse)
            self._marks += 1
            size = self.journal.size
            mark = Mark(self._marks, size if offset < 0 else offset, size, self.job)
            slot = max([slot for slot in _SLOTS if not self._marks % slot])
            data = [_stamp(BUILD)] + [getattr(mark, name) for name in Mark.FIELDS]
            files.save("%s/m%d" % (self.cache, slot), json.dumps(data))
