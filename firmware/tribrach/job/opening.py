"""Opening a setup: one that was keyed in, or one that a correction has inserted."""

from tribrach.core.units import parse_angle
from tribrach.job.checks import UNCHECKED, Outcome
from tribrach.job.entries import optional_length
from tribrach.job.point import STATION, Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job


def begin(job: "Job", setup: Setup) -> Setup:
    """Open a setup: on its station if the job knows that, otherwise as a free station."""
    job.settle()
    job.open_setup(setup)
    id = setup.station
    point = job.points.get(id) if id and not setup.given else None
    if point and point.e is not None and setup.kind != "free":
        setup.given = point.at
        setup.mark = point.ref
        job.rest(setup, point)
    elif id and not setup.given and not (point and point.e is not None and point.kind != STATION):
        point = Point(id, STATION, setup.ref)
        point.sightings.append(Sighting(setup.ref, setup.ref, 0, None, 0, None))
        job.points.put(point)
    return setup


def keyed_setup(job: "Job", outcome: Outcome, entry: "Entry") -> None:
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


def insert_setup(job: "Job", ref: int, entry: "Entry") -> Setup:
    """A correction says that the instrument was set up anew before this shot."""
    setup, point = Setup(ref, "known", entry["station"]), job.points.get(entry["station"])
    setup.kind = "known" if point and point.e is not None else "free"
    setup.hi, setup.inserted = optional_length(entry.get("hi")), True
    setup.hi_fixed, old = setup.hi is not None, job.setup
    if old and old.station == setup.station and old.trust.count and not old.trust.doubt:
        # The circle has turned at some time since the last check, and nothing shows when.
        old.trust.spans += [old.trust.good, ref, UNCHECKED]
    return begin(job, setup)
