"""What the office and the controller have both changed since they last agreed."""

import json
from dataclasses import dataclass

from tribrach.job import options
from tribrach.job.entries import named, point_entry
from tribrach.job.point import KINDS
from tribrach_host import results
from tribrach_host.formats.notes import coordinates
from tribrach_host.jobs import disk
from tribrach_host.jobs.outbox import Fields, lines
from tribrach_host.jobs.store import Replay, StoredJob
from tribrach_host.record import Record

# ("point", id), ("setting", key), or (an entry's ref in hex, the name of its field)
Subject = tuple[str, str]


@dataclass(frozen=True)
class Conflict:
    subject: Subject
    label: str
    office: str
    controller: str

    def __str__(self) -> str:
        return f"{self.label}: office {self.office}; controller {self.controller}"


def _renamed(record: Record) -> dict[str, str]:
    return {e.entry["old"]: e.entry["id"] for e in record.events if e.entry["tag"] == "R"}


def _facts(record: Record) -> dict[Subject, object]:
    """What was entered or observed. A point that only moves with its setup has not changed."""
    facts: dict[Subject, object] = {("setting", k): v for k, v in record.job.settings.items()}
    facts |= {("point", old): new for old, new in _renamed(record).items()}
    for id in results.point_ids(record.job):
        if p := record.job.points.get(id):
            facts["point", id] = p.kind, p.code, p.sightings or (p.e, p.n, p.h)
    for event in record.events:
        if event.entry.get("hi"):
            facts[f"{event.ref:x}", "hi"] = event.entry["hi"]
    return facts


def _describe(record: Record, subject: Subject) -> tuple[str, str]:
    """Its label and its value."""
    what, key = subject
    if what == "setting":
        return f"setting {key}", options.find(key).text(record.job.settings[key])
    if what != "point":
        event = next(e for e in record.events if e.ref == int(what, 16))
        return f"instrument height in line {event.line}", event.entry.get("hi") or "as read"
    p = record.job.points.get(key)
    if not p:
        new = _renamed(record).get(key)
        return f"point {key}", f"renamed to {new}" if new else "withdrawn"
    return (
        f"point {key}",
        f"{KINDS[p.kind]} {coordinates(p, record.job.settings['length'])}".strip(),
    )


class _Sides:
    """The job with either side's changes left out. Blank lines keep every offset as it is."""

    def __init__(self, job: StoredJob) -> None:
        self.job, self.mirror = job, job.mirror()
        self.layout = job.outbox.layout(self.mirror)
        seen = min((batch.seen for batch in self.layout.batches), default=len(self.mirror))
        from_office = set(self.layout.refs.values())
        agreed = bytearray(self.mirror)
        for ref, line in lines(self.mirror, seen):
            if ref not in from_office:
                agreed[ref : ref + len(line)] = b"\n" * len(line)
        self.agreed = bytes(agreed)

    def office(self) -> Record:
        return Replay(self.agreed + self.layout.data, self.job.journal)

    def conflicts(self) -> list[Conflict]:
        if self.agreed == self.mirror:
            return []
        office, controller = self.office(), Replay(self.mirror, self.job.journal)
        before = _facts(Replay(self.agreed, self.job.journal))
        ours, theirs = _facts(office), _facts(controller)
        return [
            Conflict(s, *_describe(office, s), _describe(controller, s)[1])
            for s in sorted(before.keys() | ours.keys())
            if before.get(s) != ours.get(s) != theirs.get(s) != before.get(s)
        ]


def find(job: StoredJob) -> list[Conflict]:
    return _Sides(job).conflicts()


def _subjects(fields: Fields, record: Record, refs: dict[str, int]) -> set[Subject]:
    """What a waiting entry changes. A corrected point counts under each id that it has had."""
    entry = named(fields)
    if entry["tag"] in ("P", "R"):
        return {("point", entry[key]) for key in ("id", "old") if key in entry}
    if entry["tag"] == "O" or entry.get("refs") == "0":
        return {("setting", entry["key"])}
    if entry["tag"] != "A":
        return set()
    targets = {refs[r] if r in refs else int(r, 16) for r in entry["refs"].split(",")}
    if entry["key"] == "hi":
        return {(f"{ref:x}", "hi") for ref in targets}
    ids = {entry["value"]} if entry["key"] == "id" else set()
    for event in record.events:
        if event.ref in targets:
            ids.add(event.outcome and event.outcome.id or event.entry.get("id", ""))
        elif event.entry.get("old") in ids:
            ids.add(event.entry["id"])
    return {("point", id) for id in ids}


def _set_aside(sides: _Sides, subjects: set[Subject]) -> None:
    """The office's entries become notes, so that the journal still shows what they were."""
    records = sides.office(), Replay(sides.agreed, sides.job.journal)
    subjects = set(subjects)
    for batch in sides.layout.batches:
        for i, fields in enumerate(batch.entries):
            own = {s for r in records for s in _subjects(fields, r, sides.layout.refs)}
            if own & subjects:
                subjects |= own  # what was done to a point under its new id goes with the rename
                text = json.dumps(list(fields), ensure_ascii=False)
                batch.entries[i] = ("N", disk.now(), "set aside", text)
    for batch in reversed(sides.layout.batches):
        batch.save()


def _insist(sides: _Sides, subjects: set[Subject]) -> None:
    """A correction does nothing to a point that the controller has entered anew."""
    office, merged = sides.office(), sides.job.record()
    ours, now = _facts(office), _facts(merged)
    entries = []
    for subject in sorted(subjects):
        p = office.job.points.get(subject[1]) if subject[0] == "point" else None
        if p and not p.sightings and ours[subject] != now.get(subject):
            entries.append(point_entry(p.kind, p.id, (p.e, p.n, p.h), p.code, p.sigma))
    sides.job.add(entries)


def settle(job: StoredJob, keep: str) -> list[str]:
    """Let "office" or "controller" win; returns what each subject then is."""
    sides = _Sides(job)
    found = sides.conflicts()
    (_insist if keep == "office" else _set_aside)(sides, {c.subject for c in found})
    record = job.record()
    return [": ".join(_describe(record, conflict.subject)) for conflict in found]
