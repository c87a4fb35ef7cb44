"""Works a journal through its job, with every correction made at the entry that it corrects."""

import json

from tribrach import BUILD, VERSION
from tribrach.core import SurveyError
from tribrach.resident import age
from tribrach.store import files
from tribrach.store.index import StaleIndex
from tribrach.store.journal import DAMAGED, REPAIRED
from tribrach.survey.book import BATCH, FIELDS, FORMAT, named
from tribrach.survey.checks import FAIL, Outcome, notice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.book import FieldBook

    Changes = dict[int, dict[str, str]]


def _load(path: str) -> "list[Any] | None":
    """[firmware, count, offset, journal length when it was made, index, job]"""
    text = files.load(path)
    mark = json.loads(text) if text else None
    # Another build may compute otherwise. A flash image prepared on the host has the source's.
    return mark if mark and mark[0] in (VERSION + BUILD, VERSION + "source") else None


def _sound(fields: list[str]) -> bool:
    """Whether an entry has its tag's fields. A checksum vouches for the bytes, not the writer."""
    tag = fields[0]
    if len(fields) + (tag == "P") <= len(FIELDS.get(tag, ())):
        return False
    if tag == "A":
        refs = fields[2].split(",")
        return fields[3] != "tag" and "" not in refs and not "".join(refs).strip("0123456789abcdef")
    return True


def corrections(book: "FieldBook", start: int = 0, seen: int = 0) -> "Changes | None":
    """Corrections to entries from start on; None if one made after `seen` goes further back."""
    changes: "Changes" = {}
    told = start
    for ref, fields in book.journal.entries(start):
        if book.progress and ref > told + 1000:
            told = ref
            book.progress(0)
        if fields[0] == "A" and _sound(fields):
            for text in fields[2].split(","):
                target = int(text, 16)
                if target >= start:
                    changes.setdefault(target, {})[fields[3]] = fields[4]
                elif ref >= seen:
                    return None
    return changes


def _rewind(book: "FieldBook", from_top: bool) -> "tuple[int, Changes]":
    """Go back to the newest mark that holds. Later ones go, before the index is written over."""
    order = []
    for path in book.mark_paths():
        mark = None if from_top else _load(path)
        if mark and mark[3] <= book.journal.size:
            order.append((-mark[1], path))
        else:
            files.remove(path)
    for _, path in sorted(order):
        mark = _load(path)
        changes = corrections(book, mark[2], mark[3]) if mark else None
        if mark and changes is not None:
            book.restart(mark)
            return mark[2], changes
        files.remove(path)
    book.restart(None)
    return 0, corrections(book) or {}


def replay(book: "FieldBook", from_top: bool) -> Outcome:
    start, changes = _rewind(book, from_top)
    job, size = book.job, book.journal.size
    last = Outcome("other", start)
    # Corrections to the first entry are the settings that hold for the whole job.
    for key, text in changes.pop(0, {}).items():
        job.apply(0, {"tag": "O", "key": key, "value": text})
    for ref, fields in book.journal.entries(start):
        if book.unmarked >= BATCH and ref > last.ref:
            try:
                book.mark(ref)
            except OSError:
                pass  # on a full flash the records stay in RAM
        if book.progress:
            book.progress((ref - start) * 100 // (size - start))
        fields = fields if _sound(fields) else [DAMAGED]
        entry = named(fields)
        if fields[0] == "J" and fields[1] != str(FORMAT):
            raise SurveyError("the job has format %s, which needs newer firmware" % fields[1])
        if ref in changes and fields[0] != REPAIRED:
            entry["number"] = entry.get("id", "")
            entry.update(changes.pop(ref))
        book.unmarked += 1
        outcome = None
        if not entry.get("void"):
            try:
                outcome = job.apply(ref, entry)
            except (MemoryError, OSError, RuntimeError, StaleIndex):
                raise  # the fault is not the entry's; RuntimeError is a full stack
            except Exception as error:
                # One entry must not make the whole job impossible to open.
                job.damaged += 1
                outcome = Outcome("refused", ref)
                outcome.checks.append(notice(FAIL, "Entry not understood", repr(error)[:60]))
            last = outcome
        if book.watch:
            book.watch(ref, entry, outcome)
    job.progress = book.progress
    age()
    return last
