"""A target that is measured again: in the other face, as a check, or as a backsight."""

from tribrach.core import FULL, HALF
from tribrach.core.geometry import RADIAN, components, length, signed
from tribrach.core.reduction import rise_over
from tribrach.survey.checks import FAIL, WARN, judge, notice
from tribrach.survey.points import CONTROL, KINDS, MEASURED
from tribrach.survey.setup import MAX_SIGHTS
from tribrach.survey.shots import GROSS_ANGLE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check, Outcome, Settings
    from tribrach.survey.job import Job
    from tribrach.survey.points import Point, Sighting
    from tribrach.survey.setup import Setup

MAX_ROUNDS = 16  # shots to one backsight
_KEPT = "The first position is kept. Check id and target."


def _less(a: int | None, b: int | None) -> "Any":
    return None if a is None or b is None else a - b


def _within(
    checks: "list[Check]", settings: "Settings", plan: int, height: int | None, title: str, why: str
) -> bool:
    return judge(checks, plan, settings["tol_position"], title, why) and judge(
        checks, height, settings["tol_height"], "Height differs", why
    )


def _same_face(
    checks: "list[Check]", settings: "Settings", old: "Sighting", new: "Sighting"
) -> bool:
    turn = signed(_less(new[2], old[2]) or 0)
    if old[4] is None or new[4] is None:
        return judge(checks, turn, settings["tol_face"], "Direction moved", _KEPT, "angle")
    across, along = components(turn, new[4])
    plan = length(across, along - old[4])
    return _within(checks, settings, plan, _less(new[5], old[5]), "Point moved", _KEPT)


def _other_face(
    checks: "list[Check]", settings: "Settings", old: "Sighting", new: "Sighting"
) -> bool:
    turn, tilt = signed(_less(new[2], old[2]) or 0), old[3] + new[3] - FULL
    along, up = _less(new[4], old[4]), _less(new[5], old[5])
    if up is not None and abs(up) < abs(tilt) * RADIAN * new[4] * 0.5:
        tilt = 0  # the pole was set to another height between the faces
    before = len(checks)
    advice = "Aim again. If it stays, calibrate."
    judge(checks, turn, settings["tol_face"], "Face I/II Hz differs", advice, "angle")
    judge(checks, tilt, settings["tol_face"], "Face I/II V differs", advice, "angle")
    judge(checks, along, settings["tol_distance"], "Face I/II distance", "Measure again.")
    if not tilt or len(checks) == before:
        slack = round(abs(tilt) * RADIAN * (new[4] or 0))
        judge(
            checks, up, settings["tol_height"] + slack, "Face I/II height", "Check target height."
        )
    return (
        max(abs(turn), abs(tilt)) < GROSS_ANGLE and abs(along or 0) <= 3 * settings["tol_distance"]
    )


def agrees(
    checks: "list[Check]", settings: "Settings", earlier: "list[Sighting]", new: "list[Any]"
) -> bool:
    """Check a sighting against earlier ones of the same setup; True if it may join their mean."""
    second = (new[3] or 0) > HALF
    same = [s for s in earlier if ((s[3] or 0) > HALF) == second]
    other = [s for s in earlier if s not in same and s[3] is not None and new[3] is not None]
    if same and not _same_face(checks, settings, same[0], new):
        return False
    if other and not _other_face(checks, settings, other[-1], new):
        return False
    # An angle-only face borrows the distance, so that the index error leaves the height.
    full: "Any" = other[-1] if other else new
    full, bare = (new, full) if new[4] else (full, new)
    if bare[4] is None and full[4] and full[5] is not None and full[3] % HALF:
        bare[5] = full[5] + rise_over(full[4], bare[3]) - rise_over(full[4], full[3])
    return True


def again(job: "Job", outcome: "Outcome", sighting: "list[Any]", point: "Point") -> bool:
    """Compare a shot with the point that has its id; True if it is to be kept with the point."""
    at = outcome.position
    if at and point.e is not None:
        outcome.shift = at[0] - point.e, at[1] - point.n, _less(at[2], point.h)
    earlier = [s for s in point.sightings if s[0] == sighting[0]]
    if earlier and point.kind == MEASURED:
        outcome.moved = not agrees(outcome.checks, job.settings, earlier, sighting)
        return not outcome.moved
    if at and point.e is None and not point.sightings:
        up = _less(at[2], point.h)
        judge(outcome.checks, up, job.settings["tol_height"], "Height differs", "Its height stays.")
        advice = "It has only a height. To keep the position, give the shot another id."
        outcome.checks.append(notice(WARN, "Position not stored", advice))
        outcome.moved = True
    if outcome.shift:
        east, north, up = outcome.shift
        title, why = "Point moved", _KEPT
        if point.kind != MEASURED:
            title, why = (
                "Off the %s" % KINDS[point.kind],
                "Its coordinates stay. Check id and setup.",
            )
        outcome.moved = not _within(
            outcome.checks, job.settings, length(east, north), up, title, why
        )
    return point.kind == MEASURED


def add_sight(
    job: "Job", setup: "Setup", outcome: "Outcome", sighting: "list[Any]", point: "Point | None"
) -> None:
    """Take the shot as a backsight, or as a sight of a free station."""
    id, checks = outcome.id or "", outcome.checks
    outcome.kind = "sight"
    sight = setup.sight(id)
    known = point is not None and point.e is not None
    if sighting[2] is None:
        checks.append(notice(FAIL, "No direction", "The shot has no Hz. Measure again."))
    elif sight:
        outcome.moved = not agrees(checks, job.settings, sight["shots"], sighting)
        if not outcome.moved and len(sight["shots"]) < MAX_ROUNDS:
            sight["shots"].append(sighting)
            setup.changed()
    elif id == setup.station or not (known or (setup.bearing is not None and not setup.sights)):
        checks.append(notice(FAIL, "Not a known point", "%s cannot orient this station." % id))
    elif len(setup.sights) >= MAX_SIGHTS:
        checks.append(notice(WARN, "Too many sights", "At most %d are used." % MAX_SIGHTS))
    else:
        sight = {"id": id, "e": None, "n": None, "h": None, "control": False}
        if point and known:
            sight = {"id": id, "e": point.e, "n": point.n, "h": point.h}
            sight["control"] = point.kind == CONTROL
        sight["on"], sight["shots"] = True, [sighting]
        sight["pole"] = _less(outcome.ht, (outcome.hi or 0) - (setup.hi or 0))
        setup.sights.append(sight)
        setup.changed()
