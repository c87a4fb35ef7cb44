"""Puts an instrument line into the field book, under the id that the surveyor means."""

from tribrach.core import HALF, SurveyError
from tribrach.core.geometry import signed
from tribrach.instruments.reading import FIX, LEVEL, SHOT
from tribrach.store.journal import pack_line
from tribrach.survey.job import NUMBERED, PLAIN
from tribrach.survey.points import following
from tribrach.survey.shots import GROSS_ANGLE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.survey.book import FieldBook
    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Job

    Aim = tuple[str, str]  # (role, point id); with no id, the instrument's counts


def numbers_points(job: "Job") -> bool:
    """Whether ids come from the controller, not from the instrument."""
    ids = job.settings["ids"]
    return ids == "controller" or (ids == "auto" and bool(job.setup and job.setup.keypad))


def next_id(job: "Job") -> str:
    """The next number that no point has."""
    id = job.typed["next"]
    while job.index.get(id):
        id = following(id)
    return id


def other_face(job: "Job", shot: "Reading") -> str | None:
    """The last point's id, if this shot is its first in face II."""
    if not job.last or shot.hz is None or (shot.zenith or 0) <= HALF or not job.setup:
        return None
    point = job.points.get(job.last[1])
    if not point or not point.sightings:
        return None
    setup, _, hz, zenith, _, _ = point.sightings[-1]
    if setup != job.setup.ref or hz is None or zenith is None:
        return None
    turn, tilt = signed(shot.hz + HALF - hz), signed(zenith + (shot.zenith or 0))
    return point.id if max(abs(turn), abs(tilt)) < GROSS_ANGLE else None


def record(book: "FieldBook", line: bytes, aim: "Aim | None" = None) -> "Outcome":
    """Journal the line and apply it; it is safe only after journal.commit.

    aim is what the screen is waiting for.
    """
    job = book.job
    reading: "Any" = None
    try:
        reading = job.read(line)
    except SurveyError:
        pass
    role = id = ht = code = ""
    levelling = aim and aim[0].startswith("levelling")
    if reading and reading.kind == LEVEL:
        role, id = aim if aim and levelling else ("levelling", "")
    elif reading and reading.kind == FIX:
        ht, code = job.typed.get("antenna", ""), job.typed["code"]
        role, id = aim if aim and aim[0].startswith("stakeout") else ("gnss", next_id(job))
    elif reading and reading.kind == SHOT:
        ht, code = job.typed["ht"], job.typed["code"]
        if aim and not levelling:
            role, id = aim[0], aim[1] or reading.id or ""
        elif numbers_points(job) or not reading.id:
            id = other_face(job, reading) or ""
            role, id = (PLAIN, id) if id else (NUMBERED, next_id(job))
        else:
            id = reading.id
    if len(role) > 1 and role != "gnss":
        code = ""  # a workflow's screen does not show the typed code
    setup = "%x" % job.setup.ref if job.setup else ""
    return book.add(("L", book.now(), setup, role, id, ht, code, pack_line(line)), reading)
