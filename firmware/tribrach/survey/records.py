"""Instrument lines other than shots: stations, coordinates, codes and damaged lines."""

from tribrach.core.geometry import length
from tribrach.instruments.reading import CODE, POINT, STATION
from tribrach.survey import points
from tribrach.survey.checks import FAIL, WARN, Outcome, judge, notice
from tribrach.survey.entries import begin
from tribrach.survey.job import optional_length
from tribrach.survey.points import ADJUSTED, CONTROL, Point
from tribrach.survey.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.survey.job import Entry, Job


def _matches(
    job: "Job", outcome: "Outcome", point: Point, at: "list[Any]", advice: str, slack: int = 1
) -> bool:
    """Whether the plan positions agree. Either kind of difference is reported."""
    checks, settings = outcome.checks, job.settings
    plan = length(at[0] - point.e, at[1] - point.n)
    if not judge(checks, plan, slack * settings["tol_position"], "Other coordinates", advice):
        return False
    if at[2] is not None and point.h is not None:
        judge(checks, at[2] - point.h, slack * settings["tol_height"], "Other height", advice)
    return True


def _store(job: "Job", id: str, kind: str, ref: int, at: "list[Any]", code: str = "") -> None:
    point = Point(id, kind, ref, code)
    point.e, point.n, point.h = at
    job.points.put(point)


def _station(
    job: "Job", outcome: "Outcome", id: str | None, at: "list[Any]", hi: int | None
) -> Setup:
    setup = Setup(outcome.ref, "instrument", id)
    setup.hi = hi
    point = job.points.get(id) if id else None
    known = point if point and point.e is not None else None
    # An instrument that was given no coordinates sends zeros.
    if at[0] is not None and at[1] is not None and (at[0] or at[1] or not known):
        setup.preset = 0
        if known and known.kind in (CONTROL, ADJUSTED):
            if not _matches(job, outcome, known, at, "The job's own %s is used." % id):
                setup.preset = None
            setup.given = [known.e, known.n, at[2] if known.h is None else known.h]
        else:
            if known:
                slack = 3 if known.kind == points.STATION else 1
                _matches(job, outcome, known, at, "The instrument's %s is used." % id, slack)
            setup.given, setup.own_frame = at, True
            if id:
                _store(job, id, points.STATION, outcome.ref, at, point.code if point else "")
    old = job.setup
    if old and old.keypad:
        outcome.checks.append(notice(WARN, "New station", "The instrument ended your setup."))
    elif old and old.station == id and old.hi == hi and setup.given in (None, old.given):
        place = old.place(job.settings)
        if not (old.sights and place):
            return old
        # A repeated record: all stays as it is, unless a new backsight says otherwise.
        height = None if place[2] is None else place[2] - (hi or 0)
        setup.given, setup.preset = setup.given or [place[0], place[1], height], place[3]
    return begin(job, setup)


def station_in_shot(job: "Job", setup: Setup, outcome: "Outcome", shot: "Reading") -> Setup:
    """Some recording masks put the station's coordinates on every line."""
    words: "Any" = shot.words
    at = [words[84], words.get(85), words.get(86)]
    if at == job.work.get("mask") or at == setup.given or not (at[0] or at[1]):
        return setup
    job.work["mask"] = at
    return _station(job, outcome, words.get(16), at, shot.hi)


def damaged(job: "Job", ref: int, line: bytes, error: Exception) -> Outcome:
    """After a lost station record, shots must not be computed from the station before it."""
    outcome, advice, setup = Outcome("damaged", ref), "%s. Measure again." % error, job.setup
    if setup and not setup.keypad and "mask" not in job.work:
        from tribrach.instruments.gsi_codes import was_new_station

        if was_new_station(line, job.settings["dialect"], setup.station):
            job.open_setup(Setup(ref, "none"))
            advice = "It was a new station. Send the station again."
    outcome.checks.append(notice(FAIL, "Damaged record", advice))
    return outcome


def take(job: "Job", entry: "Entry", outcome: "Outcome", reading: "Reading") -> None:
    at, id = [reading.e, reading.n, reading.h], outcome.id
    hi = optional_length(entry.get("hi"))
    if reading.kind == STATION:
        setup = _station(job, outcome, id, at, reading.hi if hi is None else hi)
        setup.hi_fixed = hi is not None
    elif reading.kind == POINT and id:
        outcome.position = at[0], at[1], at[2]  # type: ignore[assignment]
        point = job.points.get(id)
        if point and point.e is not None:
            _matches(job, outcome, point, at, "The job's own %s stays." % id)
        else:
            _store(job, id, CONTROL, outcome.ref, at, reading.code or "")
    elif reading.kind == POINT:
        outcome.checks.append(notice(WARN, "No point id", "The coordinates are not used."))
    elif reading.kind == CODE:
        if reading.words and 41 in reading.words and reading.ht is None:
            job.block_code = reading.code or ""
        if reading.hi is not None and job.setup and job.setup.hi is None:
            job.setup.hi = reading.hi
            job.setup.changed()
