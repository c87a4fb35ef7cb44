"""Puts an instrument line into the field book, under the id that the surveyor means."""

from tribrach.core import HALF, SurveyError
from tribrach.core.geometry import signed
from tribrach.instruments.any_line import form_of
from tribrach.instruments.reading import FIX, SHOT, Reading
from tribrach.job.book import FieldBook
from tribrach.job.checks import Outcome
from tribrach.job.entries import NUMBERED, PLAIN
from tribrach.job.job import Job
from tribrach.job.sightings import GROSS_ANGLE
from tribrach.store.entry import pack_line


class Aim:
    """What the next line is for, if it is one of these kinds of reading.

    A shot with no id here gets the instrument's.
    """

    def __init__(self, role: str, id: str = "", kinds: tuple[str, ...] = (SHOT,)) -> None:
        self.role, self.id, self.kinds = role, id, kinds


def numbers_points(job: Job) -> bool:
    """Whether ids come from the controller, not from the instrument."""
    ids = job.settings["ids"]
    return ids == "controller" or (ids == "auto" and bool(job.setup and job.setup.keypad))


def knows_targets(job: Job) -> bool:
    """Whether the controller has a distance's prism constant or air to apply, or to check."""
    settings = job.settings
    by = settings["prism_by"], settings["air_by"]
    return settings["target"] != "none" or "controller" in by


def next_id(job: Job) -> str:
    """The next number that no point has."""
    return job.free_id(job.typed["next"])


def other_face(job: Job, shot: Reading) -> str | None:
    """The last point's id, if this shot is its first in face II."""
    if not job.last or shot.hz is None or (shot.zenith or 0) <= HALF or not job.setup:
        return None
    point = job.points.get(job.last.id)
    if not point or not point.sightings:
        return None
    last = point.sightings[-1]
    if last.setup != job.setup.ref or last.hz is None or last.zenith is None:
        return None
    turn, tilt = signed(shot.hz + HALF - last.hz), signed(last.zenith + (shot.zenith or 0))
    return point.id if max(abs(turn), abs(tilt)) < GROSS_ANGLE else None


def _unasked(job: Job, reading: Reading) -> tuple[str, str]:
    """(role, id) for a line that no screen is waiting for."""
    if reading.kind != SHOT:
        return job.workflows.taker(reading.kind), next_id(job) if reading.kind == FIX else ""
    if reading.id and not numbers_points(job):
        return PLAIN, reading.id
    id = other_face(job, reading)
    return (PLAIN, id) if id else (NUMBERED, next_id(job))


def record(book: FieldBook, line: bytes, aim: Aim | None = None) -> Outcome:
    """Journal the line and apply it; it is safe only after journal.commit."""
    job, reading = book.job, None
    role = id = ht = code = ""
    form = form_of(line, job.settings["protocol"], job.settings["line_units"])
    try:
        reading = job.read(line, form)
    except SurveyError:
        pass
    if reading:
        kind = reading.kind
        if kind in (SHOT, FIX):
            ht, code = job.typed.get("ht" if kind == SHOT else "antenna", ""), job.typed["code"]
        if book.unsure and kind == SHOT:
            if job.setup and job.setup.ref == book.unsure:
                book.add(("T", book.now(), "unsure"))
            book.unsure = 0
        if aim and kind in aim.kinds:
            role, id = aim.role, aim.id or (kind == SHOT and reading.id) or ""
            code = "" if len(role) > 1 else code  # a workflow's screen does not show the typed code
        else:
            role, id = _unasked(job, reading)
            if job.typed.get("mark") and code and kind == SHOT:
                code += " " + job.typed["mark"]
    setup = "%x" % job.setup.ref if job.setup else ""
    fields = "L", book.now(), setup, role, id, ht, code, pack_line(line)
    if reading and reading.kind == SHOT and knows_targets(job):
        from tribrach.job.targets import fields as target_fields

        return book.add(fields + ("", form) + target_fields(job.settings), reading)
    return book.add(fields + ("", form) if form else fields, reading)
