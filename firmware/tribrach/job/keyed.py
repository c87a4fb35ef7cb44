"""Entries that come from the keypad or the host: setups, points, new names and settings."""

from tribrach.core import SurveyError
from tribrach.core.units import MAX_REACH, parse_angle
from tribrach.job.checks import Outcome
from tribrach.job.entries import optional_length
from tribrach.job.point import KINDS, STATION, Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting
from tribrach.store.entry import DAMAGED, REPAIRED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job


def begin(job: "Job", setup: Setup) -> Setup:
    """Open a setup: on its station if the job knows that, otherwise as a free station."""
    job.open_setup(setup)
    id = setup.station
    point = job.points.get(id) if id and not setup.given else None
    if point and point.e is not None and setup.kind != "free":
        setup.given = point.at
    elif id and not setup.given and not (point and point.e is not None and point.kind != STATION):
        point = Point(id, STATION, setup.ref)
        point.sightings.append(Sighting(setup.ref, setup.ref, 0, None, 0, None))
        job.points.put(point)
    return setup


def _setup(job: "Job", outcome: Outcome, entry: "Entry") -> None:
    outcome.kind = "station"
    setup = Setup(outcome.ref, entry["kind"], entry["id"])
    setup.hi = optional_length(entry["hi"])
    setup.hi_fixed = setup.hi is not None
    setup.bearing = parse_angle(entry["bearing"]) if entry.get("bearing") else None
    if setup.kind == "oriented":
        setup.preset = 0
    point = job.points.get(entry["id"])
    if setup.kind == "free" or (point and point.e is not None):
        begin(job, setup)
    else:
        # Its station was withdrawn. Sights must not turn it into a free station unnoticed.
        setup.kind = "lost"
        job.open_setup(setup)
        outcome.fail("Unknown station", "It has no coordinates.")


def _point(job: "Job", outcome: Outcome, entry: "Entry") -> None:
    outcome.kind = "point"
    if entry["kind"] not in KINDS:
        raise SurveyError("this kind of point needs newer firmware")
    point = Point(entry["id"], entry["kind"], outcome.ref, entry.get("code", ""))
    point.e, point.n, point.h = [optional_length(entry[name]) for name in "enh"]
    point.sigma = optional_length(entry.get("sigma")) or 0
    if abs(point.h or 0) > MAX_REACH or not 0 <= point.sigma <= MAX_REACH:
        raise SurveyError("a height is at most 20,000 m")
    if point.n is None:
        point.e = None
    job.points.put(point)


def _rename(job: "Job", entry: "Entry") -> None:
    point, new = job.points.get(entry["old"]), entry["id"]
    if not point:
        return  # it was withdrawn later
    if job.points.get(new):
        raise SurveyError("%s cannot be renamed to %s" % (entry["old"], new))
    job.points.remove(point.id)
    setup = job.setup
    if setup:
        if setup.station == point.id:
            setup.station = new
        sight = setup.sight(point.id)
        if sight:
            sight.id = new
    if job.last and job.last.id == point.id:
        job.last.id = new
    point.id = new
    job.points.put(point)


def set_option(job: "Job", key: str, text: str) -> None:
    from tribrach.job.options import find

    job.settings[key] = find(key).parse(text)
    if job.setup:
        job.setup.unsolve()


def apply(job: "Job", ref: int, entry: "Entry") -> Outcome:
    tag = entry["tag"]
    outcome = Outcome("other", ref)
    outcome.id = entry.get("id")
    if tag == "S":
        _setup(job, outcome, entry)
    elif tag == "P":
        _point(job, outcome, entry)
    elif tag == "R":
        _rename(job, entry)
    elif tag == "O":
        set_option(job, entry["key"], entry["value"])
    elif tag == DAMAGED:
        job.damaged += 1
        outcome.fail("Journal damaged", "One entry is lost. Check the job.")
    elif tag == REPAIRED:
        job.damaged += 1
        outcome.warn("Journal repaired", "One bit had flipped. Sync the job.")
    else:
        raise SurveyError("an entry needs newer firmware")
    return outcome
