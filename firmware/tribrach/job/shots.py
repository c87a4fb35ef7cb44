"""What a shot adds to the job, and what is checked on the way."""

from tribrach.core import HALF
from tribrach.core.reduction import face_one, reduce_slope, rise_over
from tribrach.core.units import parse_length
from tribrach.instruments.reading import Reading
from tribrach.job.checks import Check, Outcome, judge, worst
from tribrach.job.entries import NUMBERED, PLAIN, RAW, SIGHT
from tribrach.job.point import MAX_SIGHTINGS, MEASURED, Point, following
from tribrach.job.repeats import again
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting, locate
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job


class LastShot(State):
    """What is kept of the newest shot's outcome."""

    FIELDS = "ref", "id", "kind", "checks"
    SHAPES = {"checks": [Check]}

    def __init__(self, outcome: Outcome, id: str) -> None:
        self.ref, self.id, self.kind, self.checks = outcome.ref, id, outcome.kind, outcome.checks


def take(job: "Job", outcome: Outcome, entry: "Entry", workflow: str) -> None:
    """Take a total station's shot, by its role."""
    shot, role, setup = outcome.reading, entry.get("role", PLAIN), job.setup
    # A shot belongs to the setup that it was taken in, even if that was lost or withdrawn.
    wanted = int(entry["setup"], 16) if entry.get("setup") else -1
    if not setup or wanted > setup.ref:
        setup = job.open_setup(Setup(outcome.ref if wanted < 0 else wanted, "none"))
    if shot.words and shot.words.get(84) is not None and not setup.keypad:
        from tribrach.job.records import station_in_shot

        setup = station_in_shot(job, setup, outcome)
    job.shots += 1
    id = outcome.id = outcome.id or "#%d" % job.shots
    if role == NUMBERED:
        job.typed["next"] = following(entry.get("number", id))
    typed = entry.get("ht")
    outcome.ht = parse_length(typed) if typed else None if shot.ht_missing else job.ht
    job.code = entry.get("code") or shot.code or job.block_code
    sighting = reduce(setup, outcome, shot)
    if sighting and workflow:
        job.workflows.rules(workflow).shot(job, outcome, entry, sighting)
    elif role == RAW:
        outcome.warn("Shot not used", "It is only logged. Finish the setup, then measure again.")
    elif sighting:
        point = None if entry.get("replace") else job.points.get(id)
        sight = role == SIGHT
        if point and role == PLAIN and not setup.keypad and shot.e is None:
            from tribrach.job.own_frame import is_sight

            sight = is_sight(setup, point, sighting.hz)
        if sight:
            from tribrach.job.station import add_sight

            add_sight(job, setup, outcome, sighting, point)
        else:
            # Whether FieldBook.recall would find the same: it knows no other entry.
            recallable = (
                job.points.recall is not None
                and "number" not in entry
                and wanted == setup.ref
                and shot.words is not None
                and shot.e is None
                and outcome.hi == setup.hi
                and (bool(typed) or outcome.ht == shot.ht)
            )
            side_shot(job, setup, outcome, sighting, point, recallable)
    job.last = LastShot(outcome, id)


def reduce(setup: Setup, outcome: Outcome, shot: Reading) -> Sighting | None:
    """The shot as a sighting, or None if its own words contradict each other."""
    hz, zenith, distance, rise = shot.hz, shot.zenith, shot.distance, None
    if hz is not None and zenith is not None:
        hz = face_one(hz, zenith)[0]
    if zenith is not None and shot.slope:
        distance, rise = reduce_slope(shot.slope, zenith)
        # The instrument may have reduced its own horizontal distance to a grid.
        if shot.distance and not judge(
            outcome.checks, shot.distance - distance, 500 + distance // 500,
            "Distances disagree", "Slope and level distance do not fit. Measure again.",
        ):  # fmt: skip
            return None
    elif distance and zenith is not None and zenith % HALF:
        rise = rise_over(distance, zenith)
    if shot.hi is not None and not setup.hi_fixed and setup.hi is None:
        setup.hi, setup.solved = shot.hi, False
    outcome.hi = setup.hi if setup.hi_fixed or shot.hi is None else shot.hi
    outcome.distance = distance
    dh = None
    if rise is not None and outcome.ht is not None and abs(rise) < 0x70000000:
        dh = rise - outcome.ht + (outcome.hi or 0) - (setup.hi or 0)
    return Sighting(setup.ref, outcome.ref, hz, zenith, distance, dh)


def check_accepted(job: "Job", setup: Setup, outcome: Outcome) -> None:
    level = 0 if setup.accepted else worst(setup.review(job.settings))
    if level:
        outcome.checks.append(Check(level, "Setup not accepted", "It has warnings. See Setup."))


def side_shot(
    job: "Job",
    setup: Setup,
    outcome: Outcome,
    sighting: Sighting,
    point: Point | None,
    recallable: bool = False,
) -> None:
    """Work out the shot's position, and make it part of its point if it agrees with it."""
    shot = outcome.reading
    outcome.position = locate(job.settings, setup.place(job.settings), sighting)
    if sighting.hz is not None and sighting.distance is not None:
        if shot.e is not None and shot.n is not None:
            from tribrach.job.own_frame import check_coordinates

            check_coordinates(job, setup, outcome, sighting, shot.e, shot.n)
        elif setup.astray and setup.own_frame and not setup.sights:
            outcome.position = None
            outcome.warn("No coordinates", "The station is in doubt. Set up again.")
            return
        owner = setup.workflow if setup.caveat else ""
        later = owner and job.workflows.rules(owner).side_shot(job, outcome, sighting)
        if not (outcome.position or later):
            outcome.warn("No coordinates", "Stored as read. Set up and orient.")
    elif shot.slope or shot.distance:
        outcome.warn("No coordinates", "An angle is missing. Measure again.")
    check_accepted(job, setup, outcome)
    if point:
        if not again(job, outcome, sighting, point):
            return
    elif recallable:
        job.points.put_shot(outcome.id or "", sighting, job.code)
        return
    else:
        point = Point(outcome.id or "", MEASURED, outcome.ref)
    if len(point.sightings) < MAX_SIGHTINGS:
        point.code = point.code or job.code
        point.sightings.append(sighting)
        job.points.put(point)
