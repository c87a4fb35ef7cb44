"""A job in figures, as JSON data."""

from typing import Any

from tribrach.job import options
from tribrach.job.checks import DOUBT, STANDINGS
from tribrach.job.setup import Setup
from tribrach.workflows.alignment import rules as alignment
from tribrach_host import results
from tribrach_host.formats.figures import figure_number
from tribrach_host.jobs import listing
from tribrach_host.jobs.store import StoredJob
from tribrach_host.record import Record


def settings(record: Record) -> dict[str, str]:
    return {o.key: o.text(record.book.job.settings[o.key]) for o in options.options()}


def within_tolerance(record: Record) -> bool:
    """False if a point is in doubt, or a check has failed, even one that was accepted."""
    checks = [check for event in record.events if event.outcome for check in event.outcome.checks]
    checks += [check for _, setup in record.setups() for check in record.review(setup)]
    return not (STANDINGS[DOUBT] in record.tally() or any(check.is_evidence for check in checks))


def tally_text(record: Record) -> str:
    """A sentence that counts the points which are not simply checked; nothing if there are none."""
    counts = [f"{len(ids):,} {name}" for name, ids in record.tally().items()]
    return f"Points: {', '.join(counts)}." if counts else ""


def overview(job: StoredJob, record: Record) -> dict[str, Any]:
    tie = job.tie
    return {
        "name": job.name,
        "controller": tie.serial if tie and tie.present else None,
        "points": len(results.point_ids(record.job)),
        "shots": record.job.shots,
        "waiting": job.waiting(),
    }


def standing(record: Record, setup: Setup) -> str:
    """The worst that it gives to any of its points, or that a failed check has left it with."""
    job, doubt = record.job, setup.trust.doubt
    own = setup.standing(job.settings) if setup is job.setup else job.points.standings(setup.ref)[0]
    found = [own, *record.shot_standings.get(setup.ref, {}).values()]
    found += [doubt.standing] if doubt and doubt.measured else []
    return STANDINGS[DOUBT if record.lag_checks(setup) else max(found)]


def details(job: StoredJob, record: Record, unit: str = "m") -> dict[str, Any]:
    return overview(job, record) | {
        "unit": unit,
        "within_tolerance": within_tolerance(record),
        "standing": record.tally(),
        "settings": settings(record),
        "setups": [
            {
                "line": event.line,
                "station": s.station,
                "kind": s.kind,
                "hi": figure_number(s.hi, unit),
            }
            | {"standing": standing(record, s)}
            for event, s in record.setups()
        ],
        "shots": [
            {
                "line": o.line,
                "station": o.station,
                "target": o.target,
                "ht": figure_number(o.ht, unit),
            }
            for o in record.observations()
        ],
        "points": [
            {"id": p.id, "kind": p.kind}
            | {
                "e": figure_number(p.e, unit),
                "n": figure_number(p.n, unit),
                "h": figure_number(p.h, unit),
                "code": p.code,
            }
            | p.qualities
            for p in record.points
        ],
        "logged": listing.only_logged(record),
        "withdrawn": listing.withdrawn(record),
        "corrections": listing.corrections(record, unit),
        "alignments": [{"name": name} for name in alignment.names(record.job)],
        "problems": [{"line": p.line, "message": p.message} for p in record.problems()],
    }
