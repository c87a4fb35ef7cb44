"""The coordinate list."""

from collections import Counter

from tribrach.job.point import ADJUSTED
from tribrach_host import outdated
from tribrach_host.model import Point, Survey
from tribrach_host.record import Record
from tribrach_host.report.findings import Finding, grade
from tribrach_host.report.parts import (
    BAD,
    NEUTRAL,
    STATES,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    worst,
)
from tribrach_host.report.units import Units
from tribrach_host.traverse_sheet import sheets

_KINDS = ("control", "station", "design", "measured", "computed")


class _Remarks:
    """What a reader must know of a point, also where that follows from its setup."""

    def __init__(self, record: Record, found: list[Finding], units: Units) -> None:
        self.job, self.units = record.job, units
        self.by_id: dict[str, list[Mark]] = {}
        self.by_setup: dict[int, list[Mark]] = {}
        for finding in found:
            if finding.point:
                self._add(
                    finding.point, Mark(f"see line {finding.event.line}", finding.grade.state)
                )
        for number, (_, setup) in enumerate(record.setups(), 1):
            if checks := record.review(setup):
                state = worst([grade(check).state for check in checks])
                self.by_setup[setup.ref] = [Mark(f"see setup {number}", state)]
        for sheet in sheets(record.job):
            left_behind = outdated.of_traverse(record.job, sheet.number)
            failed = left_behind or "fail" in (sheet.verdict, sheet.verdict_accepted)
            if failed or sheet.verdict != "pass" or not sheet.accepted:
                mark = Mark(f"see traverse {sheet.number}", BAD if failed else WARNING)
                for station in sheet.stations:
                    if station.sigma != 0:
                        self._add(station.id, mark)
                    for ref in station.setups:
                        self.by_setup.setdefault(ref, []).append(mark)

    def _add(self, id: str, mark: Mark) -> None:
        self.by_id.setdefault(id, []).append(mark)

    def of(self, point: Point) -> Cell:
        held = self.job.points.get(point.id)
        marks = [Mark(point.standing, STATES[point.standing])] if point.standing else []
        marks += [Mark(f"{point.grid} grid", NEUTRAL)] * bool(point.grid)
        marks += self.by_id.get(point.id, ())
        if held:
            marks += [mark for s in held.sightings for mark in self.by_setup.get(s.setup, ())]
            if held.kind == ADJUSTED:
                marks.append(Mark("adjusted", NEUTRAL))
            if held.sigma:
                marks.append(Mark(f"±{self.units.error(held.sigma)}", NEUTRAL))
        texts = list(dict.fromkeys(mark.text for mark in marks))
        text = "; ".join(texts[:3] + ["…"] * (len(texts) > 3))
        state = worst([mark.state for mark in marks])
        return text if state == NEUTRAL else Mark(text, state)


def coordinates(
    record: Record, survey: Survey, found: list[Finding], units: Units
) -> Section | None:
    if not survey.points:
        return None
    remarks = _Remarks(record, found, units)
    points = sorted(survey.points, key=lambda point: _KINDS.index(point.kind))
    rows: list[list[Cell]] = [
        [p.id, p.kind.capitalize(), *units.position((p.e, p.n, p.h)), p.code, remarks.of(p)]
        for p in points
    ]
    table = Table(
        ["Point", "Kind", *units.columns("East", "North", "Height"), "Code", "Remark"], rows
    )
    extent = ", ".join(f"{n:,} {kind}" for kind, n in Counter(p.kind for p in points).items())
    legend = "With every correction and adjustment made. A blank is a value that is not known."
    return Section("coordinates", "Coordinates", extent, None, legend, [Block(tables=[table])])
