"""Shots from an instrument that runs the station itself, and may send coordinates of its own."""

from tribrach.core.geometry import components, direction, length, signed
from tribrach.job.checks import DOUBT, UNCHECKED, WARN, Check, Outcome
from tribrach.job.point import CONTROL, DESIGN, Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import GROSS_ANGLE, Place, Sighting, less
from tribrach.job.trust import SUSPECTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.job import Job


_AGREED = -1  # as `implied_ref`: so far, the instrument's coordinates have been the setup's


def is_sight(setup: Setup, point: Point, hz: int | None) -> bool:
    """Whether a shot from a station that the instrument opened should orient or place it."""
    if point.e is None or hz is None or point.kind == DESIGN:
        return False
    if point.id == setup.station or (point.sightings and point.sightings[0].setup == setup.ref):
        return False
    if point.kind == CONTROL or setup.sight(point.id):
        return True
    given = setup.given
    if setup.own_frame and given and (point.e, point.n) != given[:2]:
        turn = direction(point.e - given[0], point.n - given[1]) - hz - (setup.preset or 0)
        return abs(signed(turn)) > GROSS_ANGLE and not setup.sights
    return not setup.sights if given else len([s for s in setup.sights if s.control]) < 3


def check_coordinates(
    job: "Job", setup: Setup, outcome: Outcome, sighting: Sighting, e: int, n: int
) -> None:
    """Check the instrument's own coordinates, and use them where they are the better evidence."""
    settings, ours, shot = job.settings, outcome.position, outcome.reading
    h, distance = shot.h, sighting.distance or 0
    if h is not None and shot.ht is not None and outcome.ht is not None:
        h += shot.ht - outcome.ht
    plan = length(e - ours[0], n - ours[1]) if ours else 0
    height = less(h, ours[2]) or 0 if ours else 0
    setup.astray = plan > settings["tol_position"] or abs(height) > settings["tol_height"]
    had_agreed = setup.implied_ref == _AGREED
    if ours and not setup.astray:
        setup.implied_ref = setup.implied_ref or _AGREED
        return
    east, north = components(sighting.hz or 0, distance)
    axis, implied = less(h, sighting.dh or 0), setup.implied
    slack = settings["tol_position"] + distance // 1000
    trusted = setup.keypad or (ours and (setup.sights or not setup.own_frame))
    if (
        not implied
        or max(abs(e - east - implied.e), abs(n - north - implied.n)) > slack
        or (axis is not None and (implied.axis is None or abs(axis - implied.axis) > slack))
    ):
        if ours and setup.keypad and (implied or had_agreed):
            setup.trust.suspect(SUSPECTED, "The instrument has a new station.", outcome.ref)
        # Every entry is longer than a byte, so ref + 1 names no other setup.
        setup.implied_ref = outcome.ref + 1
        setup.implied = implied = Place(e - east, n - north, axis, 0, 0)
        job.points.set_place(setup.implied_ref, implied, [DOUBT if ours else UNCHECKED])
        if ours:
            value, key = (plan, "tol_position") if plan > abs(height) else (height, "tol_height")
            use = "not used" if trusted else "used from here on"
            advice = "Its coordinates are %s. Check the station." % use
            outcome.checks.append(Check(WARN, "Instrument disagrees", advice, value, settings[key]))
    if not trusted:
        east, north = e - implied.e, n - implied.n
        sighting.setup = setup.implied_ref
        sighting.hz = direction(east, north) if east or north else 0
        sighting.distance, sighting.dh = length(east, north), less(h, implied.axis)
        outcome.position = e, n, h
        outcome.standing = max(outcome.standing, job.points.standing(sighting))
