"""The field book: a journal, and the job that follows from it."""

from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments import gsi
from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome
from tribrach.job.entries import named
from tribrach.job.job import Job, idle
from tribrach.job.shots import sighted
from tribrach.job.sightings import Sighting
from tribrach.store.entry import unpack_line
from tribrach.store.index import Index, StaleIndex
from tribrach.store.journal import Journal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from tribrach.job.entries import Entry
    from tribrach.job.marks import Mark
    from tribrach.job.ports import Visit, Workflows

BATCH = 40  # entries that may wait in RAM for the next mark
# Bytes by which the index's lists may overdraw `room`. They can be given up at any time.
_BORROWED = 12_000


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
        # The ref of a setup that the instrument may have left, which the journal does not say yet.
        self.unsure = 0
        self.unmarked = 0
        self._marks = 0
        self._workflow = ""  # the job's at the last mark

    def now(self) -> str:
        """The time field of an entry."""
        seconds = self.clock()
        return "" if seconds is None else "%x" % seconds

    def append(self, fields: "Sequence[str]") -> int:
        if self.room <= 0 and self.room + min(self.job.index.list_bytes, _BORROWED) <= 0:
            self.room += self.job.index.give_up_lists()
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
            outcome = self.job.apply(ref, named(fields), reading)
            if self.job.moved:
                self.job.follow_up()
            return outcome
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

    def declare(self, action: str) -> Outcome:
        """Write what the crew has done or said about the open setup."""
        outcome = self.write("T", self.now(), action)
        self.unsure = 0
        return outcome

    def amend(self, refs: "Sequence[int]", key: str, value: str) -> Outcome:
        """Correct a field of earlier entries; the key "void" with "1" withdraws them."""
        self.append(("A", self.now(), ",".join(["%x" % ref for ref in refs]), key, value))
        return self.recompute()

    def recompute(self, from_top: bool = False) -> Outcome:
        """Bring the job up to the end of the journal; returns the last entry's outcome."""
        from tribrach.job.replay import replay

        self.journal.commit()
        try:
            return replay(self, from_top)
        except StaleIndex:
            return replay(self, True)

    def restart(self, mark: "Mark | None") -> None:
        self._marks, self.unmarked = mark.number if mark else 0, 0
        index = Index(self.cache, mark.index if mark else None)
        job = self.job = Job(self.workflows, index, mark.job if mark else None)
        job.progress, job.pulse, self._workflow = self.progress, self.pulse, job.workflow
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
                sighting = sighted(int(setup, 16), outcome, shot)
                if sighting:
                    return sighting
        raise StaleIndex  # the entry has been damaged since: a replay will report it

    def mark(self, offset: int = -1) -> None:
        """Save the state as that of the journal up to offset, by default its end."""
        self.unmarked = 0
        if self.cache:
            from tribrach.job import marks

            self.journal.commit()
            self.job.index.flush(self.pulse)
            if self._workflow != self.job.workflow:
                self._workflow = self.job.workflow
                marks.keep(self.cache, self._marks)
            self._marks += 1
            size = self.journal.size
            offset = size if offset < 0 else offset
            marks.Mark(self._marks, offset, size, self.job).save(self.cache)
