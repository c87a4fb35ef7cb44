"""A job's shots as they were read, and which of their values count."""

from typing import TYPE_CHECKING

from tribrach.core.geometry import length, signed
from tribrach.core.reduction import face_one
from tribrach.instruments.reading import SHOT
from tribrach.job.entries import RAW, workflow_of
from tribrach.job.evidence import is_gross
from tribrach.job.point import MEASURED
from tribrach.job.sightings import GROSS_ANGLE
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import load, traverses
from tribrach_host import results
from tribrach_host.events import COPY, IMPLIED, Event
from tribrach_host.model import PARTS, Observation

if TYPE_CHECKING:
    from tribrach_host.record import Record

_ALL = frozenset(PARTS)
_NONE: frozenset[str] = frozenset()
_ORIENTING = "sight", "traverse"  # kinds of outcome
Aim = tuple[int | None, frozenset[str]]  # a circle reading, and what is unused of its shots


def _traverse_aims(record: "Record") -> dict[int, list[Aim]]:
    """By the ref of each setup of a traverse: its backsight and its foresight.

    Of a station that was measured again, the old setup keeps only what orients its side shots.
    """
    job, found = record.job, {}
    for number in range(traverses(job).count):
        traverse = load(job, number + 1)
        for row in Rows(job, traverse).each() if traverse else ():
            for i, setup in enumerate(row.occupations):
                sides = (row.back, row.back_rise), (row.fore, row.fore_rise)
                back, fore = (
                    frozenset(p for p, value in zip(PARTS[1:], side, strict=True) if value is None)
                    for side in sides
                )
                if i:
                    back, fore = _ALL - {"hz"} if setup.has_side_shots else _ALL, _ALL
                found[setup.ref] = [(setup.back_hz, back), (setup.fore_hz, fore)]
    return found


class _Judge:
    def __init__(self, record: "Record") -> None:
        self.record, self.aims = record, _traverse_aims(record)
        self.first: dict[tuple[int, str], int] = {}  # the ref of each setup's first shot to an id
        self.replaced = {
            record.current_id(event.outcome.id or "", event.ref): event.ref
            for event in record.events
            if event.outcome and event.entry.get("replace")
        }

    def _of_traverse(self, event: Event, seen: Observation) -> frozenset[str]:
        assert event.setup
        hz = face_one(seen.hz or 0, seen.v or 0)[0]
        has = {"distance": seen.grid_distance, "height": None not in (seen.slope, seen.hi, seen.ht)}
        for aimed, unused in self.aims.get(event.setup.ref, ()):
            if aimed is not None and abs(signed(hz - aimed)) < GROSS_ANGLE:
                return unused if "hz" in unused else frozenset(p for p in unused if has[p])
        return _ALL

    def unused(self, event: Event, seen: Observation) -> frozenset[str]:
        outcome, setup, workflow = event.outcome, event.setup, workflow_of(event.entry)
        assert outcome and setup
        points = self.record.job.points
        sight, point = setup.sight(outcome.id), points.get(seen.target)
        own = [s for s in point.sightings if s.ref == event.ref] if point else []
        again = self.first.setdefault((setup.ref, seen.target), event.ref) != event.ref
        if (
            event.entry.get("role") == RAW
            or workflow in ("geometry", "gnss")  # the prism was not on the point
            or (sight and not sight.on)
            or event.ref < self.replaced.get(seen.target, 0)
            or (own and own[0].setup != setup.ref and points.place(setup.ref))  # it had moved
            or any(check.title == "Distances disagree" for check in outcome.checks)
        ):
            return _ALL
        # A repeat that its point did not take, or an id that is used for another mark.
        measured = point and point.kind == MEASURED
        reused = outcome.shift and is_gross(length(*outcome.shift[:2]), 0)
        if outcome.moved and (outcome.kind in _ORIENTING or (measured and (again or reused))):
            return _ALL
        return self._of_traverse(event, seen) if workflow == setup.workflow == "traverse" else _NONE


def shots(record: "Record") -> list[Event]:
    """In the order in which they were taken."""
    trials = record.discarded_trials()
    found = [
        event
        for event in record.events
        if event.outcome and event.outcome.reading.kind == SHOT and event.setup
        if event.ref not in trials and event.mark != COPY
    ]
    return sorted(found, key=lambda event: event.order)


def observations(record: "Record") -> list[Observation]:
    found, judge, numbers = [], _Judge(record), record.set_numbers
    for event in shots(record):
        outcome, setup = event.outcome, event.setup
        assert outcome and setup
        shot, opened = outcome.reading, record.endings[setup.ref].ref
        seen = Observation(
            setup.station and record.current_id(setup.station, opened),
            record.current_id(outcome.id or "", event.ref),
            shot.hz, shot.zenith, shot.slope, outcome.hi, outcome.ht, numbers[setup.ref],
            results.grid_distance(record.job, record.job.points.place(setup.ref), outcome),
            event.line, event.ref,
        )  # fmt: skip
        seen.turn, seen.implied = event.turn, event.mark == IMPLIED
        seen.unused = judge.unused(event, seen)
        found.append(seen)
    return found
