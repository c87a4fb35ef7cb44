"""A job in figures, as JSON data. Lengths are in metres."""

from typing import Any

from tribrach.job import options
from tribrach.job.checks import FAIL
from tribrach.workflows.alignment import rules as alignment
from tribrach_host import results
from tribrach_host.formats.numbers import number
from tribrach_host.jobs.store import StoredJob
from tribrach_host.record import Record


def settings(record: Record) -> dict[str, str]:
    return {o.key: o.text(record.book.job.settings[o.key]) for o in options.options()}


def within_tolerance(record: Record) -> bool:
    """False if a value is over its limit or a check has failed, even one that was accepted."""
    checks = [check for event in record.events if event.outcome for check in event.outcome.checks]
    checks += [check for _, setup in record.setups() for check in record.review(setup)]
    return not any(check.level == FAIL or check.limit is not None for check in checks)


def overview(job: StoredJob, record: Record) -> dict[str, Any]:
    tie = job.tie
    return {
        "name": job.name,
        "controller": tie.serial if tie and tie.present else None,
        "points": len(results.point_ids(record.job)),
        "shots": record.job.shots,
        "waiting": job.waiting(),
    }


def details(job: StoredJob) -> dict[str, Any]:
    record = job.record()
    return overview(job, record) | {
        "within_tolerance": within_tolerance(record),
        "settings": settings(record),
        "setups": [
            {"line": event.line, "station": s.station, "kind": s.kind, "hi": number(s.hi)}
            for event, s in record.setups()
        ],
        "shots": [
            {"line": o.line, "station": o.station, "target": o.target, "ht": number(o.ht)}
            for o in record.observations()
        ],
        "points": [
            {"id": p.id, "kind": p.kind}
            | {"e": number(p.e), "n": number(p.n), "h": number(p.h), "code": p.code}
            for p in results.points(record.job)
        ],
        "alignments": [{"name": name} for name in alignment.names(record.job)],
        "problems": [{"line": p.line, "message": p.message} for p in record.problems()],
    }
