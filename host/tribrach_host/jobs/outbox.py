"""Entries made on the host that the controller does not have yet.

Each change is a batch: one file of journal lines, led by a note with a random id. The note travels
with the batch, so the mirror itself says what has been delivered. A waiting entry has no offset
yet, so another one names it as "<batch id>.<index>".
"""

import re
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tribrach.store.entry import decode, encode
from tribrach_host.errors import FileError, UserError
from tribrach_host.jobs import disk

Fields = Sequence[str]
_NOTE = re.compile(rb"(?m)^[0-9a-f]{8} N\t[0-9a-f]*\toffice\t([0-9a-f]+)\t[0-9a-f]+\t(\d+)$")


@dataclass
class Batch:
    path: Path
    entries: list[Fields]  # the first is ("N", time, "office", id, seen, count of the others)

    @property
    def id(self) -> str:
        return self.entries[0][3]

    @property
    def seen(self) -> int:
        """The mirror's length when the batch was made."""
        return int(self.entries[0][4], 16)

    def save(self) -> None:
        try:
            data = b"".join(encode(fields) for fields in self.entries)
        except ValueError as error:
            raise UserError("an entry is too long, or holds a tab or a line end") from error
        disk.replace(self.path, data)


@dataclass
class Layout:
    """The waiting batches as they would follow a mirror."""

    data: bytes = b""
    batches: list[Batch] = field(default_factory=list)
    refs: dict[str, int] = field(default_factory=dict)  # of every entry from the host, by its name


def lines(data: bytes, start: int = 0) -> Iterator[tuple[int, bytes]]:
    """Each line with its offset, without its end."""
    while start < len(data):
        end = data.find(b"\n", start)
        end = len(data) if end < 0 else end
        yield start, data[start:end]
        start = end + 1


def _refs_at(fields: Fields) -> int:
    """The field in which a correction names its entries, or another entry its setup; or 0."""
    if fields[0] == "W" and fields[2] == "office" and fields[3].endswith("setup"):
        return 5
    return 2 if fields[0] in ("A", "L") else 0


def _with_refs(fields: Fields, table: dict[str, str]) -> Fields:
    if not (at := _refs_at(fields)):
        return fields
    refs = ",".join(table.get(ref, ref) for ref in fields[at].split(","))
    return (*fields[:at], refs, *fields[at + 1 :])


class Outbox:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def batches(self) -> list[Batch]:
        found = []
        for path in sorted(self.folder.glob("[0-9]*")):
            data = path.read_bytes()
            entries: list[Fields] = []
            for number, (_, line) in enumerate(lines(data), 1):
                if not (fields := decode(line)):
                    raise FileError(path, number, "damaged; delete it and make the change again")
                entries.append(fields)
            note = _NOTE.match(data)
            if not note or int(note[2]) != len(entries) - 1:
                raise FileError(path, None, "incomplete; delete it and make the change again")
            found.append(Batch(path, entries))
        return found

    def layout(self, mirror: bytes) -> Layout:
        layout = Layout()
        for note in _NOTE.finditer(mirror):
            for i, (ref, _) in zip(range(int(note[2]) + 1), lines(mirror, note.start())):  # noqa: B905
                layout.refs[f"{note[1].decode()}.{i}"] = ref
        layout.batches = [b for b in self.batches() if f"{b.id}.0" not in layout.refs]
        table = {name: f"{ref:x}" for name, ref in layout.refs.items()}
        data = bytearray(b"\n" if layout.batches and not mirror.endswith(b"\n") else b"")
        for batch in layout.batches:
            for i, fields in enumerate(batch.entries):
                name = f"{batch.id}.{i}"
                layout.refs[name] = len(mirror) + len(data)
                table[name] = f"{layout.refs[name]:x}"
                fields = _with_refs(fields, table)
                if (at := _refs_at(fields)) and "." in fields[at]:
                    raise FileError(batch.path, i + 1, "it corrects a change that was deleted")
                data += encode(fields)
        layout.data = bytes(data)
        return layout

    def add(self, mirror: bytes, entries: Sequence[tuple[int, Fields]]) -> None:
        """entries come with the refs that they had after the mirror and its layout."""
        id = secrets.token_hex(6)
        refs = self.layout(mirror).refs
        table = {f"{ref:x}": name for name, ref in refs.items() if ref >= len(mirror)}
        table |= {f"{ref:x}": f"{id}.{i}" for i, (ref, _) in enumerate(entries, 1)}
        note = ("N", disk.now(), "office", id, f"{len(mirror):x}", str(len(entries)))
        number = max((int(b.path.name[:6]) for b in self.batches()), default=0) + 1
        named = [_with_refs(fields, table) for _, fields in entries]
        Batch(self.folder / f"{number:06d}-{id}", [note, *named]).save()

    def drop_delivered(self, mirror: bytes) -> None:
        waiting = {batch.id for batch in self.layout(mirror).batches}
        for batch in self.batches():
            if batch.id not in waiting and batch.id.encode() in mirror:
                batch.path.unlink()
