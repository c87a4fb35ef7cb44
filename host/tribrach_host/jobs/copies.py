"""Journals made from other journals: a mended one, and one for a second controller."""

from dataclasses import dataclass, field

from tribrach.job import options
from tribrach.job.entries import point_entry
from tribrach.job.options import setting
from tribrach.job.point import COMPUTED, CONTROL, DESIGN
from tribrach.store.entry import decode, encode
from tribrach_host import results
from tribrach_host.jobs import disk
from tribrach_host.jobs.outbox import Fields
from tribrach_host.jobs.store import StoredJob, header


@dataclass
class Mended:
    data: bytes = b""
    damaged: dict[str, list[int]] = field(default_factory=dict)  # line numbers, by side

    def summary(self) -> str:
        return "; ".join(
            f"the {side}'s copy is damaged in line {', '.join(map(str, numbers[:10]))}"
            for side, numbers in self.damaged.items()
        )


def _intact(data: bytes, start: int) -> bytes:
    """The entry that starts here, with its line end, if its checksum is right."""
    line = data[start : data.find(b"\n", start) + 1]
    return line if decode(line[:-1]) else b""


def mend(office: bytes, controller: bytes) -> Mended | None:
    """Each line from the copy in which it is intact; None if they are not the same journal."""
    if len(controller) < len(office):
        return None
    mended, data, number = Mended(), bytearray(), 0
    while (at := len(data)) < len(office):
        number += 1
        ours, theirs = _intact(office, at), _intact(controller, at)
        if ours and theirs and ours != theirs:
            return None
        line = theirs or ours or controller[at : controller.find(b"\n", at) + 1] or controller[at:]
        if not line.startswith(office[at : at + len(line)]) or not controller.startswith(line, at):
            mended.damaged.setdefault("controller" if ours else "office", []).append(number)
        data += line
    mended.data = bytes(data) + controller[len(data) :]
    return mended


def for_another_controller(job: StoredJob, name: str) -> bytes:
    """Settings, given points and alignments. Shots stay behind: their setup would be open."""
    record, from_office = job.record(), set(job.pending().refs.values())
    entries: list[Fields] = [
        setting(disk.now(), option.key, text)
        for option in options.options()
        if (text := option.text(record.job.settings[option.key])) != option.default
    ]
    for id in results.point_ids(record.job):
        p = record.job.points.get(id)
        if p and p.kind in (CONTROL, DESIGN, COMPUTED):
            entries.append(point_entry(p.kind, id, (p.e, p.n, p.h), p.code, p.sigma))
    entries += [
        fields
        for ref, fields in record.book.journal.entries()
        if fields[0] == "W" and ref in from_office
    ]
    return header(name) + b"".join(map(encode, entries))
