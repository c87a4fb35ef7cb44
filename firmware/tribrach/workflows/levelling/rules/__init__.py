"""Line levelling, one staff reading at a time. Heights become points when the line ends."""

from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments.reading import Reading
from tribrach.job.checks import Outcome
from tribrach.job.entries import optional_length, unknown
from tribrach.job.job import Job
from tribrach.job.point import DESIGN
from tribrach.job.sightings import Sighting
from tribrach.workflows.levelling.rules import digital, heights, sights
from tribrach.workflows.levelling.rules.ending import end
from tribrach.workflows.levelling.rules.state import (
    BACK,
    FORE,
    SIDE,
    Sight,
    begin,
    in_hand,
    known_height,
    level_work,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    action, first = entry["action"], entry.get("0", "")
    level_work(job).note_step(action, outcome.ref)
    if action in (BACK, SIDE, FORE):
        outcome.id, distance = first, optional_length(entry.get("2"))
        sight = Sight(action, first, parse_length(entry["1"]), distance, outcome.ref)
        sights.in_turn(job, outcome, sight)
    elif action in ("start", "end"):
        end(job, outcome, action == "end" and first == "accept")
        if action == "start":
            point = job.points.get(first)
            if not point or point.h is None or point.kind == DESIGN:
                raise SurveyError("%s has no height to start from" % first)
            begin(job, outcome.ref, first, point.h)
    elif action in ("known", "length"):
        line = in_hand(job)
        if not line.complete:
            raise SurveyError("a line closes on a foresight")
        if action == "known":
            line.known, line.lost = parse_length(first), ""
        else:
            line.length = parse_length(first)
        sights.check_misclosure(job, outcome, line)
    elif action == "height":
        heights.take(job, outcome, first)
    else:
        raise unknown(action)


def shot(job: Job, outcome: Outcome, entry: "Entry", sighting: Sighting | None) -> None:
    digital.take(job, outcome, entry)


def withdrawn(job: Job, ref: int, entry: "Entry", reading: Reading) -> None:
    line, action, words = level_work(job).line, entry.get("action"), reading.words or {}
    if not line or not line.sight(BACK):
        return
    if action == "known" and line.complete:
        sights.note_lost(job, line, line.reached, parse_length(entry["0"]) - line.so_far().height)
        return
    id = entry.get("0", "") if action else entry["id"] or reading.id or ""
    staff = parse_length(entry["1"]) if action == FORE else words.get(332, words.get(330))
    known = line.height if id == line.start != line.at else known_height(job, id, line.datum)
    if known is not None and isinstance(staff, int) and not line.complete:
        sights.note_lost(job, line, id, known - line.so_far(BACK).intermediate(staff))
