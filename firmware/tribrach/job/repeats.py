"""A target that is measured again: in the other face, as a check, or as a backsight."""

from tribrach.core import FULL, HALF
from tribrach.core.geometry import RADIAN, components, length, signed
from tribrach.core.reduction import rise_over
from tribrach.job.checks import Check, judge
from tribrach.job.sightings import GROSS_ANGLE, Sighting, less

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings

MAX_ROUNDS = 16  # shots to one backsight

KEPT = "The first position is kept. Check id and target."


def is_within(
    checks: list[Check], settings: "Settings", plan: int, height: int | None, title: str, why: str
) -> bool:
    return judge(checks, plan, settings["tol_position"], title, why) and judge(
        checks, height, settings["tol_height"], "Height differs", why
    )


def _same_face(checks: list[Check], settings: "Settings", old: Sighting, new: Sighting) -> bool:
    turn = signed(less(new.hz, old.hz) or 0)
    if old.distance is None or new.distance is None:
        return judge(checks, turn, settings["tol_face"], "Direction moved", KEPT, "angle")
    across, along = components(turn, new.distance)
    plan = length(across, along - old.distance)
    return is_within(checks, settings, plan, less(new.dh, old.dh), "Point moved", KEPT)


def _other_face(checks: list[Check], settings: "Settings", old: Sighting, new: Sighting) -> bool:
    turn, tilt = signed(less(new.hz, old.hz) or 0), (old.zenith or 0) + (new.zenith or 0) - FULL
    along, up, reach = less(new.distance, old.distance), less(new.dh, old.dh), new.distance or 0
    if up is not None and abs(up) < abs(tilt) * RADIAN * reach * 0.5:
        tilt = 0  # the pole was set to another height between the faces
    before = len(checks)
    advice = "Aim again. If it stays, calibrate."
    judge(checks, turn, settings["tol_face"], "Face I/II Hz differs", advice, "angle")
    judge(checks, tilt, settings["tol_face"], "Face I/II V differs", advice, "angle")
    judge(checks, along, settings["tol_distance"], "Face I/II distance", "Measure again.")
    if not tilt or len(checks) == before:
        limit = settings["tol_height"] + round(abs(tilt) * RADIAN * reach)
        judge(checks, up, limit, "Face I/II height", "Check target height.")
    return (
        max(abs(turn), abs(tilt)) < GROSS_ANGLE and abs(along or 0) <= 3 * settings["tol_distance"]
    )


def agrees(
    checks: list[Check], settings: "Settings", earlier: list[Sighting], new: Sighting
) -> bool:
    """Check a sighting against earlier ones of the same setup; True if it may join their mean."""
    face = new.face
    same = [s for s in earlier if s.face == face]
    other = [s for s in earlier if s.face != face and None not in (s.zenith, new.zenith)]
    if same and not _same_face(checks, settings, same[0], new):
        return False
    if not other:
        return True
    if not _other_face(checks, settings, other[-1], new):
        return False
    # An angle-only face borrows the distance, so that the index error leaves the height.
    full, bare = (new, other[-1]) if new.distance else (other[-1], new)
    reach, zenith = full.distance, full.zenith or 0
    if bare.distance is None and reach and full.dh is not None and zenith % HALF:
        bare.dh = full.dh + rise_over(reach, bare.zenith or 0) - rise_over(reach, zenith)
    return True
