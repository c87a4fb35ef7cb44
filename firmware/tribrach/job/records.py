"""Instrument lines other than shots: stations, coordinates, codes and damaged lines."""

from tribrach.core.geometry import length
from tribrach.instruments import reading
from tribrach.instruments.gsi_codes import direction_in, may_be_station, was_new_station
from tribrach.job.checks import DOUBT, UNCHECKED, Outcome, failure, judge
from tribrach.job.entries import optional_length
from tribrach.job.opening import begin
from tribrach.job.point import ADJUSTED, CONTROL, STATION, Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import less
from tribrach.job.trust import SUSPECTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.entries import Entry
    from tribrach.job.job import Job

    Sent = tuple[Any, Any, Any]  # east, north and height, any of which the line may lack


_CUT = "A damaged line may have been a new station."


def _matches(
    job: "Job", outcome: Outcome, point: Point, at: "Sent", advice: str, slack: int = 1
) -> bool:
    """Whether the plan positions agree. Either kind of difference is reported."""
    checks, settings = outcome.checks, job.settings
    plan = length(at[0] - point.e, at[1] - point.n)
    if not judge(checks, plan, slack * settings["tol_position"], "Other coordinates", advice):
        return False
    judge(checks, less(at[2], point.h), slack * settings["tol_height"], "Other height", advice)
    return True


def _store(job: "Job", id: str, kind: str, ref: int, at: "Sent", code: str, own: int = 0) -> None:
    point = Point(id, kind, ref, code)
    point.e, point.n, point.h = at
    point.own = own
    job.points.put(point)


def _station(job: "Job", outcome: Outcome, id: str | None, at: "Sent", hi: int | None) -> Setup:
    setup = Setup(outcome.ref, "instrument", id)
    setup.hi = hi
    point = job.points.get(id) if id else None
    known = point if point and point.e is not None else None
    e, n, h = at
    # An instrument that was given no coordinates sends zeros.
    if e is not None and n is not None and (e or n or not known):
        setup.preset = 0
        if known and known.kind in (CONTROL, ADJUSTED):
            if not _matches(job, outcome, known, at, "The job's own %s is used." % id):
                setup.preset = None
            setup.given = known.e, known.n, h if known.h is None else known.h
            setup.mark = known.ref
            job.rest(setup, known)
        else:
            if known:
                slack = 3 if known.kind == STATION else 1
                _matches(job, outcome, known, at, "The instrument's %s is used." % id, slack)
                setup.trust.inherited = DOUBT if outcome.checks else known.standing
            setup.given, setup.own_frame = at, True
            if id:
                own = setup.trust.inherited if known else UNCHECKED
                _store(job, id, STATION, outcome.ref, at, point.code if point else "", own)
    old = job.setup
    if old and old.keypad:
        outcome.warn("New station", "The instrument ended your setup.")
    elif old and old.station == id and old.hi == hi and setup.given in (None, old.given):
        place = old.place(job.settings)
        if not (old.sights and place):
            if old.trust.doubt and old.trust.doubt.cause == _CUT:
                old.trust.doubt = None  # so it was this record
            return old
        # A repeated record: all stays as it is, unless a new backsight says otherwise.
        setup.given = setup.given or (place.e, place.n, less(place.axis, hi or 0))
        setup.preset, setup.grade = place.orientation, min(old.graded(job.settings), UNCHECKED)
        setup.trust.inherited, doubt = old.standing(job.settings), old.trust.doubt
        if doubt and doubt.cause != _CUT:
            setup.trust.suspect(doubt.kind, doubt.cause, outcome.ref).standing = doubt.standing
    return begin(job, setup)


def station_in_shot(job: "Job", setup: Setup, outcome: Outcome) -> Setup:
    """Some recording masks put the station's coordinates on every line."""
    words: "Any" = outcome.reading.words
    at = words[84], words.get(85), words.get(86)
    if list(at) == job.mask or at == setup.given or not (at[0] or at[1]):
        return setup
    job.mask = list(at)
    return _station(job, outcome, words.get(16), at, outcome.reading.hi)


def damaged(job: "Job", ref: int, line: bytes, error: Exception, form: str = "") -> Outcome:
    """After a lost station record, shots must not be computed from the station before it."""
    advice, setup = "%s. Measure again." % error, job.setup
    if job.spare_faults:
        job.spare_faults -= 1
    elif "instrument" not in advice.lower():  # an error that names it says what to set
        advice = "Try Settings, Port, Find instrument: %s." % error
    left = reading.Reading()
    if form:
        from tribrach.instruments.makes import remains

        left = remains(line, form)
    else:
        left.hz = direction_in(line)
    if left.ht_missing and job.ht is not None:  # the one before must not stand in for it
        job.ht, job.queried = None, bool(job.typed["ht"])
    if setup and left.kind == reading.STATION:
        setup.trust.suspect(SUSPECTED, _CUT, ref)
    elif setup and left.doubt:
        setup.trust.suspect(SUSPECTED, left.doubt, ref)
    elif setup and not (job.mask or form):
        surely = was_new_station(line, job.settings["dialect"], setup.station)
        if surely and not setup.keypad:
            job.open_setup(Setup(ref, "none"))
            advice = "It was a new station. Send the station again."
        elif surely or may_be_station(line):
            setup.trust.suspect(SUSPECTED, _CUT, ref)
    outcome = failure("damaged", ref, "Damaged record", advice)
    outcome.reading = reading.Reading()
    outcome.reading.hz = left.hz
    return outcome


def take(job: "Job", outcome: Outcome, entry: "Entry") -> None:
    record, id = outcome.reading, outcome.id
    at: "Sent" = record.e, record.n, record.h
    hi = optional_length(entry.get("hi"))
    if record.prism is not None:
        job.prism = record.prism
    if record.ht is not None and entry.get("1"):  # the shots that follow are compared with it
        job.queried = bool(job.typed["ht"])
    if record.kind == reading.STATION:
        if job.imported:
            job.settle()
            job.close_setup()
        setup = _station(job, outcome, id, at, record.hi if hi is None else hi)
        setup.hi_fixed = hi is not None
        outcome.standing = setup.standing(job.settings, outcome.ref)
    elif record.kind == reading.POINT and id:
        outcome.position = at
        point = job.points.get(id)
        if point and point.e is not None:
            _matches(job, outcome, point, at, "The job's own %s stays." % id)
        else:
            _store(job, id, CONTROL, outcome.ref, at, record.code or "")
    elif record.kind == reading.POINT:
        outcome.warn("No point id", "The coordinates are not used.")
    elif record.kind == reading.CODE:
        if record.words and 41 in record.words and record.ht is None:
            job.block_code = record.code or ""
        if record.hi is not None and job.setup and job.setup.hi is None:
            job.setup.hi = record.hi
            job.setup.changed()
        elif record.hi is not None and job.setup:
            from tribrach.job.prisms import check_height

            job.setup.trust.hi = job.setup.trust.hi or job.setup.hi
            check_height(job.setup, outcome, record.hi, job.settings["tol_height"])
    elif id and not record.words and record.e is None and record.h is None and job.setup:
        outcome.warn("Record cut short?", "It has an id and nothing else. Send it again.")
        job.setup.trust.suspect(SUSPECTED, _CUT, outcome.ref)
