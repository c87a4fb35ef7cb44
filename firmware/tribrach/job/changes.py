"""The corrections in a journal, and what they make of its entries."""

from tribrach.job.book import FieldBook
from tribrach.job.entries import FIELDS, SIDE, SIGHT, named

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

RUN = "run "  # starts the key of a correction to every line from its first ref to its second

_HEX = "0123456789abcdef"


def is_sound(fields: list[str]) -> bool:
    """Whether an entry has its tag's fields. A checksum vouches for the bytes, not the writer."""
    tag = fields[0]
    if len(fields) + (tag == "P") <= len(FIELDS.get(tag, ())):
        return False
    if tag == "A":
        entry = named(fields)
        refs = entry["refs"].split(",")
        return entry["key"] != "tag" and "" not in refs and not "".join(refs).strip(_HEX)
    return True


def targets(entry: "Entry") -> list[int]:
    return [int(text, 16) for text in entry["refs"].split(",")]


class Run:
    def __init__(self, first: int, last: int, key: str, value: str) -> None:
        self.first, self.last, self.key, self.value = first, last, key, value


class Changes:
    """Of each field of an entry, the last correction counts."""

    def __init__(self) -> None:
        self.fields: dict[int, dict[str, str]] = {}  # by the ref of their entry
        self.runs: list[Run] = []

    def _of(self, ref: int) -> dict[str, str]:
        return self.fields.setdefault(ref, {})

    def add(self, ref: int, entry: "Entry", refs: list[int]) -> None:
        """Take the correction at ref, of the entries at refs."""
        key, value = entry["key"], entry["value"]
        if key.startswith(RUN):
            run = Run(refs[0], refs[-1], key[len(RUN) :], value)
            self.runs.append(run)
            for target, fields in self.fields.items():
                if run.first <= target <= run.last and fields.get("tag") != "P":
                    fields.pop(run.key, None)
        elif key == "insert":
            self._of(refs[0]).update({"station": value, "hi": entry.get("0", "")})
            self._of(refs[-1]).update({"role": SIGHT, "id": entry.get("1", "")})
        elif key in ("point", "sight"):
            self._of(refs[0]).update({"role": SIDE if key == "point" else SIGHT, "id": value})
        elif key == "given":
            given = {"tag": "P", "void": "", "role": "", "kind": value}
            for i, name in enumerate(("e", "n", "h", "code")):
                given[name] = entry.get(str(i), "")
            self._of(refs[0]).update(given)
        else:
            for target in refs:
                # A withdrawn entry says where it was withdrawn.
                self._of(target)[key] = "%x" % ref if key == "void" and value else value

    def apply(self, ref: int, entry: "Entry") -> "Entry":
        """Correct the entry. Then `number` has its old id, and `corrected` marks a new `ht`."""
        fields = {}
        for run in self.runs if entry["tag"] == "L" else ():
            if run.first <= ref <= run.last:
                fields[run.key] = run.value
        fields.update(self.fields.get(ref, ()))
        if fields:
            entry["number"] = entry.get("id", "")
            entry.update(fields)
            if "ht" in fields:
                entry["corrected"] = "ht"
        return entry


def read(book: FieldBook, start: int = 0, seen: int = 0) -> Changes | None:
    """Those from start on; None if one made after `seen` goes further back."""
    undone: set[int] = set()
    while True:
        changes, before, told = Changes(), set(undone), start
        for ref, fields in book.journal.entries(start):
            if ref > told + 1000:
                told = ref
                book.progress(0)
            if fields[0] != "A" or not is_sound(fields):
                continue
            entry = named(fields)
            refs = targets(entry)
            if ref >= seen and min(refs) < start:
                return None
            if entry["key"] == "undo":
                (undone.add if entry["value"] else undone.discard)(refs[0])
                changes._of(refs[0])["undone"] = entry["value"]
            elif ref not in before:
                changes.add(ref, entry, refs)
        if undone == before:  # or else once more, without what has been undone
            return changes
