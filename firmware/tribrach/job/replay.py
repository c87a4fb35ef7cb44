"""Works a journal through its job, with every correction made at the entry that it corrects.

Opening and correcting are the same thing: go back to the newest mark that no correction has
outdated, and replay from there.
"""

from tribrach.core import SurveyError
from tribrach.job import marks
from tribrach.job.book import BATCH, FieldBook
from tribrach.job.checks import Outcome, failure
from tribrach.job.entries import FIELDS, FORMAT, named, workflow_of
from tribrach.store import files
from tribrach.store.entry import DAMAGED, REPAIRED
from tribrach.store.index import StaleIndex

TYPE_CHECKING = False
if TYPE_CHECKING:
    Changes = dict[int, dict[str, str]]  # the corrected fields, by the ref of their entry

_HEX = "0123456789abcdef"


def _sound(fields: list[str]) -> bool:
    """Whether an entry has its tag's fields. A checksum vouches for the bytes, not the writer."""
    tag = fields[0]
    if len(fields) + (tag == "P") <= len(FIELDS.get(tag, ())):
        return False
    if tag == "A":
        entry = named(fields)
        refs = entry["refs"].split(",")
        return entry["key"] != "tag" and "" not in refs and not "".join(refs).strip(_HEX)
    return True


def corrections(book: FieldBook, start: int = 0, seen: int = 0) -> "Changes | None":
    """Corrections to entries from start on; None if one made after `seen` goes further back."""
    changes: "Changes" = {}
    told = start
    for ref, fields in book.journal.entries(start):
        if ref > told + 1000:
            told = ref
            book.progress(0)
        if fields[0] == "A" and _sound(fields):
            entry = named(fields)
            for text in entry["refs"].split(","):
                target = int(text, 16)
                if target >= start:
                    changes.setdefault(target, {})[entry["key"]] = entry["value"]
                elif ref >= seen:
                    return None
    return changes


def _rewind(book: FieldBook, from_top: bool) -> "tuple[int, Changes]":
    """Go back to the newest mark that holds: (its offset, the corrections from there on).

    Later marks go, before the index is written over.
    """
    order = []
    for path in marks.paths(book.cache) if book.cache else ():
        head = None if from_top else marks.head(path)
        if head and head.size <= book.journal.size:
            order.append((-head.number, path, head))
        else:
            files.remove(path)
        book.progress(0)
    for _, path, head in sorted(order):
        changes = corrections(book, head.offset, head.size)
        mark = None if changes is None else marks.load(path)
        if mark and changes is not None:
            book.restart(mark)
            return mark.offset, changes
        files.remove(path)
    book.restart(None)
    return 0, corrections(book) or {}


def replay(book: FieldBook, from_top: bool) -> Outcome:
    """Returns the last entry's outcome."""
    start, changes = _rewind(book, from_top)
    job, size = book.job, book.journal.size
    last = Outcome("other", start)
    leave, step = book.visit() if book.visit else lambda job, coming: None, ""
    job.progress = lambda percent: book.pulse()  # the bar shows the replay, and not one entry
    # Corrections to the first entry are the settings that hold for the whole job.
    for key, text in changes.pop(0, {}).items():
        job.apply(0, {"tag": "O", "key": key, "value": text})
    for ref, fields in book.journal.entries(start):
        if book.unmarked >= BATCH and ref > last.ref:
            leave(job, "")
            try:
                book.mark(ref)
            except OSError:
                pass  # on a full flash the records stay in RAM
        book.progress((ref - start) * 100 // (size - start))
        entry = named(fields if _sound(fields) else [DAMAGED])
        if entry["tag"] == "J" and entry["version"] != str(FORMAT):
            raise SurveyError("the job has format %s, which needs newer firmware" % fields[1])
        if ref in changes and fields[0] != REPAIRED:
            entry["number"] = entry.get("id", "")
            entry.update(changes.pop(ref))
        book.unmarked += 1
        outcome = None
        if not entry.get("void"):
            # Each kind of work has code of its own, and they do not fit into RAM together.
            workflow, before = workflow_of(entry), step
            step = entry["tag"] if entry["tag"] in "OS" else entry.get("action", step)
            if workflow not in ("", job.workflow):
                leave(job, "")
                job.solve_setup()
                leave(job, "")
            elif step != before:
                leave(job, workflow)
            try:
                outcome = job.apply(ref, entry)
            except (MemoryError, OSError, RuntimeError, StaleIndex):
                raise  # the fault is not the entry's; RuntimeError is a full stack
            except Exception as error:
                # One entry must not make the whole job impossible to open.
                job.damaged += 1
                outcome = failure("refused", ref, "Entry not understood", repr(error)[:60])
            last = outcome
        if book.watch:
            book.watch(ref, entry, outcome)
    leave(job, "")
    job.progress = book.progress
    return last
