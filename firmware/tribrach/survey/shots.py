"""What a shot adds to the job, and what is checked on the way."""

from tribrach.core import HALF
from tribrach.core.geometry import components, direction, length, signed
from tribrach.core.reduction import face_one, reduce_slope, rise_over
from tribrach.survey.checks import WARN, Outcome, judge, notice, worst
from tribrach.survey.points import CONTROL, DESIGN, MAX_SIGHTINGS, MEASURED, Point, locate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.survey.job import Job
    from tribrach.survey.setup import Setup

GROSS_ANGLE = 500_000  # beyond any instrument's error: another target, or another zero


def reduce(setup: "Setup", outcome: Outcome, shot: "Reading") -> "list[Any] | None":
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
        setup.hi = shot.hi
        setup.solved = None
    outcome.hi = setup.hi if setup.hi_fixed or shot.hi is None else shot.hi
    outcome.distance = distance
    dh = None
    if rise is not None and outcome.ht is not None and abs(rise) < 0x70000000:
        dh = rise - outcome.ht + (outcome.hi or 0) - (setup.hi or 0)
    return [setup.ref, outcome.ref, hz, zenith, distance, dh]


def is_sight(setup: "Setup", point: Point | None, hz: int | None) -> bool:
    """Whether a shot from a station that the instrument opened should orient or place it."""
    if not point or point.e is None or hz is None or point.kind == DESIGN:
        return False
    if point.id == setup.station or (point.sightings and point.sightings[0][0] == setup.ref):
        return False
    if point.kind == CONTROL or setup.sight(point.id):
        return True
    given = setup.given
    if setup.own_frame and given and (point.e, point.n) != (given[0], given[1]):
        turn = direction(point.e - given[0], point.n - given[1]) - hz - (setup.preset or 0)
        return abs(signed(turn)) > GROSS_ANGLE and not setup.sights
    return not setup.sights if given else len([s for s in setup.sights if s["control"]]) < 3


def _by_instrument(
    job: "Job", setup: "Setup", outcome: Outcome, shot: "Reading", sighting: "list[Any]"
) -> None:
    """Check the instrument's own coordinates, and use them where they are the better evidence."""
    settings, ours = job.settings, outcome.position
    e: "Any" = shot.e
    n: "Any" = shot.n
    h = shot.h
    if h is not None and shot.ht is not None and outcome.ht is not None:
        h += shot.ht - outcome.ht
    plan = length(e - ours[0], n - ours[1]) if ours else 0
    height = h - ours[2] if ours and h is not None and ours[2] is not None else 0
    setup.astray = plan > settings["tol_position"] or abs(height) > settings["tol_height"]
    if ours and not setup.astray:
        return
    east, north = components(sighting[2], sighting[4])
    axis = None if h is None else h - (sighting[5] or 0)
    old = setup.implied
    slack = settings["tol_position"] + sighting[4] // 1000
    trusted = setup.keypad or (ours and (setup.sights or not setup.own_frame))
    if (
        not old
        or max(abs(e - east - old[1]), abs(n - north - old[2])) > slack
        or (axis is not None and (old[3] is None or abs(axis - old[3]) > slack))
    ):
        # Every entry is longer than a byte, so ref + 1 names no other setup.
        setup.implied = old = [outcome.ref + 1, e - east, n - north, axis]
        job.points.set_place(old[0], old[1:] + [0, 0, None])
        if ours:
            value, key = (plan, "tol_position") if plan > abs(height) else (height, "tol_height")
            advice = "Its coordinates are %s. Check the station." % (
                "not used" if trusted else "used from here on"
            )
            outcome.checks.append(
                (WARN, "Instrument disagrees", advice, value, settings[key], "length")
            )
    if not trusted:
        e, n = e - old[1], n - old[2]
        sighting[0], sighting[2] = old[0], direction(e, n) if e or n else 0
        sighting[4], sighting[5] = length(e, n), None if h is None else h - old[3]
        outcome.position = shot.e, shot.n, h  # type: ignore[assignment]


def side_shot(
    job: "Job",
    setup: "Setup",
    outcome: Outcome,
    sighting: "list[Any]",
    point: Point | None,
    recallable: bool = False,
) -> None:
    """Work out the shot's position, and make it part of its point if it agrees with it."""
    shot: "Any" = outcome.reading
    checks = outcome.checks
    place = setup.place(job.settings)
    outcome.position = locate(job.settings, place, sighting[2], sighting[4], sighting[5])
    if sighting[2] is not None and sighting[4] is not None:
        if shot.e is not None and shot.n is not None:
            _by_instrument(job, setup, outcome, shot, sighting)
        elif setup.astray and setup.own_frame and not setup.sights:
            outcome.position = None
            checks.append(notice(WARN, "No coordinates", "The station is in doubt. Set up again."))
            return
        later = False
        if setup.kind == "traverse":
            from tribrach.survey.traverse_side import review

            later = review(job, checks, sighting)
        if not (outcome.position or later):
            checks.append(notice(WARN, "No coordinates", "Stored as read. Set up and orient."))
    elif shot.slope or shot.distance:
        checks.append(notice(WARN, "No coordinates", "An angle is missing. Measure again."))
    if not setup.accepted and setup.sights and worst(setup.review(job.settings)):
        level = worst(setup.review(job.settings))
        checks.append(notice(level, "Setup not accepted", "It has warnings. See Setup."))
    if point:
        from tribrach.survey.repeats import again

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
