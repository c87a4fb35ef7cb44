"""Works a journal through its job, with every correction made at the entry that it corrects.

Opening and correcting are the same thing: go back to the newest mark that no correction has
outdated, and replay from there.
"""

from tribrach.core import SurveyError
from tribrach.job import changes as corrections
from tribrach.job.book import BATCH, FieldBook
from tribrach.job.changes import Changes, is_sound
from tribrach.job.checks import Outcome, failure
from tribrach.job.entries import FORMAT, named, workflow_of
from tribrach.job.job import Job
from tribrach.store import files
from tribrach.store.entry import DAMAGED, REPAIRED
from tribrach.store.index import StaleIndex

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def _rewind(book: FieldBook, from_top: bool) -> tuple[int, Changes]:
    """Go back to the newest mark that holds: (its offset, the corrections from there on).

    Later marks go, before the index is written over.
    """
    from tribrach.job import marks

    order = []
    for path in marks.paths(book.cache) if book.cache else ():
        head = None if from_top else marks.head(path)
        if head and head.size <= book.journal.size:
            order.append((-head.number, path, head))
        else:
            files.remove(path)
        book.progress(0)
    for _, path, head in sorted(order):
        changes = corrections.read(book, head.offset, head.size)
        mark = None if changes is None else marks.load(path)
        if mark and changes is not None:
            book.restart(mark)
            return mark.offset, changes
        files.remove(path)
    book.restart(None)
    return 0, corrections.read(book) or Changes()


def _step(entry: "Entry", workflow: str, last: str) -> str:
    """A name for the code that an entry needs, beside its workflow's rules."""
    if entry["tag"] in "OS" or "station" in entry:
        return entry["tag"]
    if entry["tag"] == "L" and not workflow:
        return entry.get("role", "")
    return entry.get("action", last)


def _withdraw(job: Job, ref: int, entry: "Entry") -> None:
    """Apart from `replay`, where a stale word of the frame could keep the module in RAM."""
    from tribrach.job.withdrawn import take

    take(job, ref, entry)


def replay(book: FieldBook, from_top: bool) -> Outcome:
    """Returns the last entry's outcome."""
    leave, step = book.visit() if book.visit else lambda job, coming: None, ""
    start, changes = _rewind(book, from_top)
    job, size = book.job, book.journal.size
    last = Outcome("other", start)
    job.progress = lambda percent: book.pulse()  # the bar shows the replay, and not one entry
    # Corrections to the first entry are the settings that hold for the whole job.
    for key, text in changes.fields.pop(0, {}).items():
        job.apply(0, {"tag": "O", "key": key, "value": text})
    for ref, fields in book.journal.entries(start):
        if book.unmarked >= BATCH and ref > last.ref:
            leave(job, "")
            try:
                book.mark(ref)
            except OSError:
                pass  # on a full flash the records stay in RAM
        book.progress((ref - start) * 100 // (size - start))
        entry = named(fields if is_sound(fields) else [DAMAGED])
        if entry["tag"] == "J" and entry["version"] != str(FORMAT):
            raise SurveyError("the job has format %s, which needs newer firmware" % fields[1])
        if fields[0] != REPAIRED and (ref in changes.fields or changes.runs):
            changes.apply(ref, entry)
            changes.fields.pop(ref, None)
        book.unmarked += 1
        # Each kind of work has code of its own, and they do not fit into RAM together.
        workflow, before = workflow_of(entry), step
        step = _step(entry, workflow, step)
        if workflow not in ("", job.workflow):
            leave(job, "")
            job.solve_setup()
            leave(job, "")
        elif step != before:
            leave(job, workflow)
        outcome = None
        try:
            if entry.get("void"):
                _withdraw(job, ref, entry)
                step = "void"
            else:
                last = outcome = job.apply(ref, entry)
            if job.moved:
                leave(job, "")
                job.follow_up()
        except (MemoryError, OSError, RuntimeError, StaleIndex):
            raise  # the fault is not the entry's; RuntimeError is a full stack
        except Exception as error:
            # One entry must not make the whole job impossible to open.
            if not entry.get("void"):
                job.damaged += 1
                last = outcome = failure("refused", ref, "Entry not understood", repr(error)[:60])
        if book.watch:
            book.watch(ref, entry, outcome)
    leave(job, "")
    job.progress = book.progress
    return last
